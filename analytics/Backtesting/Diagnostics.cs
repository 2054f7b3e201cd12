using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Backtesting;

/// <summary>Whether a P&amp;L is normal, uncorrelated and of constant variance, which tells what a model has to cope with.</summary>
internal static class Diagnostics
{
    private const int ArchLags = 5;
    private const int FewestDays = 30;

    // With the mean and deviation estimated, Kolmogorov's own distribution doesn't apply (Lilliefors). Stephens's scaling makes the
    // statistic's distribution all but free of the sample's size, so one simulation serves every size.
    private static readonly Lazy<double[]> ScaledDistances = new(() =>
    {
        var random = RandomStreams.For(0, "Lilliefors");
        return [.. Enumerable.Range(0, 1999).Select(_ => Scaled(Distance([.. Normal.Samples(random, 0, 1).Take(100)]), 100))];
    });

    public static PnlDiagnostics Of(double[] pnl)
    {
        var (mean, deviation) = Moments.Of(pnl);
        var (skewness, kurtosis) = Moments.Shape(pnl);
        if (pnl.Length < FewestDays || deviation == 0)
            return new(mean, deviation, skewness, kurtosis, null, null, null, null);

        var distance = Distance(pnl);
        var further = ScaledDistances.Value.Count(other => other >= Scaled(distance, pnl.Length));
        return new(
            mean, deviation, skewness, kurtosis,
            JarqueBera: CoverageTests.ChiSquare(pnl.Length / 6.0 * ((skewness * skewness) + (kurtosis * kurtosis / 4)), 2),
            KolmogorovSmirnov: new(distance, (1.0 + further) / (1 + ScaledDistances.Value.Length)),
            LjungBox: CoverageTests.LjungBox(pnl, CoverageTests.BcpLags)[^1],
            Arch: Arch(Array.ConvertAll(pnl, value => Math.Pow((value - mean) / deviation, 2))));
    }

    private static double Scaled(double distance, int count) => distance * (Math.Sqrt(count) - 0.01 + (0.85 / Math.Sqrt(count)));

    // The largest gap between the sample's distribution function and that of the fitted normal.
    private static double Distance(double[] sample)
    {
        var (mean, deviation) = Moments.Of(sample);
        var fromMidStep = sample.Order().Select((value, i) => Math.Abs(Normal.CDF(mean, deviation, value) - ((i + 0.5) / sample.Length)));
        return fromMidStep.Max() + (0.5 / sample.Length);
    }

    // Engle: n R² from regressing the squares on their own lags.
    private static TestResult Arch(double[] squares)
    {
        var n = squares.Length - ArchLags;
        double[][] columns = [.. Enumerable.Range(0, ArchLags + 1).Select(lag => squares[(ArchLags - lag)..^lag])];
        foreach (var column in columns)
            TensorPrimitives.Subtract(column, column.Average(), column);
        var gram = Matrix<double>.Build.Dense(ArchLags, ArchLags, (i, j) => Kernels.Dot(columns[i + 1], columns[j + 1]));
        var moments = Vector<double>.Build.Dense(ArchLags, i => Kernels.Dot(columns[i + 1], columns[0]));
        var total = Kernels.Dot(columns[0], columns[0]);
        return CoverageTests.ChiSquare(total > 1e-20 ? n * (moments * gram.PseudoInverse() * moments) / total : 0, ArchLags);
    }
}
