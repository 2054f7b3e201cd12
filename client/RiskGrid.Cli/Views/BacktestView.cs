using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Views;

/// <summary>A backtest: the ranking, the reason for the choice, and the best model's tests, years and breaches.</summary>
internal static class BacktestView
{
    public static void Show(BacktestResult backtest, Screen screen)
    {
        var unit = backtest.BaseCurrency is { } currency ? $" · {currency}" : "";
        screen.Title($"Backtest from {backtest.From:O} to {backtest.To:O} · {backtest.Confidence}{unit}", backtest.Description);
        foreach (var selection in backtest.Selections)
        {
            var own = backtest with { Results = [.. backtest.Results.Where(result => result.Portfolio == selection.Portfolio)] };
            var best = own.Results[0];
            screen.Heading($"{selection.Portfolio}: {best.Observations:N0} days, {best.ExpectedBreaches:0.#} breaches expected");
            screen.Table(ResultTables.Table(own, "results")
                .Select("rank", "model", "breaches", "kupiec", "conditionalCoverage", "bcp", "zone", "pinball", "confidenceSetPValue")
                .WithoutEmptyColumns());
            screen.Line(selection.Model is null ? selection.Reason : $"Choose {selection.Model}. {selection.Reason}");
            screen.Line();
            if (backtest.Selections.Count == 1)
                Details(own with { Results = [best] }, selection.Diagnostics, screen);
        }

        if (backtest.Results.Count > 1)
            screen.Note("--table results, --table years and --table breaches give the details of every model.");
    }

    private static void Details(BacktestResult backtest, PnlDiagnostics pnl, Screen screen)
    {
        var model = backtest.Results[0];
        screen.Table(BacktestTables.Verdicts(model));
        if (!model.BcpPassed)
            screen.Line($"Its breaches cluster in the Berkowitz-Christoffersen-Pelletier test: the lowest p over its lags is {model.BcpPValues.Min():0.0%}.");
        if (model.Shortfall is { } shortfall)
        {
            var test = shortfall.AcerbiSzekely;
            var verdict = test switch
            {
                { PassedNormal: true } => "passes",
                { PassedT3: true } => "is borderline in",
                _ => "fails",
            };
            screen.Line(
                $"ES {verdict} Acerbi-Szekely: Z is {test.Statistic:0.00}, against {test.CriticalNormal:0.00} (normal) and {test.CriticalT3:0.00} (t3).");
            if (shortfall.ObservedSeverity is { } observed)
                screen.Line($"A breach lost {observed:0.00} times VaR on average, where {shortfall.ExpectedSeverity:0.00} was expected.");
        }

        if (pnl.JarqueBera is not null)
        {
            var normal = pnl.JarqueBera.Passed && pnl.KolmogorovSmirnov!.Passed ? "like a normal" : "not like a normal";
            var autocorrelated = pnl.LjungBox!.Passed ? "not autocorrelated" : "autocorrelated";
            var clusters = pnl.Arch!.Passed ? "doesn't cluster" : "clusters";
            screen.Line($"The P&L has skewness {pnl.Skewness:0.00} and excess kurtosis {pnl.Kurtosis:0.00}. "
                + $"It is {normal}, is {autocorrelated}, and its volatility {clusters}.");
        }

        if (model.Choices is { } choices)
            screen.Line($"It chose {string.Join(", ", choices.Select(choice => $"{choice.Key} on {choice.Value:N0} days"))}.");
        screen.Line();
        screen.Table(ResultTables.Table(backtest, "years").Select("year", "observations", "breaches", "kupiec", "conditionalCoverage", "zone", "pinball"));
        if (model.Breaches > 0)
            screen.Table(ResultTables.Table(backtest, "breaches").Select("date", "pnl", "var", "excess", "severity"));
    }
}
