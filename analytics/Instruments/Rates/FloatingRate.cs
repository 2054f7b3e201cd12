using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Instruments.Rates;
using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics;

/// <summary>
/// A rate that is set at the start of each period. The running period has <see cref="Fixing"/>, else the <see cref="Reference"/> on the day of
/// its reset, else the curve's rate on that day. Later periods, and one that starts on the as-of date, are projected on the curve.
/// </summary>
public sealed record FloatingRate
{
    // A weekend with a holiday on each side.
    private const int OldestFixing = 5;

    /// <summary>A series from the market's fixings, such as <c>SOFR</c>.</summary>
    public string? Reference { get; init; }

    /// <summary>The running period's rate in percent, without the margin.</summary>
    public double? Fixing { get; init; }

    /// <summary>A day on which the period of <see cref="Fixing"/> was running. By default, the as-of date.</summary>
    public DateOnly? FixingDate { get; init; }

    internal bool IsUndated => Fixing is not null && FixingDate is null;

    /// <param name="margin">A decimal a year.</param>
    /// <param name="doubts">Receives what had to be assumed.</param>
    internal List<Interest> Interest(FixedRateInstrument owner, List<CouponPeriod> periods, double margin, MarketSnapshot market, List<Doubt> doubts)
    {
        var curve = market.Curve(owner.Vertices(market.Market));
        return periods.ConvertAll(period => period.Start >= market.Date
            ? new(period, Forward(curve, market.YearsTo(period.Start), market.YearsTo(period.End), period) + margin, margin)
            : new Interest(period, Running(owner, period, market, doubts) + margin));
    }

    private static double Forward(ZeroCurve curve, double from, double to, CouponPeriod period) =>
        period.Years > 0 ? ((curve.Discount(from) / curve.Discount(to)) - 1) / period.Years : 0;

    private double Running(FixedRateInstrument owner, CouponPeriod period, MarketSnapshot market, List<Doubt> doubts)
    {
        var stated = FixingDate ?? market.AsStated.Date;
        if (Fixing is { } percent && stated >= period.Start && stated < period.End)
        {
            var shortRate = 100 * market.Curve(owner.Vertices(market.Market)).Rate(period.Years);
            if (shortRate > 1 && percent < shortRate / 20 && percent > shortRate / 200)
            {
                var doubt = $"\"{owner.Id}\" has a fixing of {percent}%, which looks like a fraction. In percent, write {100 * percent:G6}.";
                doubts.Add(new("fixing as a fraction", owner.At("fixing"), doubt));
            }

            return percent / 100;
        }

        if (Reference is not null)
        {
            var fixings = market.Fixings(Reference);
            var last = fixings.OnOrBefore(period.Start);
            if (last >= 0 && period.Start.DayNumber - fixings.Dates.Span[last].DayNumber <= OldestFixing)
                return fixings.Values.Span[last] / 100;
            doubts.Add(new(
                "no fixing",
                owner.At("reference"),
                $"{Reference} has no value for {period.Start:O}, when \"{owner.Id}\" was last reset, so the curve's rate is used. "
                + "Add it, or give the fixing."));
        }

        var vertices = owner.Vertices(market.Market);
        var firstDay = vertices.Min(vertex => market.Factors[vertex.Factor].FirstDay);
        var first = market.Market.Calendar[Math.Min(firstDay, market.Basis.Day)];
        var then = market.On(period.Start > first ? period.Start : first);
        return Forward(then.Curve(vertices), 0, (period.End.DayNumber - period.Start.DayNumber) / 365.0, period);
    }
}
