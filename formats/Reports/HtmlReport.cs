using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Formats.Results;

namespace RiskGrid.Formats.Reports;

/// <summary>Lays a result out as a page.</summary>
internal sealed class HtmlReport(RiskResult result, PnlHistoryResult? history, HtmlPage page)
{
    private const int MostWarnings = 200;
    private const int MostDetailed = 8;
    private const int MostBars = 12;

    public static void Write(RiskResult result, PnlHistoryResult? history, Stream output)
    {
        var kind = result is RunResult ? "Risk" : result.GetType().Name[..^"Result".Length];
        var (title, settings) = result switch
        {
            BacktestResult backtest => ($"Backtest from {backtest.From:O} to {backtest.To:O}", $"{result.Confidence}"),
            ReplayResult replay => ($"Replay of {replay.Portfolio} from {replay.From:O} to {replay.To:O}", $"{result.Confidence} · {result.Model}"),
            FundResult funds => ($"{(funds.Rule == "ucits" ? "UCITS" : "Rule 18f-4")} VaR tests as of {result.AsOf:O}", $"99% over 20 days · {result.Model}"),
            FrtbResult => (result.AsOf == default ? "FRTB" : $"FRTB as of {result.AsOf:O}", null),
            StressResult => ($"Stress test as of {result.AsOf:O}", result.Mapping == Mapping.Index ? "stocks mapped to their indices" : null),
            _ => ($"{kind} as of {result.AsOf:O}", $"{result.Confidence}, {result.Horizon}-day · {result.Model}"),
        };
        string?[] facts = [result.Book, settings, result.BaseCurrency is { } currency ? $"amounts in {currency}" : null, result.Description];
        var page = new HtmlPage(title).Text("h1", title).Text("p", string.Join(" · ", facts.OfType<string>()), "muted");
        if (result.Coverage?.Incomplete is { } incomplete)
            page.Text("p", $"▲ {incomplete}", "banner alert");
        new HtmlReport(result, history, page).Body();
        if (result is { Coverage: { } coverage, Closes: { } closes })
            page.Section("Coverage", () => page.Text("p", coverage.Summary()).Text("p", closes.Summary()));
        foreach (var notice in result.Notices)
            page.Text("p", notice, "banner");
        List<string> warnings = [.. result.Warnings.Take(MostWarnings)];
        if (result.Warnings.Count > MostWarnings)
            warnings.Add($"And {result.Warnings.Count - MostWarnings:N0} more, which --format json gives.");
        if (warnings.Count > 0)
            page.Section("Warnings", () => warnings.ForEach(warning => page.Text("p", warning, "warning")));
        page.Save(output);
    }

    /// <summary>The portfolios whose drivers a report shows: the first, and those that are furthest over their limits.</summary>
    public static IEnumerable<PortfolioRisk> Detailed(RunResult run) => run.Portfolios
        .Where(portfolio => portfolio.OverLimit).OrderByDescending(portfolio => portfolio.LimitUse).Prepend(run.Portfolios[0])
        .DistinctBy(portfolio => portfolio.Id).Where(portfolio => portfolio.Var > 0).Take(MostDetailed);

    private void Body()
    {
        switch (result)
        {
            case RunResult run:
                Run(run);
                break;
            case BacktestResult backtest:
                foreach (var selection in backtest.Selections)
                    Backtest(backtest, selection);
                break;
            case ReplayResult replay:
                page.Section($"Hedging to a limit of {replay.Limit:N0}, against no hedge", () => page.Table(ResultTables.Table(replay, "totals")));
                page.Section("VaR each evening", () => page.Chart("replayVar", replay));
                page.Section("Cumulative P&L", () => page.Chart("replayPnl", replay));
                page.Section("Size of the hedge", () => page.Chart("replaySize", replay));
                break;
            case StressResult stress:
                Stress(stress);
                break;
            case CapitalResult capital:
                Capital(capital);
                break;
            case FundResult funds:
                Funds(funds);
                break;
            default:
                if (result is FrtbResult)
                    page.Text("p", FrtbResult.Omissions, "muted");
                foreach (var table in ResultTables.Of(result).Where(table => table.Rows.Any()))
                    page.Section(CultureInfo.InvariantCulture.TextInfo.ToTitleCase(table.Name), () => page.Table(table.WithoutEmptyColumns()));
                if (result is HedgeResult { Profile.Count: > 0 } hedge)
                    page.Section("Risk against the size of the hedge", () => page.Chart("hedgeProfile", hedge));
                break;
        }
    }

