using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics;

/// <summary>An option's underlying: one <see cref="Unit"/>, priced in <see cref="Instrument.Currency"/>. EURUSD is a euro priced in dollars.</summary>
public sealed record CurrencyPair : Instrument
{
    public required Currency Unit { get; init; }

    internal override string AssetClass => "currency pair";

    internal override void Require(MarketNeeds needs)
    {
        needs.Fx(Unit, "underlying");
        needs.Fx(Currency);
    }

    internal override MappedInstrument MapLive(MarketSnapshot market) => new Cash { Id = Id, Currency = Unit }.MapLive(market);
}
