using MathNet.Numerics.RootFinding;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>A fixed-coupon bond. The quantity is face value, and the value is the dirty PV.</summary>
public sealed record Bond : FixedRateInstrument
{
    /// <summary>The clean price per 100 of face value on the as-of date. A constant spread over the curve is implied from it.</summary>
    public double? Price { get; init; }

    internal override string AssetClass => "bond";

    private Problem PriceIsFraction =>
        new(At("price"), $"\"{Id}\" has a price of {Price} per 100, which looks like a fraction of its face value. If it is one, write {Price * 100:G8}.");

    internal override void CheckTerms(ProblemList problems)
    {
        base.CheckTerms(problems);
        CheckPositive(problems, "price", Price);
    }

    internal override IEnumerable<Problem> Doubts() => Price < 2 ? base.Doubts().Append(PriceIsFraction) : base.Doubts();

    internal override MappedInstrument MapLive(MarketSnapshot market) =>
        new CashFlowMap(market).Add(Currency, CashFlows(market.Date), ImpliedSpread(market.AsStated)).ToInstrument(Id);

    private double ImpliedSpread(MarketSnapshot market)
    {
        if (Price is not { } clean)
            return 0;
        var curve = market.Curve(Currency);
        var flows = CashFlows(market.Date).ConvertAll(flow => (Years: market.YearsTo(flow.Date), flow.Amount));
        var dirty = (clean / 100) + Accrued(market.Date);
        double Gap(double spread) => flows.Sum(flow => flow.Amount * curve.Discount(flow.Years, spread)) - dirty;
        if (Brent.TryFindRoot(Gap, -0.5, 2, 1e-13, 200, out var implied))
            return implied;
        throw new InputException(At("price"), $"no spread from -50% to 200% gives \"{Id}\" a price of {clean}. Write the clean price per 100 of face value.");
    }
}
