using RiskGrid.Cli.Views;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid backtest</c>.</summary>
internal sealed class BacktestVerb : BookVerb<BacktestResult>
{
    private readonly Option<string?> from, to, set, daily;
    private readonly Option<string[]> models;
    private readonly Option<bool> allPortfolios, stored;

    public BacktestVerb()
        : base("backtest", "Tests and ranks models on daily forecasts, with today's exposures", Uses.Confidence)
    {
        from = Value("--from", "DATE", "The first day that is forecast [default: as early as the models allow]");
        to = Value("--to", "DATE", "The last day that is forecast [default: the as-of date]");
        models = Values("--model", "MODEL", "A model to test. Repeats. See riskgrid models [default: qr]");
        set = Value("--models", "study", "Adds the study set of 13 models");
        allPortfolios = Flag("--all-portfolios", "Tests every portfolio, and not only the top one");
        daily = Value("--daily", "FILE", "Writes date,portfolio,model,pnl,var,es as CSV");
        stored = Flag("--stored", "With --server, tests the VaRs of the stored runs against the P&L that followed");
    }

    protected override RiskRequest Request(Arguments given, Output target)
    {
        if (given[set] is { } name && !name.Equals("study", StringComparison.OrdinalIgnoreCase))
            given.Problems.Add(new Place("--models"), $"no set \"{name}\". Write --models study, or name each model with --model.");
        foreach (var model in given[models])
            given.Problems.Try(() => ModelCatalogue.Parse(model));
        return new BacktestRequest
        {
            From = given.Date(from),
            To = given.Date(to),
            Model = given[models].FirstOrDefault(),
            Models = [.. given[models].Skip(1), .. given[set] is null ? [] : ModelCatalogue.Study],
            AllPortfolios = given[allPortfolios],
            Daily = (OutputOptions.Writable(given, daily) ?? target.Report) is not null || target.IsTable("daily"),
            Stored = given[stored],
        };
    }

    protected override BacktestResult Printed(BacktestResult result, Arguments given, Output target, Terminal terminal)
    {
        if (given[daily] is { } path)
        {
            OutputOptions.Save(path, stream =>
            {
                using var writer = new StreamWriter(stream);
                CsvOutput.Write(ResultTables.Table(result, "daily"), writer);
            });
        }

        return target.IsTable("daily") ? result : result with { Results = [.. result.Results.Select(model => model with { Daily = null })] };
    }

    protected override void Show(BacktestResult result, Screen screen, Suggest suggest) => BacktestView.Show(result, screen);

    protected override IEnumerable<string> Failures(BacktestResult result) =>
        result.Failures.Select(failure => $"{failure.Portfolio}, {failure.Model}: {failure.Error}");
}
