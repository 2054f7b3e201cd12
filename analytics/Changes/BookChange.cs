using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>Market values for one date.</summary>
/// <param name="Values">By series: <c>MSFT</c>, <c>EURUSD</c>, <c>RATE:EUR:5Y</c> or <c>VOL:VIX</c>, in the units of the market's files.</param>
public sealed record Closes(DateOnly Date, IReadOnlyDictionary<string, double> Values);

/// <summary>Takes a date's values out of the market.</summary>
public sealed record Removal(DateOnly Date)
{
    /// <summary>Named as in <see cref="Closes"/>. By default, every series.</summary>
    public IReadOnlyList<string> Series { get; init; } = [];
}

/// <summary>A quantity that a portfolio bought, or sold if it is negative.</summary>
public sealed record BookedTrade(string Portfolio, string Instrument, double Quantity)
{
    /// <summary>The firm's own. A trade whose id has been booked since the last load is not booked again.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Id { get; init; }

    /// <summary>By default, the book's as-of date. It is a record: the trade counts in every run of its version.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateOnly? Date { get; init; }

    /// <summary>The line that it was read from.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Place? Source { get; init; }

    /// <summary>Whether a maturity made it.</summary>
    internal bool IsSettlement { get; init; }
}

/// <summary>A portfolio's place in the tree, and its limit on VaR.</summary>
public sealed record PortfolioTerms(string Id, string? Parent = null, double? Limit = null)
{
    /// <inheritdoc cref="Portfolio.Nav"/>
    public double? Nav { get; init; }

    /// <inheritdoc cref="Portfolio.Benchmark"/>
    public string? Benchmark { get; init; }
}

/// <summary>All that a portfolio holds itself.</summary>
public sealed record PositionSnapshot(string Portfolio, IReadOnlyList<Position> Positions)
{
    /// <inheritdoc cref="Analytics.Portfolio.LeftOut"/>
    public IReadOnlyList<LeftOutHolding>? LeftOut { get; init; }
}

/// <summary>A change to a book. It is applied wholly or not at all, in the order of these properties.</summary>
public sealed record BookChange
{
    public IReadOnlyList<Removal> Removals { get; init; } = [];

    /// <summary>New values, each later than the last of its series.</summary>
    public IReadOnlyList<Closes> Closes { get; init; } = [];

    /// <summary>Values that replace or fill in history.</summary>
    public IReadOnlyList<Closes> Corrections { get; init; } = [];

    /// <summary>New series, and values that are added to known ones or replace theirs. Rates are zero rates.</summary>
    public IReadOnlyList<Series> Market { get; init; } = [];

    /// <summary>Added, or in place of those with the same ids.</summary>
    public IReadOnlyList<Instrument> Instruments { get; init; } = [];

    /// <inheritdoc cref="Instruments"/>
    public IReadOnlyList<PortfolioTerms> Portfolios { get; init; } = [];

    /// <summary>Each takes the place of its portfolio's positions.</summary>
    public IReadOnlyList<PositionSnapshot> Positions { get; init; } = [];

    public IReadOnlyList<BookedTrade> Trades { get; init; } = [];

    /// <summary>On VaR, by portfolio. Null removes a limit.</summary>
    public IReadOnlyDictionary<string, double?> Limits { get; init; } = new Dictionary<string, double?>();

    /// <summary>Each takes the place of the one with its portfolio, measure and subject.</summary>
    public IReadOnlyList<RiskLimit> RiskLimits { get; init; } = [];

    /// <summary>Added to the book's own, or in place of those with the same names. One without shocks or dates removes its namesake.</summary>
    public IReadOnlyList<StressScenario> Scenarios { get; init; } = [];

    /// <summary>What was assumed when its files were read. The new version repeats these among its warnings.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    internal bool SetsLimits => Limits.Count + RiskLimits.Count > 0;

    /// <summary>Whether it has anything but trades and limits.</summary>
    internal bool ChangesData =>
        Removals.Count + Closes.Count + Corrections.Count + Market.Count + Instruments.Count + Portfolios.Count + Positions.Count + Scenarios.Count > 0;

    /// <summary>What it does, in a few words for each part. Series from files and trades are left to those who know which of them are new.</summary>
    internal IEnumerable<string> Parts()
    {
        static string Amount(double? amount) => amount?.ToString(CultureInfo.InvariantCulture) ?? "none";
        static IEnumerable<string> Some(string what, IEnumerable<string> names) => names.Any() ? [$"{what} {Spelling.List([.. names], 3)}"] : [];
        static string Set(RiskLimit limit) =>
            limit.Raise is { } raise ? $"raised to {Amount(raise.Amount)} until {raise.Until:O}"
            : limit.Amount is null ? "changed"
            : $"set to {Amount(limit.Amount)}";
        return
        [
            .. Removals.Select(day => $"removed {day.Date:O} ({(day.Series.Count == 0 ? "all series" : Spelling.List(day.Series, 3))})"),
            .. Closes.Select(day => $"closes for {day.Date:O} ({day.Values.Count:N0} series)"),
            .. Corrections.Select(day => $"corrected {day.Date:O} ({day.Values.Count:N0} series)"),
            .. Some("terms of", Instruments.Select(instrument => instrument.Id)),
            .. Some("portfolios", Portfolios.Select(portfolio => portfolio.Id)),
            .. Some("positions of", Positions.Select(snapshot => snapshot.Portfolio)),
            .. Limits.Select(limit => $"limit of {limit.Key} set to {Amount(limit.Value)}"),
            .. RiskLimits.Select(limit => $"{RiskLimit.Name(limit.Measure, limit.Subject)} limit of {limit.Portfolio} {Set(limit)}"),
            .. Some("scenarios", Scenarios.Select(scenario => scenario.Name)),
        ];
    }
}
