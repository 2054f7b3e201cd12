namespace RiskGrid.Analytics;

/// <summary>Where a stock's market risk is put.</summary>
public enum Mapping
{
    /// <summary>On its own price.</summary>
    Own,

    /// <summary>Beta times its value on its index. Specific risk is reported beside it.</summary>
    Index,
}
