using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Instruments.Rates;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>
/// Pays a floating rate, and on top of it a fixed <see cref="FixedRateInstrument.Coupon"/>, which is its margin. Its rate risk runs to the next
/// reset, and its spread risk to maturity.
/// </summary>
public sealed record FloatingRateNote : Bond
{
    public FloatingRate Floating { get; init; } = new();

    internal override string AssetClass => "frn";

    private protected override DayCount UsualDayCount => Analytics.DayCount.Actual360;

    // A margin of a few basis points is no slip.
    private protected override bool CouponLooksLikeFraction => false;

    internal override void CheckTerms(ProblemList problems)
    {
        if (Coupon is > -10 and <= 20)
            base.CheckTerms(problems);
        else
            problems.Add(At("margin"), $"\"{Id}\" has a margin of {Coupon}%. Write it in percent: 0.75 for 75 basis points.");
        CheckPercent(problems, "fixing", Floating.Fixing);
    }

    internal override void Require(MarketNeeds needs)
    {
        base.Require(needs);
        needs.Fixings(Floating.Reference);
    }

    internal override Instrument QuotedOn(DateOnly date)
    {
        var pinned = (FloatingRateNote)base.QuotedOn(date);
        return Floating.IsUndated ? pinned with { Floating = Floating with { FixingDate = date } } : pinned;
    }

    internal override List<Interest> Interest(MarketSnapshot market, DateOnly after, List<Doubt> doubts) =>
        Floating.Interest(this, [.. Schedule.Periods(after)], Coupon / 100, market, doubts);
}
