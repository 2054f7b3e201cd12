namespace RiskGrid.Analytics;

/// <summary>How a price's daily change is measured.</summary>
public enum Moves
{
    /// <summary>As a simple return. The price must stay above zero.</summary>
    Relative,

    /// <summary>As a difference, for prices that can reach zero or below.</summary>
    Absolute,
}
