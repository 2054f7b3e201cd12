using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics;

/// <summary>What the holder of a swap does with the fixed rate.</summary>
public enum SwapSide
{
    Receive,
    Pay,
}

/// <summary>An interest-rate swap: a fixed bond against a floating leg at par, on one curve. The quantity is the notional.</summary>
public sealed record Swap : FixedRateInstrument
{
    public SwapSide Side { get; init; }

    internal override string AssetClass => "swap";

    internal override bool IsUnfunded => true;

    internal override MappedInstrument MapLive(MarketSnapshot market)
    {
        var sign = Side == SwapSide.Receive ? 1 : -1;
        return new CashFlowMap(market)
            .Add(Currency, CashFlows(market.Date).Select(flow => (flow.Date, sign * flow.Amount)))
            .AddCash(Currency, -sign)
            .ToInstrument(Id, market.Fx(Currency));
    }
}
