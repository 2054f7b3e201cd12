using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics;

/// <summary>Money. The quantity is the amount in its own currency.</summary>
public sealed record Cash : Instrument
{
    internal override string AssetClass => "cash";

    internal override void Require(MarketNeeds needs) => needs.Fx(Currency);

    internal override MappedInstrument MapLive(MarketSnapshot market)
    {
        var value = market.Fx(Currency);
        return new(Id, value, value, market.Market.Fx(Currency, null) is { } fx ? [new(fx, value)] : []);
    }
}
