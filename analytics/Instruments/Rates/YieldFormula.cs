using MathNet.Numerics.RootFinding;

namespace RiskGrid.Analytics.Instruments.Rates;

/// <summary>An amount that a yield discounts over some compounding periods, and then over some years of simple interest.</summary>
internal readonly record struct YieldFlow(double Amount, double Periods, double SimpleYears = 0);

/// <summary>A dirty price as a function of its yield y: Σ amount / ((1 + y/f)^periods (1 + y × simple years)). Yields are decimals.</summary>
internal sealed record YieldFormula(YieldFlow[] Flows, int Frequency)
{
    /// <summary>The coupons up to a redemption, with time measured by the day count from settlement.</summary>
    public static YieldFormula Compounded(BondCall redemption, List<Interest> coupons, CouponSchedule schedule, DateOnly settles)
    {
        List<YieldFlow> flows = [];
        var start = coupons[0].Period.Start;
        var years = start <= settles ? -schedule.Years(start, settles) : schedule.Years(settles, start);
        foreach (var coupon in coupons.TakeWhile(coupon => coupon.Period.Start < redemption.Date))
        {
            var length = coupon.Period.End <= redemption.Date ? coupon.Period.Years : schedule.Years(coupon.Period.Start, redemption.Date);
            years += length;
            flows.Add(new(coupon.Rate * length, years * schedule.Frequency));
        }

        return new([.. flows, new(redemption.Price / 100, years * schedule.Frequency)], schedule.Frequency);
    }

    public double Price(double yield)
    {
        var growth = Math.Log(1 + (yield / Frequency));
        var price = 0.0;
        foreach (var (amount, periods, simpleYears) in Flows)
            price += amount * Math.Exp(-periods * growth) / (1 + (yield * simpleYears));
        return price;
    }

    /// <summary>The yield that gives a price. Null if none from −90% to 100,000% does, as for a distressed bond in its last days.</summary>
    public double? Yield(double price)
    {
        double Gap(double yield) => Price(yield) - price;
        return Brent.TryFindRoot(Gap, -0.02, 0.25, 1e-13, 100, out var root) || Brent.TryFindRoot(Gap, -0.9, 1000, 1e-11, 300, out root) ? root : null;
    }

    /// <summary>Modified duration, −P′/P, and convexity, P″/P.</summary>
    public (double Duration, double Convexity) Sensitivities(double yield)
    {
        double price = 0, slope = 0, curvature = 0;
        foreach (var (amount, periods, simpleYears) in Flows)
        {
            var value = amount * Math.Pow(1 + (yield / Frequency), -periods) / (1 + (yield * simpleYears));
            var perPeriod = 1 / (Frequency + yield);
            var simple = simpleYears / (1 + (yield * simpleYears));
            var decay = (periods * perPeriod) + simple;
            price += value;
            slope += value * decay;
            curvature += value * ((decay * decay) + (periods * perPeriod * perPeriod) + (simple * simple));
        }

        return (slope / price, curvature / price);
    }
}
