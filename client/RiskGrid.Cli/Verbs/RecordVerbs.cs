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

/// <summary><c>riskgrid breaches</c>.</summary>
internal sealed class BreachesVerb : ServerVerb
{
    private readonly Option<string?> acknowledge, comment;

    public BreachesVerb()
        : base("breaches", "The limits that official runs have found exceeded")
    {
        acknowledge = Value("--acknowledge", "ID", "Acknowledges this breach first");
        comment = Value("--comment", "TEXT", "With --acknowledge, what is being done about it");
    }

    protected override async Task Execute(Arguments given, ServedBook served)
    {
        if ((given[acknowledge] is null) != (given[comment] is null))
            throw new InputException(new Place("--comment"), "it goes with --acknowledge, which needs one.");
        if (given[acknowledge] is { } id)
            await served.Client.AcknowledgeAsync(served.Name, id, given[comment]!, served.Cancellation);
        var breaches = await served.Client.ListBreachesAsync(served.Name, served.Cancellation);
        served.Print(breaches, RecordTables.Of(breaches), "No official run has found a limit exceeded.");
    }
}

/// <summary><c>riskgrid trades</c>.</summary>
internal sealed class TradesVerb() : ServerVerb("trades", "The latest trades since the book was loaded")
{
    protected override async Task Execute(Arguments given, ServedBook served)
    {
        var trades = await served.Client.ListTradesAsync(served.Name, served.Format == OutputFormat.Table ? 40 : int.MaxValue, served.Cancellation);
        served.Print(trades, RecordTables.Of(trades), "No trade has been booked since the last load.");
    }
}
