using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Backtesting;

/// <summary>
/// Tests of when breaches come. With the few breaches of a VaR backtest their χ² approximations reject a right model far too often,
/// so each p-value is the statistic's rank among 999 simulated records of a right model (Dufour's Monte Carlo test).
/// A record is the ascending list of its breach days, counted from 0.
/// </summary>
internal sealed class TimingTests
{
    private const int Simulations = 999;
    private const int Lags = 4;

    private readonly int days;
    private readonly double alpha;
    private readonly int[][] records;
    private readonly Lazy<double[]> first, between, duration;

    public TimingTests(int days, double alpha)
    {
        this.days = days;
        this.alpha = alpha;
        var random = RandomStreams.For(0, "breaches");
        records = [.. Enumerable.Range(0, Simulations).Select(_ => SimulateRecord(random, days, alpha))];
        first = UnderRightModel(FirstFailure);
        between = UnderRightModel(BetweenFailures);
        duration = UnderRightModel(Duration);
    }

    /// <summary>The days of independent breaches with probability α: their gaps are geometric.</summary>
    public static int[] SimulateRecord(Random random, int days, double alpha)
    {
        double QuietDays() => Math.Floor(Math.Log(1 - random.NextDouble()) / Math.Log(1 - alpha));
        List<int> record = [];
        for (var day = QuietDays(); day < days; day += 1 + QuietDays())
            record.Add((int)day);
        return [.. record];
    }

    /// <summary>Kupiec's time until first failure: the likelihood ratio of the first gap.</summary>
    public TestResult? TimeUntilFirstFailure(int[] record) => Rank(FirstFailure(record), first);

    /// <summary>Haas's time between failures: the sum of that ratio over all gaps.</summary>
    public TestResult? TimeBetweenFailures(int[] record) => Rank(BetweenFailures(record), between);

    /// <summary>Christoffersen and Pelletier: the likelihood ratio of Weibull gaps to memoryless ones, the first and last gap censored.</summary>
    public TestResult? DurationTest(int[] record) => Rank(Duration(record), duration);

    /// <summary>Engle and Manganelli's dynamic quantile: how much of breach − α a constant, VaR and four lagged breaches explain.</summary>
    public TestResult? DynamicQuantile(int[] record, double[] var)
    {
        if (days < 5 * Lags)
            return null;
        var (mean, deviation) = Moments.Of(var.AsSpan(Lags));
        var standard = Array.ConvertAll(var, value => deviation > 0 ? (value - mean) / deviation : 0);
        return Rank(Explained(record, standard), UnderRightModel(other => Explained(other, standard)));
    }

    private static TestResult? Rank(double? statistic, Lazy<double[]> simulated)
    {
        if (statistic is not { } value)
            return null;
        var beyond = simulated.Value.Count(other => other >= value - 1e-9);
        return new(value, (1.0 + beyond) / (1 + simulated.Value.Length));
    }

    private Lazy<double[]> UnderRightModel(Func<int[], double?> statistic) => new(() => [.. records.Select(statistic).OfType<double>()]);

    private static IEnumerable<int> Gaps(int[] record) => record.Select((day, i) => day - (i == 0 ? -1 : record[i - 1]));

    private double GapRatio(int gap) => 2 * (CoverageTests.BestLikelihood(1, gap) - CoverageTests.Likelihood(1, gap, alpha));

    private double? FirstFailure(int[] record) => record.Length == 0 ? null : GapRatio(record[0] + 1);

    private double? BetweenFailures(int[] record) => record.Length == 0 ? null : Gaps(record).Sum(GapRatio);

    // With the scale at its optimum, the log-likelihood of shape b is n ln(n/Σ d^b) + n ln b + (b − 1) Σ ln d − n, where n counts the
    // whole gaps, the last sum is over those, and the first is over all.
    private double? Duration(int[] record)
    {
        if (record.Length < 3)
            return null;
        double[] logs = [.. Gaps(record).Append(days - 1 - record[^1]).Where(gap => gap > 0).Select(gap => Math.Log(gap))];
        var powers = new double[logs.Length];
        var n = record.Length - 1;
        var wholeLogs = logs[1..record.Length].Sum();

        // Σ d^b, which also leaves each d^b in powers.
        double Total(double shape)
        {
            TensorPrimitives.Multiply(logs, shape, powers);
            VectorFunctions.ToExponentials(powers);
            return Kernels.Sum(powers);
        }

        double Slope(double shape) => (n / shape) + wholeLogs - (n / Total(shape) * Kernels.Dot(powers, logs));
        double Likelihood(double shape) => (n * Math.Log(shape / Total(shape))) + ((shape - 1) * wholeLogs);
        var best = Slope(10) > 0 ? 10 : Brent.FindRoot(Slope, 1e-3, 10, 1e-7);
        return Math.Max(2 * (Likelihood(best) - Likelihood(1)), 0);
    }

    // y'X(X'X)⁻¹X'y/(α(1 − α)), where y is breach − α and the columns of X are a constant, the standardised VaR and the lagged breaches.
    // Those are nearly all zero, so X'X and X'y are built from the breach days alone.
    private double? Explained(int[] record, double[] var)
    {
        var rows = days - Lags;
        var gram = Matrix<double>.Build.DenseDiagonal(Lags + 2, 1e-9);
        gram[0, 0] = rows;
        gram[1, 1] = rows - 1;
        var moments = Vector<double>.Build.Dense(Lags + 2);
        moments[0] = -alpha * rows;
        for (var i = 0; i < record.Length; i++)
        {
            if (record[i] >= Lags)
            {
                moments[0]++;
                moments[1] += var[record[i]];
            }

            for (var lag = 1; lag <= Lags; lag++)
            {
                var t = record[i] + lag;
                if (t < Lags || t >= days)
                    continue;
                gram[0, lag + 1]++;
                gram[lag + 1, 0]++;
                gram[1, lag + 1] += var[t];
                gram[lag + 1, 1] += var[t];
                moments[lag + 1] -= alpha;
                for (var j = Math.Max(i - Lags, 0); j < record.Length && record[j] <= t; j++)
                {
                    if (record[j] == t)
                        moments[lag + 1]++;
                    else if (t - record[j] <= Lags)
                        gram[lag + 1, t - record[j] + 1]++;
                }
            }
        }

        return moments * gram.LU().Solve(moments) / (alpha * (1 - alpha));
    }
}
