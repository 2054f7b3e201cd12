namespace RiskGrid.Analytics;

/// <summary>How instruments are valued in a scenario.</summary>
public enum Revaluation
{
    /// <summary>Options and callable bonds are repriced. All else moves by its exposures.</summary>
    Full,

    /// <summary>Options to first order in spot, rate and exchange rate. Volatility stands still.</summary>
    Delta,

    /// <summary>As <see cref="Delta"/>, with the second order in spot.</summary>
    DeltaGamma,

    /// <summary>Every instrument is repriced, so bonds have their convexity and foreign holdings their cross terms.</summary>
    Exact,
}
