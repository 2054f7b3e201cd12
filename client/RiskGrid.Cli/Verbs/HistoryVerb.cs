using RiskGrid.Silo.Api;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid history</c>.</summary>
internal sealed class HistoryVerb : ServerVerb
{
    private readonly Option<string?> portfolio, from, to;

    public HistoryVerb()
        : base("history", "The official figures, day by day")
    {
        portfolio = Value("--portfolio", "NAME", "Only this one [default: all, but on the screen the top ones]");
        from = Value("--from", "DATE", "The first day");
        to = Value("--to", "DATE", "The last day");
    }

    protected override async Task Execute(Arguments given, ServedBook served)
    {
        var query = new HistoryQuery(given[portfolio], given.Date(from), given.Date(to));
        given.Problems.ThrowIfAny();
        var history = await served.Client.HistoryAsync(served.Name, query, served.Cancellation);
        if (query.Portfolio is null && served.Format == OutputFormat.Table)
        {
            var tops = (await served.Client.DescribeAsync(served.Name, null, served.Cancellation)).Portfolios.Where(one => one.Parent is null);
            history = new([.. history.Days.Where(day => tops.Any(top => top.Id == day.Portfolio))]);
        }

        served.Print(history, RecordTables.Of(history), "There is no official run yet. Make one with riskgrid run --official.");
        if ((await served.Client.GetOfficialAsync(served.Name, served.Cancellation)).Alert is { } alert)
            served.Terminal.Warn([alert.Message]);
    }
}
