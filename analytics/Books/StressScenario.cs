namespace RiskGrid.Analytics;

/// <summary>What the factors do that a scenario doesn't name.</summary>
public enum OtherFactors
{
    /// <summary>Nothing.</summary>
    Still,

    /// <summary>They move by their expectation given the shocks, under the EWMA covariance.</summary>
    Conditional,
}

/// <summary>A stress: either the market's moves between two closes, or shocks to named factors.</summary>
public sealed record StressScenario(string Name)
{
    /// <summary>The built-in historical episodes.</summary>
    public static IReadOnlyList<StressScenario> Episodes { get; } =
    [
        Episode("Lehman", new(2008, 9, 12), new(2008, 10, 10)),
        Episode("Euro crisis", new(2011, 7, 22), new(2011, 9, 22)),
        Episode("Swiss franc", new(2015, 1, 14), new(2015, 1, 16)),
        Episode("Brexit", new(2016, 6, 23), new(2016, 6, 27)),
        Episode("March 2020", new(2020, 2, 19), new(2020, 3, 23)),
        Episode("2022 rate rise", new(2021, 12, 31), new(2022, 10, 14)),
    ];

    /// <summary>The close that the moves start from.</summary>
    public DateOnly? From { get; init; }

    public DateOnly? To { get; init; }

    /// <summary>
    /// By factor: a return, basis points for a rate or spread, or a difference for an absolute price. <c>RATE:EUR</c> names all its vertices.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Shocks { get; init; }

    /// <summary>The factors whose shocks were written in percent. That is refused for a price that moves by differences.</summary>
    public IReadOnlyList<string> InPercent { get; init; } = [];

    public OtherFactors Others { get; init; }

    /// <summary>The line that it was read from.</summary>
    public Place? Source { get; init; }

    internal bool IsWhole => Shocks?.Count > 0 ? From is null && To is null : From < To;

    internal string NotWhole => $"scenario \"{Name}\" needs either shocks, or a from date and a later to date.";

    private static StressScenario Episode(string name, DateOnly from, DateOnly to) => new(name) { From = from, To = to };
}
