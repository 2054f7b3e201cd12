using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Backtesting;

/// <summary>Tests of whether one model's daily losses are really lower than another's.</summary>
internal static class ModelComparison
{
    private const int Bootstraps = 999;

    /// <summary>
    /// Diebold and Mariano: the mean difference over its Newey-West standard error with ∛n lags, two-sided. Positive where the first is worse.
    /// </summary>
    public static TestResult DieboldMariano(double[] first, double[] second)
    {
        double[] gaps = [.. first.Zip(second, (a, b) => a - b)];
        var n = gaps.Length;
        var mean = gaps.Average();
        TensorPrimitives.Subtract(gaps, mean, gaps);

        var lags = BlockLength(n);
        var varianceOfSum = Kernels.Dot(gaps, gaps);
        for (var lag = 1; lag <= lags && lag < n; lag++)
        {
            var bartlettWeight = 1 - (lag / (lags + 1.0));
            varianceOfSum += 2 * bartlettWeight * Kernels.Dot(gaps.AsSpan(lag), gaps);
        }

        return CoverageTests.TwoSidedNormal(varianceOfSum > 0 ? mean * n / Math.Sqrt(varianceOfSum) : 0);
    }

    /// <summary>
    /// The model confidence set of Hansen, Lunde and Nason: while the worst model's loss stands out from the set's mean (their T-max statistic,
    /// by a circular block bootstrap), remove it. Returns each model's p-value: the set at level p holds those at or above p.
    /// </summary>
    public static double[] ConfidenceSet(IReadOnlyList<double[]> losses)
    {
        double[] means = [.. losses.Select(loss => loss.Average())];
        var noise = BootstrapErrors(losses, means);
        var pValues = Enumerable.Repeat(1.0, losses.Count).ToArray();
        var set = Enumerable.Range(0, losses.Count).ToList();
        var highest = 0.0;
        while (set.Count > 1)
        {
            var (worst, pValue) = TestWorst(set, means, noise);
            highest = Math.Max(highest, pValue);
            pValues[worst] = highest;
            set.Remove(worst);
        }

        return pValues;
    }

    // For each model and resample, its mean loss there less its mean loss. All models share the resampled days.
    private static double[][] BootstrapErrors(IReadOnlyList<double[]> losses, double[] means)
    {
        var n = losses[0].Length;
        var block = BlockLength(n);
        var random = RandomStreams.For(0, "confidence set");
        int[] BlockStarts() => [.. Enumerable.Range(0, Math.Max(n / block, 1)).Select(_ => random.Next(n))];
        int[][] resamples = [.. Enumerable.Range(0, Bootstraps).Select(_ => BlockStarts())];
        return [.. losses.Select((loss, model) =>
        {
            double[] blockMeans = [.. Enumerable.Range(0, n).Select(start => Enumerable.Range(start, block).Average(t => loss[t % n]))];
            return Array.ConvertAll(resamples, starts => starts.Average(start => blockMeans[start]) - means[model]);
        })];
    }

    // The model whose loss is furthest above the set's mean in standard errors, and the share of resamples in which some model is as far.
    private static (int Model, double PValue) TestWorst(List<int> set, double[] means, double[][] noise)
    {
        double[] common = [.. Enumerable.Range(0, Bootstraps).Select(b => set.Average(m => noise[m][b]))];
        var errors = set.ToDictionary(m => m, m => Math.Sqrt(noise[m].Zip(common, (own, all) => (own - all) * (own - all)).Average()));
        double T(int m, double gap) => errors[m] > 1e-12 * Math.Abs(means[m]) ? gap / errors[m] : 0;

        var mean = set.Average(m => means[m]);
        var worst = set.MaxBy(m => T(m, means[m] - mean));
        var statistic = T(worst, means[worst] - mean);
        var beyond = Enumerable.Range(0, Bootstraps).Count(b => set.Max(m => T(m, noise[m][b] - common[b])) >= statistic);
        return (worst, (1.0 + beyond) / (1 + Bootstraps));
    }

    private static int BlockLength(int days) => Math.Max((int)Math.Cbrt(days), 1);
}
