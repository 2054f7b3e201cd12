namespace RiskGrid.Analytics;

/// <summary>A bond as it is quoted: per 100 of face value in its own currency, for the day of settlement. Rates are in percent.</summary>
/// <param name="Spread">The constant, continuously compounded spread over its curve that gives the price.</param>
public sealed record BondFigures(DateOnly Settlement, double CleanPrice, double Accrued, double Spread)
{
    public double DirtyPrice => CleanPrice + Accrued;

    /// <summary>To maturity, compounded as often as it pays. Null for a price that no yield gives.</summary>
    public double? Yield { get; init; }

    /// <summary>The lowest of its yields to each call and to maturity.</summary>
    public double? YieldToWorst { get; init; }

    /// <summary>Modified duration in years, to the worst redemption. A floating-rate note's is that of its curve.</summary>
    public double? Duration { get; init; }

    /// <summary>The price's second derivative by the yield, over the price.</summary>
    public double? Convexity { get; init; }

    /// <summary>For an index-linked bond, what its real price is multiplied by.</summary>
    public double? IndexRatio { get; init; }
}
