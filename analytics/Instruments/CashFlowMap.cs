using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics.Instruments;

/// <summary>
/// Maps cash flows to curve vertices and currencies. A flow at t between vertices T1 and T2 gives the share (T2 − t)/(T2 − T1) of its PV
/// to T1 and the rest to T2. A vertex's exposure is −share × T × 1e-4, so both PV and PV01 are kept.
/// </summary>
internal sealed class CashFlowMap(MarketSnapshot market)
{
    private const double BasisPoint = 1e-4;

    private readonly OrderedDictionary<FactorId, Exposure> exposures = [];
    private double value;

    /// <summary>Adds flows in one currency, discounted on its curve plus a spread.</summary>
    public CashFlowMap Add(Currency currency, IEnumerable<(DateOnly Date, double Amount)> flows, double spread = 0)
    {
        var curve = market.Curve(currency);
        var total = 0.0;
        foreach (var (date, amount) in flows)
        {
            var years = market.YearsTo(date);
            var presentValue = amount * curve.Discount(years, spread);
            var (first, second, weight) = curve.Around(years);
            foreach (var (vertex, share) in new[] { (curve.Vertices[first], weight), (curve.Vertices[second], 1 - weight) })
            {
                var mapped = share * presentValue * market.Fx(currency);
                Expose(vertex.Factor, -mapped * (first == second ? years : vertex.Tenor.Years) * BasisPoint, mapped);
            }

            total += presentValue;
        }

        return AddCash(currency, total);
    }

    /// <summary>Adds an amount that no rate moves.</summary>
    public CashFlowMap AddCash(Currency currency, double amount)
    {
        value += amount * market.Fx(currency);
        if (market.Market.Fx(currency, null) is { } fx)
            Expose(fx, amount * market.Fx(currency), 0);
        return this;
    }

    /// <param name="notional">In base currency. The value by default.</param>
    public MappedInstrument ToInstrument(string id, double? notional = null) => new(id, value, notional ?? Math.Abs(value), [.. exposures.Values]);

    private void Expose(FactorId factor, double amount, double presentValue)
    {
        var sum = exposures.GetValueOrDefault(factor);
        if (amount != 0)
            exposures[factor] = new(factor, sum.Amount + amount, sum.PresentValue + presentValue);
    }
}
