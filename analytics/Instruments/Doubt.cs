namespace RiskGrid.Analytics.Instruments;

/// <summary>What looks wrong in an instrument's terms, or had to be assumed. It doesn't stop the instrument from being measured.</summary>
/// <param name="Kind">The same for all instruments that have the same slip, so that a result tells it once.</param>
internal sealed record Doubt(string Kind, Place Place, string Message)
{
    public const string OldMarket = "old market";

    public Problem ToProblem() => new(Place, Message);

    public override string ToString() => ToProblem().ToString();
}
