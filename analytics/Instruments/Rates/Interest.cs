namespace RiskGrid.Analytics.Instruments.Rates;

/// <summary>One period's interest on one unit of face value.</summary>
/// <param name="Rate">A decimal a year: fixed, or as the curve projects it. It includes any margin.</param>
/// <param name="Margin">Over the curve's forward rate. Null for a rate that has been fixed.</param>
internal readonly record struct Interest(CouponPeriod Period, double Rate, double? Margin = null)
{
    public double Amount => Rate * Period.Years;

    /// <summary>A projected coupon is one unit that has grown since the period's start, less that unit, plus the margin.</summary>
    public CashFlow[] Flows => Margin is { } margin
        ? [new(Period.End, 1, GrowsFrom: Period.Start), new(Period.End, (margin * Period.Years) - 1)]
        : [new(Period.End, Amount)];

    /// <summary>What has accrued by a day, in the period that is then running.</summary>
    public static double Accrued(List<Interest> coupons, CouponSchedule schedule, DateOnly on) =>
        coupons.Find(coupon => coupon.Period.Start < on && on < coupon.Period.End) is { Period.Years: > 0 } running
            ? running.Rate * schedule.Years(running.Period.Start, on)
            : 0;
}
