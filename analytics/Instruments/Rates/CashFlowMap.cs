using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics.Instruments.Rates;

/// <summary>
/// Maps cash flows to curve vertices, spreads and currencies. A flow at t between vertices T1 and T2 gives the share (T2 − t)/(T2 − T1) of its PV
/// to T1 and the rest to T2. A vertex's exposure is −share × T × 1e-4, so both PV and PV01 are kept.
/// </summary>
internal sealed class CashFlowMap(MarketSnapshot market)
{
    private const double BasisPoint = 1e-4;

    private readonly OrderedDictionary<FactorId, Exposure> exposures = [];
    private readonly List<(Discounting Discounting, Payments Payments)> legs = [];
    private double value;

    /// <summary>Adds payments, up to their cheapest redemption.</summary>
    public CashFlowMap Add(Discounting discounting, Payments payments)
    {
        var toBase = market.Fx(discounting.Currency) * discounting.Scale;
        var redemption = payments.Redemptions is [var only] ? only : payments.Cheapest(discounting.Values(payments.All)).Redemption;
        CashFlow[] flows = [.. payments.Until(redemption)];
        var total = 0.0;
        foreach (var (flow, presentValue) in flows.Zip(discounting.Values(flows)))
        {
            Map(discounting, flow, presentValue * toBase, keepsValue: true);
            total += presentValue * toBase;
        }

        // A price for later settlement has no risk up to that day.
        Map(discounting, new(discounting.Settlement, 1), -total, keepsValue: false);
        value += total;
        if (market.Market.Fx(discounting.Currency, null) is { } fx)
            Expose(fx, total, 0);
        legs.Add((discounting, payments));
        return this;
    }

    /// <param name="notional">In base currency. The value by default.</param>
    public MappedInstrument ToInstrument(string id, double? notional = null)
    {
        var size = notional ?? Math.Abs(value);
        var isCallable = legs.Exists(leg => leg.Payments.Redemptions.Length > 1);
        var isRepriced = market.Basis.Revaluation == Revaluation.Exact || (isCallable && market.Basis.Revaluation == Revaluation.Full);
        if (!isRepriced)
            return new(id, value, size, [.. exposures.Values]);

        // Scenarios move only what is among the exposures, and a bond that would be called today may not be in all of them.
        RepricedLeg[] repriced = [.. legs.Select(leg => RepricedLeg.Of(leg.Discounting, leg.Payments))];
        foreach (var factor in repriced.SelectMany(leg => leg.Factors.Concat(leg.Fx is { } fx ? [fx] : [])))
            exposures.TryAdd(factor, new(factor, 0));
        Exposure[] all = [.. exposures.Values];
        return new(id, value, size, all) { Nonlinear = new CashFlowRepricer { Exposures = all, Legs = repriced } };
    }

    private void Map(Discounting discounting, CashFlow flow, double presentValue, bool keepsValue)
    {
        Split(discounting.Rates, discounting.RateYears(flow), presentValue, keepsValue);
        if (discounting.Credit is { } credit)
            Split(credit, discounting.YearsTo(flow.Date), presentValue * discounting.SpreadBeta, keepsValue: false);
    }

    private void Split(ZeroCurve curve, double years, double presentValue, bool keepsValue)
    {
        var (first, second, weight) = curve.Around(years);
        foreach (var (vertex, share) in (ReadOnlySpan<(Vertex, double)>)[(curve.Vertices[first], weight), (curve.Vertices[second], 1 - weight)])
        {
            var mapped = share * presentValue;
            Expose(vertex.Factor, -mapped * (first == second ? years : vertex.Tenor.Years) * BasisPoint, keepsValue ? mapped : 0);
        }
    }

    private void Expose(FactorId factor, double amount, double presentValue)
    {
        var sum = exposures.GetValueOrDefault(factor);
        if (amount != 0)
            exposures[factor] = new(factor, sum.Amount + amount, sum.PresentValue + presentValue);
    }
}
