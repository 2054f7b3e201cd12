namespace RiskGrid.Analytics.Market;

/// <summary>Base currency gained per unit of a factor's change.</summary>
/// <param name="PresentValue">At a curve's vertex, the share of PV that was mapped to it.</param>
internal readonly record struct Exposure(FactorId Factor, double Amount, double PresentValue = 0);
