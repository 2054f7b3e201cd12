namespace RiskGrid.Requests;

/// <summary>Where a run stands.</summary>
public enum RunState
{
    Running,
    Completed,
    Failed,
    Cancelled,
}

/// <summary>A run in a book's history.</summary>
/// <param name="Kind">run, backtest, replay, stress, capital, fund, frtb or explain.</param>
/// <param name="Version">Of the book.</param>
public record RunSummary(
    string Id, string Kind, int Version, DateOnly AsOf, string Model, Confidence Confidence, RunState State, DateTimeOffset StartedAt, string StartedBy)
{
    /// <summary>The author of the schedule's runs.</summary>
    internal const string Scheduler = "schedule";

    private readonly bool? official;

    public DateTimeOffset? FinishedAt { get; init; }

    /// <summary>Whether it was made as its day's run of record. Of those that release 1.0 stored, the scheduled runs of the whole book were.</summary>
    public bool Official
    {
        get => official ?? (StartedBy == Scheduler && Portfolio is null);
        init => official = value;
    }

    /// <summary>What identifies its author for good, where their name may change.</summary>
    public string? Owner { get; init; }

    /// <summary>The version of RiskGrid, or during an upgrade those of all silos. Null until it ends, and for a run of release 1.0.</summary>
    public string? ComputedBy { get; init; }

    /// <summary>The portfolio that it was limited to, if any.</summary>
    public string? Portfolio { get; init; }

    public int Horizon { get; init; } = 1;

    public Mapping Mapping { get; init; }

    /// <summary>As its request has it. A stress test that names none is exact, which its result says.</summary>
    public Revaluation Revaluation { get; init; }
}

/// <summary>A run's progress, and the request that repeats it exactly.</summary>
/// <param name="Request">With the version and every setting filled in.</param>
public record RunStatus(
    string Id, string Kind, int Version, DateOnly AsOf, string Model, Confidence Confidence, RunState State, DateTimeOffset StartedAt, string StartedBy,
    RiskRequest Request)
    : RunSummary(Id, Kind, Version, AsOf, Model, Confidence, State, StartedAt, StartedBy)
{
    /// <summary>Steps done, of <see cref="Total"/>.</summary>
    public int Done { get; init; }

    public int Total { get; init; }

    /// <summary>For a run that failed on its input, every fault.</summary>
    public IReadOnlyList<Problem> Problems { get; init; } = [];

    /// <summary>For a run that failed otherwise, why.</summary>
    public string? Error { get; init; }

    internal RunSummary Summary() => new(Id, Kind, Version, AsOf, Model, Confidence, State, StartedAt, StartedBy)
    {
        FinishedAt = FinishedAt,
        Official = Official,
        Owner = Owner,
        ComputedBy = ComputedBy,
        Portfolio = Portfolio,
        Horizon = Horizon,
        Mapping = Mapping,
        Revaluation = Revaluation,
    };
}
