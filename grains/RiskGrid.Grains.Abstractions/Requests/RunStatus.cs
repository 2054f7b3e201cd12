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
/// <param name="Kind">run, backtest, replay, stress, capital or explain.</param>
/// <param name="Version">Of the book.</param>
public record RunSummary(
    string Id, string Kind, int Version, DateOnly AsOf, string Model, Confidence Confidence, RunState State, DateTimeOffset StartedAt, string StartedBy)
{
    public DateTimeOffset? FinishedAt { get; init; }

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
        Portfolio = Portfolio,
        Horizon = Horizon,
        Mapping = Mapping,
        Revaluation = Revaluation,
    };
}

/// <summary>A run that starts by itself once a day, on the book's latest version and the market's last day.</summary>
/// <param name="TimeZone">An IANA name, such as Europe/Lisbon.</param>
public sealed record Schedule(TimeOnly At, string TimeZone = "UTC", RunRequest? Request = null);

/// <summary>The grid or its storage can't answer just now. Nothing was lost, and the call can be made again.</summary>
public sealed class UnavailableException(string message, Exception? cause = null) : Exception(message, cause);
