using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Instruments.Rates;

/// <summary>Discounts flows on each scenario's curves and spreads, and converts them at its exchange rate.</summary>
internal sealed class CashFlowRepricer : Repricer
{
    // Scenarios at a time, so that the working rows stay in the processor's cache.
    private const int Batch = 512;

    public required RepricedLeg[] Legs { get; init; }

    public override void Pnl(Scenarios scenarios, Span<double> pnl)
    {
        pnl.Clear();
        foreach (var leg in Legs)
        {
            var rows = Array.ConvertAll(leg.Factors, scenarios.Changes);
            var fx = leg.Fx is { } currency ? scenarios.Changes(currency).Span : [];
            for (var first = 0; first < pnl.Length; first += Batch)
            {
                var count = Math.Min(Batch, pnl.Length - first);
                leg.AddPnl(rows, first, fx.IsEmpty ? [] : fx.Slice(first, count), pnl.Slice(first, count));
            }
        }
    }
}
