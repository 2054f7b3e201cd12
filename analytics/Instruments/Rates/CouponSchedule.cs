namespace RiskGrid.Analytics.Instruments.Rates;

/// <summary>The time over which one coupon accrues. It is paid at the end.</summary>
/// <param name="Years">By the day count.</param>
internal readonly record struct CouponPeriod(DateOnly Start, DateOnly End, double Years);

/// <summary>
/// Coupon dates, unadjusted for holidays. They step back from maturity, on month ends if that is one. A first coupon that is not on those
/// steps sets the dates instead, and the last period is then the odd one.
/// </summary>
internal sealed class CouponSchedule
{
    private readonly DateOnly maturity;
    private readonly DateOnly anchor;
    private readonly DateOnly? start, firstCoupon;
    private readonly DayCount dayCount;

    /// <param name="start">The day from which interest accrues. Null for long ago.</param>
    public CouponSchedule(DateOnly maturity, int frequency, DayCount dayCount, DateOnly? start = null, DateOnly? firstCoupon = null)
    {
        this.maturity = maturity;
        this.dayCount = dayCount;
        this.start = start;
        this.firstCoupon = firstCoupon;
        Frequency = frequency;
        anchor = maturity;
        if (firstCoupon is { } first && !IsRegular(first))
            anchor = first;
    }

    public int Frequency { get; }

    /// <summary>The periods that end strictly after a date.</summary>
    public IEnumerable<CouponPeriod> Periods(DateOnly after)
    {
        var step = StepOnOrBefore(start > after ? start.Value : after);
        var from = start > Regular(step) ? start.Value : Regular(step);
        if (firstCoupon > after)
        {
            step = StepOnOrBefore(firstCoupon.Value) - 1;
            from = start ?? Regular(step);
        }

        while (from < maturity && after < maturity)
        {
            step++;
            var to = Regular(step) < maturity ? Regular(step) : maturity;
            var isWhole = from == Regular(step - 1) && to == Regular(step) && dayCount is not (DayCount.Actual360 or DayCount.Actual365);
            yield return new(from, to, isWhole ? 1.0 / Frequency : Years(from, to));
            from = to;
        }
    }

    /// <summary>The fraction of a year between two dates, by the day count.</summary>
    public double Years(DateOnly from, DateOnly to) => dayCount switch
    {
        DayCount.Actual360 => (to.DayNumber - from.DayNumber) / 360.0,
        DayCount.Actual365 => (to.DayNumber - from.DayNumber) / 365.0,
        DayCount.ThirtyE360 => Thirty(from, to, Math.Min(from.Day, 30), Math.Min(to.Day, 30)),
        DayCount.Thirty360 => ThirtyUs(from, to),
        _ => (StepOnOrBefore(to) - StepOnOrBefore(from) + (ShareOfPeriod(to) - ShareOfPeriod(from))) / Frequency,
    };

    private static double Thirty(DateOnly from, DateOnly to, int fromDay, int toDay) =>
        ((360 * (to.Year - from.Year)) + (30 * (to.Month - from.Month)) + toDay - fromDay) / 360.0;

    // The end of February counts as the 30th where a period starts on it. A 31st at the end does so only after a 30th or 31st.
    private static double ThirtyUs(DateOnly from, DateOnly to)
    {
        static bool EndsFebruary(DateOnly date) => date.Month == 2 && date == MonthEnd(date);
        var fromDay = EndsFebruary(from) ? 30 : Math.Min(from.Day, 30);
        var endsOnThirtieth = (EndsFebruary(from) && EndsFebruary(to)) || (to.Day == 31 && fromDay == 30);
        return Thirty(from, to, fromDay, endsOnThirtieth ? 30 : to.Day);
    }

    private static DateOnly MonthEnd(DateOnly date) => new(date.Year, date.Month, DateTime.DaysInMonth(date.Year, date.Month));

    private bool IsRegular(DateOnly date) => Regular(StepOnOrBefore(date)) == date;

    // Dates outside the calendar's range stop at its ends, since a perpetual bond may be given the last day of all.
    private DateOnly Regular(int step)
    {
        var months = (12 * anchor.Year) + anchor.Month - 1 + (step * 12 / Frequency);
        if (months is < 12 or >= 12 * 10_000)
            return months < 12 ? DateOnly.MinValue : DateOnly.MaxValue;
        var date = anchor.AddMonths(step * 12 / Frequency);
        return anchor == MonthEnd(anchor) ? MonthEnd(date) : date;
    }

    private int StepOnOrBefore(DateOnly date)
    {
        var months = (12 * (date.Year - anchor.Year)) + date.Month - anchor.Month;
        var step = (int)Math.Floor(months * Frequency / 12.0);
        return Regular(step) <= date ? step : step - 1;
    }

    private double ShareOfPeriod(DateOnly date)
    {
        var step = StepOnOrBefore(date);
        var passed = date.DayNumber - Regular(step).DayNumber;
        return passed == 0 ? 0 : (double)passed / (Regular(step + 1).DayNumber - Regular(step).DayNumber);
    }
}
