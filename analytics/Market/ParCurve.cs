namespace RiskGrid.Analytics.Market;

/// <summary>
/// Bootstraps par yields of semi-annual bonds, as the US Treasury publishes them, into continuously compounded zero rates.
/// Below six months the discount factor is 1/(1 + yT). From there, par yields are linear on a half-year grid, and each point prices a bond at par.
/// </summary>
internal static class ParCurve
{
    /// <param name="years">Ascending.</param>
    /// <param name="yields">In percent, one for each tenor.</param>
    /// <returns>Zero rates in percent. One is NaN where the yields imply no positive discount factor.</returns>
    public static double[] ToZeroRates(double[] years, double[] yields)
    {
        double[] grid = [.. Enumerable.Range(1, (int)Math.Ceiling(2 * years[^1])).Select(half => half / 2.0)];
        var zeros = new double[grid.Length];
        var annuity = 0.0;
        for (var i = 0; i < grid.Length; i++)
        {
            var coupon = Interpolate(years, yields, grid[i]) / 200;
            var discount = (1 - (coupon * annuity)) / (1 + coupon);
            annuity += discount;
            zeros[i] = -100 * Math.Log(discount) / grid[i];
        }

        return [.. years.Zip(yields, (time, yield) => time < 0.5 ? BillRate(time, yield) : Interpolate(grid, zeros, time))];
    }

    private static double BillRate(double years, double yield) => 100 * Math.Log(1 + (yield / 100 * years)) / years;

    // Linear, and flat outside.
    private static double Interpolate(double[] times, double[] values, double time)
    {
        var after = Array.FindIndex(times, other => other >= time);
        if (after < 0)
            return values[^1];
        if (after == 0 || times[after] == time)
            return values[after];
        var before = after - 1;
        return values[before] + ((values[after] - values[before]) * (time - times[before]) / (times[after] - times[before]));
    }
}
