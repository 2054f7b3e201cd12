using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Backtesting;

/// <summary>Tests of whether ES is large enough, for records of one length.</summary>
internal sealed class ShortfallTests
{
    private const int Simulations = 5000;
    private const int TailPoints = 1000;
    private const int Bootstraps = 999;

    private readonly double alpha;
    private readonly Lazy<(double Unconditional, double Conditional)> normal, student;

    public ShortfallTests(int days, double alpha)
    {
        this.alpha = alpha;
        normal = new(() => CriticalValues(days, p => Normal.InvCDF(0, 1, p)));
        student = new(() => CriticalValues(days, StudentThreeQuantile));
    }

    /// <summary>Acerbi and Szekely's Z = 1 + Σ h 1(breach)/ES / (nα), or null if some breach has no positive ES.</summary>
    public static double? AcerbiSzekely(IReadOnlyList<DailyForecast> days, double alpha)
    {
        if (days.Any(day => day.Es is null || (day.IsBreach && day.Es <= 0)))
            return null;
        var sum = days.Where(day => day.IsBreach).Sum(day => day.Pnl / day.Es!.Value);
        return 1 + (sum / (days.Count * alpha));
    }

    /// <summary>McNeil and Frey: is the mean of (loss − ES)/ES on breach days above zero? A one-sided bootstrap of its t statistic.</summary>
    public static TestResult? McNeilFrey(double[] residuals)
    {
        if (residuals.Length < 3)
            return null;
        var statistic = TStatistic(residuals, 0);
        if (!double.IsFinite(statistic))
            return null;
        var random = RandomStreams.For(0, "McNeil-Frey");
        var mean = residuals.Average();
        var beyond = Enumerable.Range(0, Bootstraps).Count(_ => TStatistic(random.GetItems(residuals, residuals.Length), mean) >= statistic);
        return new(statistic, (1.0 + beyond) / (1 + Bootstraps));
    }

    public ShortfallBacktest? Test(IReadOnlyList<DailyForecast> days)
    {
        if (AcerbiSzekely(days, alpha) is not { } statistic)
            return null;
        var breaches = days.Where(day => day.IsBreach).ToList();
        var measurable = breaches.FindAll(day => day.Var > 0);
        var conditional = 1 + breaches.Average(day => day.Pnl / day.Es);
        return new(
            new(statistic, normal.Value.Unconditional, student.Value.Unconditional),
            conditional is null ? null : new(conditional.Value, normal.Value.Conditional, student.Value.Conditional),
            McNeilFrey([.. breaches.Select(day => (-day.Pnl / day.Es!.Value) - 1)]),
            ExpectedSeverity: measurable.Average(day => day.Es / day.Var),
            ObservedSeverity: measurable.Average(day => (double?)-day.Pnl / day.Var));
    }

    private static double TStatistic(double[] sample, double origin)
    {
        var (mean, deviation) = Moments.Of(sample);
        return (mean - origin) / deviation * Math.Sqrt(sample.Length);
    }

    // With x = t/√3 = −cot(θ/2), the distribution function of t(3) is (θ − sin θ)/2π.
    private static double StudentThreeQuantile(double probability)
    {
        var theta = Brent.FindRoot(angle => ((angle - Math.Sin(angle)) / (2 * Math.PI * probability)) - 1, 0, 2 * Math.PI, 1e-9, 200);
        return -Math.Sqrt(3) / Math.Tan(theta / 2);
    }

    // Only breach days enter the statistics, so only they are drawn: from evenly spaced quantiles of the tail.
    private (double, double) CriticalValues(int days, Func<double, double> quantile)
    {
        double[] tail = [.. Enumerable.Range(0, TailPoints).Select(i => quantile(alpha * (i + 0.5) / TailPoints))];
        var shortfall = -tail.Average();
        var random = RandomStreams.For(0, "Acerbi-Szekely");
        List<double> unconditional = [], conditional = [];
        for (var i = 0; i < Simulations; i++)
        {
            var breaches = TimingTests.SimulateRecord(random, days, alpha).Length;
            var sum = random.GetItems(tail, breaches).Sum() / shortfall;
            unconditional.Add(1 + (sum / (days * alpha)));
            if (breaches > 0)
                conditional.Add(1 + (sum / breaches));
        }

        return (unconditional.Quantile(TestResult.Level), conditional.DefaultIfEmpty().Quantile(TestResult.Level));
    }
}
