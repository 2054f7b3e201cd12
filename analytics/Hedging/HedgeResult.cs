namespace RiskGrid.Analytics;

/// <summary>Whether a trade is in a factor or an instrument.</summary>
public enum TradeKind
{
    /// <summary>The amount is an exposure. It acts like a future: it has no value.</summary>
    Factor,

    /// <summary>The amount is a quantity.</summary>
    Instrument,
}

/// <summary>The figure that a hedge brings down.</summary>
public enum HedgeTarget
{
    Var,
    Es,

    /// <inheritdoc cref="NetGreeks.Delta"/>
    Delta,

    /// <inheritdoc cref="NetGreeks.Vega"/>
    Vega,

    /// <summary>Both at once, as near to zero as can be.</summary>
    DeltaVega,
}

/// <summary>What a hedge of greeks brings down, in base currency.</summary>
/// <param name="Delta">The net exposures to the options' underlyings, added up without their signs. Without options, those to all prices.</param>
/// <param name="Vega">Per percentage point of every volatility.</param>
public sealed record NetGreeks(double Delta, double Vega);

/// <summary>A trade, as <c>whatif</c> takes it.</summary>
/// <param name="Amount">An exposure for a factor, and a quantity for an instrument.</param>
/// <param name="Notional">Its size in base currency. A vertex's is that of the zero-coupon bond with the same PV01.</param>
public sealed record Trade(string Id, TradeKind Kind, double Amount, double Notional);

/// <summary>One portfolio before and after some trades.</summary>
public sealed record PortfolioChange(string Id, double? Limit, RiskMeasures Before, RiskMeasures After)
{
    /// <summary>Whether VaR is above the limit after the trades.</summary>
    public bool OverLimit => After.Var > Limit;

    /// <summary>Every limit with its figure after the trades. Null where it has no limit, or only a plain one on VaR.</summary>
    public IReadOnlyList<LimitCheck>? Limits { get; init; }

    /// <inheritdoc cref="PortfolioTotals.Unmeasured"/>
    public IReadOnlyList<string>? Unmeasured { get; init; }

    internal bool IsOverAnyLimit => OverLimit || Limits?.Any(limit => limit.State == LimitState.Over) == true;
}

/// <summary>The effect of trades on the portfolio that makes them, and then on each one above it.</summary>
public sealed record WhatIfResult(IReadOnlyList<PortfolioChange> Portfolios, IReadOnlyList<Trade> Trades) : RiskResult
{
    /// <summary>
    /// Whether any limit of the portfolio, or of one above it, is exceeded after the trades. That includes those that the caller may not see.
    /// </summary>
    public bool OverAnyLimit { get; init; }
}

/// <summary>VaR and ES with a multiple of the hedge.</summary>
public sealed record HedgePoint(double Fraction, double Var, double? Es);

/// <summary>The smallest hedge that was found, checked by a full recomputation.</summary>
/// <param name="Limit">What the target was to be brought to. Null when it was minimised and there is no limit.</param>
/// <param name="Reached">If false, the trades give the lowest figure that was found.</param>
public sealed record HedgeResult(
    string Portfolio, double? Limit, bool Reached, RiskMeasures Before, RiskMeasures After, IReadOnlyList<Trade> Trades) : RiskResult
{
    public HedgeTarget Target { get; init; }

    /// <summary>Null where the target is VaR or ES, like <see cref="GreeksAfter"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public NetGreeks? GreeksBefore { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public NetGreeks? GreeksAfter { get; init; }

    /// <summary>Whether the lowest figure was sought, instead of the smallest hedge.</summary>
    public bool Minimised { get; init; }

    public double GrossNotional => Trades.Sum(trade => Math.Abs(trade.Notional));

    /// <summary>Of making the trades, where costs were given.</summary>
    public double? Cost { get; init; }

    /// <summary>What it could choose from.</summary>
    public IReadOnlyList<string> Candidates { get; init; } = [];

    /// <summary>The effect on the portfolio and on each one above it.</summary>
    public IReadOnlyList<PortfolioChange> Portfolios { get; init; } = [];

    /// <inheritdoc cref="WhatIfResult.OverAnyLimit"/>
    public bool OverAnyLimit { get; init; }

    /// <summary>Risk against the hedge's size, from none of it to twice as much.</summary>
    public IReadOnlyList<HedgePoint> Profile { get; init; } = [];
}