    private void Funds(FundResult funds)
    {
        foreach (var fund in funds.Portfolios.OrderBy(fund => fund.Compliant).Take(20))
            page.Text("p", $"{(fund.Compliant ? "✓" : "▲")} {fund.Verdict()}", fund.Compliant ? "banner" : "banner alert");
        page.Section("The figures", () =>
        {
            page.Table(RuleTables.Of(funds)[0].WithoutEmptyColumns(), row => row[^1] is false);
            page.Text("p", "Value at Risk (VaR) is the loss over 20 trading days that should be exceeded only one time in a hundred. Leverage is the sum of "
                + "the derivatives' notionals, as a share of the net asset value (NAV). Headroom is the VaR that the fund may still add.", "muted");
        });
        page.Section("Days that lost more than one-day VaR, with today's holdings", () =>
        {
            foreach (var fund in funds.Portfolios.Where(fund => fund.BreachDates is not null).Take(20))
                page.Text("p", $"{fund.Id}: {(fund.Breaches == 0 ? "none" : string.Join(", ", fund.BreachDates!.Select(date => $"{date:O}")))}.");
        });
    }

    private void Run(RunResult run)
    {
        var over = run.Portfolios.Where(portfolio => portfolio.OverLimit).OrderByDescending(portfolio => portfolio.LimitUse).ToList();
        foreach (var portfolio in over.Take(20))
        {
            var excess = portfolio.Var - portfolio.Limit;
            page.Text("p", $"▲ {portfolio.Id} is over its limit by {excess:N0}: VaR {portfolio.Var:N0} against {portfolio.Limit:N0}.", "banner alert");
        }

        var totals = ResultTables.Table(run, "portfolios")
            .Select("id", "var", "change", "limit", "limitUse", "es", "totalVar", "grossVar", "value", "error", "unmeasured", "overLimit");
        var depths = PortfolioTree.Depths(run.Portfolios.Select(portfolio => (portfolio.Id, portfolio.Parent)));
        var title = run.PreviousAsOf is { } previous ? $"Portfolios, with the change in VaR since {previous:O}" : "Portfolios";
        page.Section(title, () => page.Table(totals.WithoutEmptyColumns(), row => row[^1] is true, depths));
        if (run.Portfolios.Any(portfolio => portfolio.Limits is not null))
            page.Section("Limits", () => page.Table(ResultTables.Table(run, "limits").WithoutEmptyColumns(), row => row[^1] is "over"));
        if (run.Portfolios.Any(portfolio => portfolio.Bonds is not null))
            page.Section("Bonds", () => page.Table(ResultTables.Table(run, "bond-totals").WithoutEmptyColumns()));
        if (run.Portfolios.Any(portfolio => portfolio.Nav is not null))
            page.Section("Against net asset value and benchmark", () => page.Table(RuleTables.Active(run).WithoutEmptyColumns()));
        if (run.Portfolios.Any(portfolio => portfolio.Options is not null))
            page.Section("Options", () => page.Table(OptionTables.Totals(run)));
        foreach (var portfolio in Detailed(run))
            Details(run, portfolio);
    }

    private void Details(RunResult run, PortfolioRisk portfolio)
    {
        var largest = portfolio.Factors.OrderByDescending(factor => Math.Abs(factor.ComponentVar)).Take(MostBars)
            .OrderByDescending(factor => factor.ComponentVar)
            .Select(factor => new Bar(factor.Id, factor.ComponentVar));
        page.Section($"{portfolio.Id}: the largest contributions to VaR", () => page.Chart("bars", largest, "Component VaR"));
        foreach (var grouping in portfolio.Groups.GroupBy(group => group.By))
        {
            var groups = ResultTables.Table(run with { Portfolios = [portfolio with { Groups = [.. grouping] }] }, "groups");
            page.Section($"{portfolio.Id} by {grouping.Key}", () => page.Table(groups.Without("portfolio", "by").WithoutEmptyColumns()));
        }

        Ladder(portfolio, "PV01 by vertex", SeriesKind.Rate, SeriesKind.Real);
        Ladder(portfolio, "spread PV01", SeriesKind.Spread);
        if (history?.Portfolios.FirstOrDefault(series => series.Id == portfolio.Id) is { } pnl)
        {
            var scale = Math.Sqrt(run.Horizon);
            page.Section(
                $"{portfolio.Id}: daily P&L of today's positions, over {history.Window:N0} days",
                () => page.Chart("distribution", pnl.Pnl.TakeLast(history.Window), portfolio.Var / scale, portfolio.Es / scale));
        }
    }

