namespace RiskGrid.Analytics;

/// <summary>How an option is valued in a scenario.</summary>
public enum Revaluation
{
    /// <summary>Repriced with the scenario's spot, volatility, rate and exchange rate.</summary>
    Full,

    /// <summary>To first order in spot, rate and exchange rate. Volatility stands still.</summary>
    Delta,

    /// <summary>As <see cref="Delta"/>, with the second order in spot.</summary>
    DeltaGamma,
}
