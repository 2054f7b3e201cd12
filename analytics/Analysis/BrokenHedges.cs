using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Analysis;

/// <summary>
/// Finds P&amp;L that comes from holidays and not from the market. When one side of a hedge has no close and the other has, the hedge seems to fail
/// on that day, and again on the next, when the first side catches up.
/// </summary>
internal static class BrokenHedges
{
    // Of a portfolio's gross exposure to prices, the least that must stand still on one side, and move on the other.
    private const double MaterialShare = 1.0 / 3;

    /// <summary>A warning if the quantile rests on such a day, or such days make most of the P&amp;L's variance. Otherwise null.</summary>
    public static string? Warning(string portfolio, Holdings holdings, MarketHistory days, double[] pnl, ScenarioWeight[] behindQuantile)
    {
        if (!days.Book.HasFilledPrices)
            return null;
        var broken = Days(holdings, days);
        if (broken.Count == 0)
            return null;

        bool IsAffected(int scenario) => broken.Contains(days.Start + scenario) || broken.Contains(days.Start + scenario - 1);
        var affected = Enumerable.Range(0, pnl.Length).Where(IsAffected).Sum(scenario => pnl[scenario] * pnl[scenario]);
        var quantile = behindQuantile.OrderByDescending(day => day.Weight).Select(day => day.Scenario).FirstOrDefault(IsAffected, -1);
        if (quantile < 0 && affected <= Kernels.Dot(pnl, pnl) / 2)
            return null;
        var effect = quantile >= 0
            ? $"Its quantile rests on {days.DateOf(quantile):O}, which is such a day or follows one"
            : "Most of its P&L comes from those days";
        return $"{portfolio} is hedged across holidays: on {broken.Count:N0} of its {pnl.Length:N0} days one side was filled with its last close while the "
            + $"other moved. {effect}, so its VaR is overstated. To use only the days that all its series share, pass --calendar shared.";
    }

    private static HashSet<int> Days(Holdings holdings, MarketHistory days)
    {
        // The net exposure that stands still on each day.
        var still = new Dictionary<int, double>();
        double gross = 0, net = 0;
        foreach (var (factor, exposure) in holdings.Factors.Zip(holdings.Exposures))
        {
            if (factor.Kind != SeriesKind.Price)
                continue;
            gross += Math.Abs(exposure);
            net += exposure;
            foreach (var day in days[factor].FilledDays)
            {
                if (day >= days.Start && day < days.End)
                    still[day] = still.GetValueOrDefault(day) + exposure;
            }
        }

        bool IsBroken(double standing) => standing * (net - standing) < 0 && Math.Min(Math.Abs(standing), Math.Abs(net - standing)) >= MaterialShare * gross;
        return [.. still.Where(day => IsBroken(day.Value)).Select(day => day.Key)];
    }
}
