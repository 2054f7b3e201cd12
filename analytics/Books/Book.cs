namespace RiskGrid.Analytics;

/// <summary>A firm's portfolios with the instruments that they hold and the market that moves them.</summary>
public sealed record Book(BookSettings Settings, IReadOnlyList<Series> Market, IReadOnlyList<Instrument> Instruments, IReadOnlyList<Portfolio> Portfolios);

/// <summary>A book's base currency, and its defaults for what a request leaves open.</summary>
public sealed record BookSettings
{
    public required Currency BaseCurrency { get; init; }

    /// <summary>By default, the last day on which a held price has a close.</summary>
    public DateOnly? AsOf { get; init; }

    /// <summary>By default, <c>qr</c>.</summary>
    public string? Model { get; init; }

    /// <summary>By default, 99%.</summary>
    public Confidence? Confidence { get; init; }

    /// <summary>By default, <see cref="Analytics.Mapping.Own"/>.</summary>
    public Mapping? Mapping { get; init; }

    /// <summary>By default, weekdays.</summary>
    public CalendarDays? Calendar { get; init; }

    /// <summary>A line that every result shows, such as "Simulated data".</summary>
    public string? Description { get; init; }

    /// <summary>Limits on other measures than VaR, and the warning levels and raises of any.</summary>
    public IReadOnlyList<RiskLimit> Limits { get; init; } = [];

    /// <summary>The book's own stress scenarios. A stress test that names none runs them after the built-in episodes.</summary>
    public IReadOnlyList<StressScenario> Scenarios { get; init; } = [];

    /// <summary>What was assumed or doubtful when the book was read. Every result repeats these among its warnings.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>A node of the firm's tree. It holds its own positions and everything that its children hold.</summary>
/// <param name="Limit">On its VaR, in base currency.</param>
public sealed record Portfolio(string Id, string? Parent, double? Limit, IReadOnlyList<Position> Positions)
{
    /// <summary>The line that gives its parent and limit.</summary>
    public Place? Source { get; init; }

    /// <summary>Its net asset value in base currency. By default, the value of what it holds.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Nav { get; init; }

    /// <summary>Another portfolio, or an instrument or price series.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Benchmark { get; init; }

    /// <summary>The file that <see cref="Position.Line"/> counts in.</summary>
    public string? PositionsFile { get; init; }

    /// <summary>What it holds that can't be modelled. Its risk is in no figure, and every result says so.</summary>
    public IReadOnlyList<LeftOutHolding>? LeftOut { get; init; }

    internal Place PlaceOf(Position position) =>
        position.Line > 0 && PositionsFile is not null ? new(PositionsFile, position.Line) : new($"portfolio \"{Id}\"");
}

/// <summary>A row of a statement whose risk is not measured.</summary>
/// <param name="Size">Its value, or a derivative's notional, in base currency and without sign. Null where the statement doesn't give it.</param>
/// <param name="Reason">Such as "a bond without terms".</param>
public sealed record LeftOutHolding(string Name, double? Size, string Reason)
{
    /// <summary>The end of a reason that a row in instruments.csv would mend.</summary>
    internal const string WithoutTerms = " without terms";
}

/// <summary>A holding: a quantity, plus whatever quantity is worth <paramref name="Value"/> in base currency on the as-of date.</summary>
/// <param name="Line">The line that it was read from, or 0.</param>
public readonly record struct Position(string Instrument, double Quantity, double Value = 0, int Line = 0);
