namespace RiskGrid.Analytics;

/// <summary>The risk of every portfolio, each parent before its children.</summary>
public sealed record RunResult(IReadOnlyList<PortfolioRisk> Portfolios) : RiskResult
{
    /// <summary>The day of the last official run before this date, if the book has one that is measured the same way.</summary>
    public DateOnly? PreviousAsOf { get; init; }
}

/// <summary>One portfolio's risk, with everything below it.</summary>
public record PortfolioTotals
{
    public required string Id { get; init; }

    public string? Parent { get; init; }

    public double Value { get; init; }

    /// <summary>Null only where <see cref="Error"/> says why.</summary>
    public double? Var { get; init; }

    public double? Es { get; init; }

    public double? Limit { get; init; }

    /// <summary>VaR over the limit: above 1 is a breach.</summary>
    public double? LimitUse => Limit > 0 ? Var / Limit : null;

    public bool OverLimit => Var > Limit;

    /// <summary>Every limit with its figure. Null where it has no limit, or only a plain one on VaR.</summary>
    public IReadOnlyList<LimitCheck>? Limits { get; init; }

    /// <summary>Its VaR in the official run of <see cref="RunResult.PreviousAsOf"/>.</summary>
    public double? PreviousVar { get; init; }

    /// <summary>Some of the instruments that could not be measured, and that its figures leave out. Null where they are complete.</summary>
    public IReadOnlyList<string>? Unmeasured { get; init; }

    /// <summary>The sum of the stand-alone VaRs of its children and of its own positions.</summary>
    public double? GrossVar { get; init; }

    /// <summary>Gross VaR less VaR.</summary>
    public double? Diversification => GrossVar - Var;

    /// <summary>With index mapping, the VaR of what betas don't explain.</summary>
    public double? SpecificVar { get; init; }

    /// <summary>With index mapping, √(VaR² + specific VaR²).</summary>
    public double? TotalVar => Var is { } systematic && SpecificVar is { } specific ? double.Hypot(systematic, specific) : null;

    /// <summary>The sampling error of a simulated VaR.</summary>
    public double? StandardError { get; init; }

    /// <summary>For a model that chooses among others, the one that it chose.</summary>
    public string? ChosenModel { get; init; }

    /// <summary>The gain when every nominal and real rate rises by one basis point. Null where no rate moves it.</summary>
    public double? Pv01 { get; init; }

    /// <summary>The gain when every credit spread rises by one basis point. Null where no spread moves it.</summary>
    public double? SpreadPv01 { get; init; }

    /// <summary>Null where it holds no bonds.</summary>
    public BondTotals? Bonds { get; init; }

    /// <summary>Null where it holds no options.</summary>
    public OptionTotals? Options { get; init; }

    /// <summary>Its net asset value. Null for a portfolio that states neither that nor a benchmark.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Nav { get; init; }

    /// <summary>VaR over the net asset value.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? ShareOfNav => Nav > 0 ? Var / Nav : null;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ActiveRisk? Active { get; init; }

    /// <summary>Why the model gave no figure for this portfolio.</summary>
    public string? Error { get; init; }

    /// <summary>All its limits, a plain one on VaR too.</summary>
    internal IReadOnlyList<LimitCheck> AllLimits => Limits ?? (Limit is { } limit ? [new(LimitMeasure.Var, null, Var, limit)] : []);
}

/// <summary>One portfolio's risk, and what drives it.</summary>
public sealed record PortfolioRisk : PortfolioTotals
{
    [JsonPropertyOrder(1)]
    public IReadOnlyList<FactorRisk> Factors { get; init; } = [];

    [JsonPropertyOrder(1)]
    public IReadOnlyList<PositionRisk> Positions { get; init; } = [];

    /// <summary>The groupings that were asked for. Each one's components add up to VaR.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<GroupRisk> Groups { get; init; } = [];

    /// <summary>The days of history that the quantile rests on, for models that have such days.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<QuantileDay> QuantileDays { get; init; } = [];
}

/// <summary>A factor's part in the risk. What repricing adds beyond the exposures stands in a row of its own, <see cref="Nonlinear"/>.</summary>
/// <param name="Exposure">Base currency per 100% of a price, currency or volatility, per basis point of a rate, or per unit of an absolute move.</param>
/// <param name="MarginalVar">∂VaR/∂exposure.</param>
/// <param name="PresentValue">At a curve's vertex, the PV that was mapped to it.</param>
public sealed record FactorRisk(string Id, double Exposure, double MarginalVar, double ComponentVar, double? ComponentEs, double? PresentValue)
{
    /// <summary>The id of the row that holds gamma, convexity and cross terms.</summary>
    public const string Nonlinear = "(nonlinear)";
}

/// <summary>A position's part in the risk.</summary>
/// <param name="SystematicVar">The part of the component that comes through the index: beta × value × the index's marginal VaR.</param>
public sealed record PositionRisk(
    string Instrument, double Quantity, double Value, double? Beta, double ComponentVar, double? ComponentEs, double? SystematicVar, Greeks? Greeks)
{
    /// <summary>The rest of the component: the stock's own news, and its currency.</summary>
    public double? SpecificVar => ComponentVar - SystematicVar;

    /// <inheritdoc cref="PortfolioTotals.Pv01"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Pv01 { get; init; }

    /// <inheritdoc cref="PortfolioTotals.SpreadPv01"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? SpreadPv01 { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public BondFigures? Bond { get; init; }
}

/// <summary>A group's part in the risk.</summary>
/// <param name="By">The grouping, such as <c>currency</c>.</param>
/// <param name="StandAloneVar">The group's VaR on its own, if asked for.</param>
/// <param name="IncrementalVar">VaR less the VaR without the group, if asked for.</param>
public sealed record GroupRisk(string By, string Name, double ComponentVar, double? ComponentEs, double? StandAloneVar, double? IncrementalVar)
{
    /// <summary>What each position adds to the group's component. Only a portfolio's decomposition on its own has these.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<GroupMember>? Positions { get; init; }
}

/// <summary>A position's part in a group's component.</summary>
public sealed record GroupMember(string Instrument, double ComponentVar);

/// <summary>A day behind the quantile, with what today's positions would have made on it.</summary>
public sealed record QuantileDay(DateOnly Date, double Pnl, double Weight);
