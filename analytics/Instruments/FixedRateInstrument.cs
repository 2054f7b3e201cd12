using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>Something that pays a fixed coupon until it matures.</summary>
public abstract record FixedRateInstrument : Instrument
{
    private protected FixedRateInstrument()
    {
    }

    /// <summary>In percent a year.</summary>
    public required double Coupon { get; init; }

    public required DateOnly Maturity { get; init; }

    /// <summary>Coupons a year: 1, 2, 3, 4, 6 or 12.</summary>
    public required int Frequency { get; init; }

    internal override DateOnly? Expiry => Maturity;

    internal override void CheckTerms(ProblemList problems)
    {
        if (Frequency is not (1 or 2 or 3 or 4 or 6 or 12))
            problems.Add(At("frequency"), $"\"{Id}\" has frequency {Frequency}. Write the coupons a year: 1, 2, 3, 4, 6 or 12.");
        if (Coupon is not (> -10 and <= 100))
            problems.Add(At("coupon"), $"\"{Id}\" has a coupon of {Coupon}%. Write it in percent, such as 2.5.");
    }

    // Yen and franc bonds have had such coupons, and 0.01% was what issuers wrote when rates were below zero.
    internal override IEnumerable<Problem> Doubts()
    {
        if (Coupon is > 0.01 and < 0.1 && Currency.Code is not ("JPY" or "CHF"))
            yield return new(At("coupon"), $"\"{Id}\" has a coupon of {Coupon}%, which looks like a fraction. In percent, write {Coupon * 100:G6}.");
    }

    internal override void Require(MarketNeeds needs)
    {
        needs.Fx(Currency);
        needs.Curve(Currency);
    }

    /// <summary>The flows of one unit of face value strictly after a date, stepping back from maturity, unadjusted for holidays.</summary>
    internal List<(DateOnly Date, double Amount)> CashFlows(DateOnly after)
    {
        List<(DateOnly, double)> flows = [];
        for (var periods = 0; CouponDate(periods) > after; periods++)
            flows.Add((CouponDate(periods), (Coupon / 100 / Frequency) + (periods == 0 ? 1 : 0)));
        flows.Reverse();
        return flows;
    }

    /// <summary>Interest accrued on one unit of face value: actual days over the actual days of the period.</summary>
    internal double Accrued(DateOnly on)
    {
        var remaining = CashFlows(on).Count;
        var last = CouponDate(remaining);
        var next = CouponDate(remaining - 1);
        return Coupon / 100 / Frequency * (on.DayNumber - last.DayNumber) / (next.DayNumber - last.DayNumber);
    }

    private DateOnly CouponDate(int periodsBeforeMaturity)
    {
        var date = Maturity.AddMonths(-periodsBeforeMaturity * 12 / Frequency);
        return Maturity == MonthEnd(Maturity) ? MonthEnd(date) : date;
    }

    private static DateOnly MonthEnd(DateOnly date) => new(date.Year, date.Month, DateTime.DaysInMonth(date.Year, date.Month));
}
