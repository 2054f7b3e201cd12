namespace RiskGrid.Analytics;

/// <summary>What an option's holder may do.</summary>
public enum OptionRight
{
    Call,
    Put,
}
