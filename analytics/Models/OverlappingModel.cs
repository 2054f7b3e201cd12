using RiskGrid.Analytics.Books;

namespace RiskGrid.Analytics.Models;

/// <summary>Historical simulation on the overlapping changes over the horizon, with no √days. The window counts those changes.</summary>
/// <param name="daily">The same model for one day. It has no volatility filter.</param>
internal sealed class OverlappingModel(FilteredModel daily, int horizon = 1) : RiskModel
{
    private readonly int days = daily.Need.Window + horizon - 1;

    // The daily model words the refusals, so it bears the name.
    public override string Name
    {
        get => daily.Name;
        set => daily.Name = value;
    }

    public override HistoryNeed Need => new(days, days, days);

    public override bool SimulatesHorizon => true;

    public override PnlModel WithoutFactors => daily;

    public override RiskModel At(RiskLevel level) => new OverlappingModel(daily, level.Simulated ? level.Horizon : 1);

    public override IEnumerable<string> Caveats(RiskLevel level)
    {
        var apart = daily.Need.Window / horizon;
        return horizon == 1 || level.Alpha * apart >= 1 ? daily.Caveats(level) : daily.Caveats(level).Append(
            $"The window holds only {apart:N0} periods of {horizon} days that don't overlap, so the figures may rest on one episode. "
            + "A longer window steadies them.");
    }

    public override FittedModel Fit(MarketHistory history, Holdings holdings, RiskLevel level) =>
        horizon == 1 ? daily.Fit(history, holdings, level) : daily.Over(new OverlappingChanges(history.Last(days), horizon), level with { Horizon = 1 });

    public override IForecaster Roll(MarketHistory history, Holdings holdings, double alpha) => daily.Roll(history, holdings, alpha);
}
