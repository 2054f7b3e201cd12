using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Instruments;

/// <summary>A price's gain is converted at the moved exchange rate: V ((1 + r)(1 + x) − 1). Its exposures are to the price and then the currency.</summary>
internal sealed class ForeignPriceRepricer : Repricer
{
    public override void Pnl(Scenarios scenarios, Span<double> pnl)
    {
        var price = Exposures[0];
        var currency = Exposures[1];
        TensorPrimitives.Multiply(scenarios.Changes(price.Factor).Span, scenarios.Changes(currency.Factor).Span, pnl);
        TensorPrimitives.Multiply(pnl, price.Amount, pnl);
        AddLinear(scenarios, 1, pnl);
    }
}