    private void Ladder(PortfolioRisk portfolio, string title, params SeriesKind[] kinds)
    {
        var vertices = portfolio.Factors.Where(factor => kinds.Contains(new FactorId(factor.Id).Kind)).ToList();
        if (vertices.Count > 0)
            page.Section($"{portfolio.Id}: {title}", () => page.Chart("ladder", vertices));
    }

    private void Backtest(BacktestResult all, ModelSelection selection)
    {
        var backtest = all with { Results = [.. all.Results.Where(model => model.Portfolio == selection.Portfolio)] };
        var best = backtest with { Results = [backtest.Results[0]] };
        page.Section($"{selection.Portfolio}: the ranking", () =>
        {
            if (selection.Model is null)
                page.Text("p", selection.Reason, "banner alert");
            else
                page.Text("p", backtest.Results.Count > 1 ? $"Choose {selection.Model}. {selection.Reason}" : selection.Reason, "banner");
            page.Table(ResultTables.Table(backtest, "results").Select("rank", "model", "breaches", "kupiec", "conditionalCoverage", "bcp", "zone", "pinball"));
        });
        if (all.Selections.Count > MostDetailed * 2)
            return;
        if (best.Results[0].Daily is { } days)
            page.Section($"P&L against the VaR of {best.Results[0].Model}", () => page.Chart("backtestChart", days));
        page.Section("Tests", () => page.Table(BacktestTables.Verdicts(best.Results[0]), row => row[^1] is "fails"));
        var years = ResultTables.Table(best, "years").Select("year", "observations", "breaches", "kupiec", "conditionalCoverage", "zone");
        page.Section("Each year", () => page.Table(years, row => row[^1] is "red"));
        page.Section("Each breach", () => page.Table(ResultTables.Table(best, "breaches").Select("date", "pnl", "var", "excess", "severity")));
    }

    private void Stress(StressResult stress)
    {
        var covered = stress.Scenarios.Where(scenario => scenario.Covered).ToList();
        foreach (var scenario in stress.Scenarios.Except(covered))
            page.Text("p", $"{scenario.Name} is not covered. {scenario.NotCovered}", "banner");
        if (stress.Defaults.Count > 0)
            page.Section($"If an issuer defaults, and {stress.Recovery:0.#%} is recovered", () => page.Table(ResultTables.Table(stress, "defaults")));
        if (covered.Count == 0 || covered[0].Portfolios.Count == 0)
            return;

        var top = covered[0].Portfolios[0];
        var bars = covered.Select(scenario => new Bar(scenario.Name, scenario.Portfolios[0].Pnl));
        page.Section($"P&L of {top.Id}", () => page.Chart("bars", bars, "P&L", true));
        var depths = PortfolioTree.Depths(covered[0].Portfolios.Select(portfolio => (portfolio.Id, portfolio.Parent)));
        foreach (var table in ResultTables.ByScenario(covered))
            page.Section("Every portfolio", () => page.Table(table, null, depths));
        var worst = ResultTable.Of(
            "worst", covered,
            new("", "Scenario", Shown.Text, s => s.Name),
            new("", "From", Shown.Date, s => s.From),
            new("", "To", Shown.Date, s => s.To),
            new("", "Positions", Shown.Text, ResultTables.WorstPositions));
        page.Section($"The positions of {top.Id} that lose most", () => page.Table(worst.WithoutEmptyColumns()));
    }

    private void Capital(CapitalResult capital)
    {
        var top = capital.Portfolios[0];
        page.Figures(
            ($"Charge for {top.Id}", top.Charge),
            ("For VaR", top.VarCharge),
            ("For stressed VaR", top.StressedCharge),
            ("For specific risk", top.SpecificRisk),
            ("97.5% ES", top.Es));

        var table = ResultTables.Table(capital, "portfolios");
        var depths = PortfolioTree.Depths(capital.Portfolios.Select(portfolio => (portfolio.Id, portfolio.Parent)));
        var charges = table.Select("id", "var", "meanVar", "stressedVar", "breaches", "zone", "multiplier", "charge");
        page.Section("Charges", () => page.Table(charges, row => row[5] is "red", depths));
        var largest = capital.Portfolios.Select(portfolio => new Bar(portfolio.Id, portfolio.Charge)).OrderByDescending(bar => bar.Value).Take(MostBars);
        page.Section("The largest charges", () => page.Chart("bars", largest, "Charge"));
        page.Section("Stressed windows and ES", () => page.Table(table.Select("id", "stressedFrom", "stressedTo", "es", "stressedEs"), null, depths));
        page.Text("p", CapitalResult.Omissions, "muted");
    }

    private sealed record Bar(string Name, double? Value);
}
