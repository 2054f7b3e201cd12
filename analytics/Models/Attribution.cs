namespace RiskGrid.Analytics;

/// <summary>How VaR is differentiated.</summary>
public enum Attribution
{
    /// <summary>The true gradient, which rests on the few scenarios at the quantile.</summary>
    Exact,

    /// <summary>Averaged over the neighbouring scenarios, and scaled so that components still add up to VaR.</summary>
    Smooth,
}
