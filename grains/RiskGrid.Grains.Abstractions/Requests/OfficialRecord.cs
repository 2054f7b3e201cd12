namespace RiskGrid.Requests;

/// <summary>The run of record for a day.</summary>
/// <param name="Run">Its id. Its details expire like those of any run, but its place in the history stays.</param>
public sealed record OfficialRun(DateOnly AsOf, string Run, int Version, string Model, Confidence Confidence, DateTimeOffset At, string By)
{
    /// <summary>Why it took the place of an earlier run for the day.</summary>
    public string? Restatement { get; init; }

    /// <summary>Whether a later run has taken its place.</summary>
    public bool Superseded { get; init; }

    internal static OfficialRun Of(RunSummary run) => new(run.AsOf, run.Id, run.Version, run.Model, run.Confidence, run.FinishedAt!.Value, run.StartedBy);
}

/// <summary>An official run that has not come about.</summary>
/// <param name="Date">The day that it is for.</param>
/// <param name="IsLate">True where the day's closes missed their deadline, and false where the run failed.</param>
public sealed record OfficialAlert(DateOnly Date, bool IsLate, string Message, DateTimeOffset At);

/// <summary>Where a book's official record stands.</summary>
/// <param name="Runs">The latest day first. Of one day's, the latest first.</param>
/// <param name="Alert">Until an official run for that day, or a later one, has completed.</param>
public sealed record OfficialRecord(IReadOnlyList<OfficialRun> Runs, OfficialAlert? Alert);

/// <summary>A portfolio's official figures for one day.</summary>
public sealed record HistoryDay(DateOnly Date, string Portfolio, double Value, double? Var, double? Es, double? Limit)
{
    public double? LimitUse => Limit > 0 ? Var / Limit : null;

    /// <summary>False where some instrument was left out.</summary>
    public bool Complete { get; init; } = true;

    public bool Restated { get; init; }
}

/// <summary>Official figures, the earliest day first.</summary>
public sealed record RiskHistory(IReadOnlyList<HistoryDay> Days);

/// <summary>Which official figures are wanted. By default, all.</summary>
/// <param name="Portfolio">That one alone, without those below it.</param>
public sealed record HistoryQuery(string? Portfolio = null, DateOnly? From = null, DateOnly? To = null);

/// <summary>Where a breach stands.</summary>
public enum BreachState
{
    Open,
    Acknowledged,

    /// <summary>An official run has found the portfolio within the limit, or the limit gone.</summary>
    Closed,
}

/// <summary>Who took a step in a breach's life, and when.</summary>
public sealed record BreachStep(DateTimeOffset At, string By, string? Comment = null);

/// <summary>A limit that official runs have found exceeded, from one day on.</summary>
/// <param name="Value">In the last official run that found it exceeded, like <paramref name="Limit"/>.</param>
public sealed record Breach(string Id, string Portfolio, LimitMeasure Measure, string? Subject, DateOnly Since, double Value, double Limit, BreachStep Opened)
{
    public BreachState State => Closed is not null ? BreachState.Closed : Acknowledged is null ? BreachState.Open : BreachState.Acknowledged;

    /// <summary>The last day on which it was exceeded.</summary>
    public DateOnly Until { get; init; }

    /// <summary>Its age: the official days on which it was exceeded.</summary>
    public int Days { get; init; } = 1;

    public BreachStep? Acknowledged { get; init; }

    public BreachStep? Closed { get; init; }
}

/// <summary>Those that are not closed first, and then the latest first.</summary>
public sealed record BreachList(IReadOnlyList<Breach> Breaches);

/// <summary>What is said about a breach when it is acknowledged.</summary>
public sealed record Acknowledgement(string Comment);
