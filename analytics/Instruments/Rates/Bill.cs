using RiskGrid.Analytics.Instruments.Rates;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>
/// Pays its face value at maturity, and no coupon. Its yield is simple interest. On ACT/365, the default, it is the US Treasury's investment
/// rate, which compounds once after half a year.
/// </summary>
public sealed record Bill : Bond
{
    /// <summary>The discount rate in percent, in place of a price: the price is 100 − rate × days/360.</summary>
    public double? Discount { get; init; }

    internal override string AssetClass => "bill";

    internal override bool IsQuoted => base.IsQuoted || Discount is not null;

    private protected override DayCount UsualDayCount => Analytics.DayCount.Actual365;

    internal override void CheckTerms(ProblemList problems)
    {
        base.CheckTerms(problems);
        CheckPercent(problems, "discount", Discount);
        if (Coupon != 0)
            problems.Add(At("coupon"), $"bill \"{Id}\" has a coupon. Clear it, or make the type bond.");
        if (Discount is not null && base.IsQuoted)
            problems.Add(At("discount"), $"\"{Id}\" has a discount rate beside a price or a yield. Keep one.");
    }

    internal override YieldFormula YieldTo(BondCall redemption, List<Interest> coupons, DateOnly settles)
    {
        var years = Schedule.Years(settles, redemption.Date);
        var halves = DayCount is null or Analytics.DayCount.Actual365 ? Math.Ceiling(2 * years) - 1 : 0;
        return new([new(redemption.Price / 100, halves, years - (halves / 2))], 2);
    }

    internal override double QuotedPrice(List<Interest> coupons, DateOnly settles) =>
        Discount is { } rate ? 1 - (rate / 100 * (Maturity.DayNumber - settles.DayNumber) / 360) : base.QuotedPrice(coupons, settles);
}
