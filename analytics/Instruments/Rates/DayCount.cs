namespace RiskGrid.Analytics;

/// <summary>How the days of a coupon period become a fraction of a year.</summary>
public enum DayCount
{
    /// <summary>ACT/ACT (ICMA): actual days over those of the regular period.</summary>
    ActualActual,

    /// <summary>30/360 (US), as American corporate bonds have it.</summary>
    Thirty360,

    /// <summary>30E/360, the Eurobond basis.</summary>
    ThirtyE360,

    /// <summary>ACT/360.</summary>
    Actual360,

    /// <summary>ACT/365 (fixed).</summary>
    Actual365,
}
