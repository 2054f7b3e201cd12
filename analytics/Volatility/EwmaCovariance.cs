using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Volatility;

/// <summary>
/// RiskMetrics covariance with zero mean: c(t+1) = λ c(t) + (1 − λ) x(t) y(t), started from the mean product of the first 260 changes.
/// </summary>
/// <remarks>
/// History that weighs less than 1e-12 is cut, but only at multiples of <see cref="Epoch"/> days. Between two cuts the recursion has one
/// starting point, so updating yesterday's value gives the very digits of a rebuild.
/// </remarks>
internal static class EwmaCovariance
{
    public const double Decay = 0.94;
    public const int WarmUp = 260;

    /// <summary>History that weighs less is cut.</summary>
    public const double Negligible = 1e-12;

    private const int Epoch = 256;

    private static readonly double[] AgeWeights = [.. Enumerable.Range(0, Memory(Decay)).Reverse().Select(age => Math.Pow(Decay, age))];

    /// <summary>λ^age, ending with today's weight of one.</summary>
    public static ReadOnlySpan<double> Weights => AgeWeights;

    /// <summary>The days after which a weight is negligible.</summary>
    public static int Memory(double decay) => (int)Math.Min(Math.Ceiling(Math.Log(Negligible) / Math.Log(decay)), Limits.Window);

    /// <summary>The first change that the forecast made on a day depends on.</summary>
    public static int FirstDay(int day) => 1 + (Math.Max(day - AgeWeights.Length - WarmUp, 0) / Epoch * Epoch);

    /// <summary>The forecast made at the close of <paramref name="day"/>. The changes are indexed by day.</summary>
    public static double Rebuild(ReadOnlySpan<double> x, ReadOnlySpan<double> y, int day)
    {
        var first = FirstDay(day);
        var start = Kernels.Dot(x.Slice(first, WarmUp), y.Slice(first, WarmUp)) / WarmUp;
        return Update(start, x, y, first + WarmUp - 1, day);
    }

    /// <summary>Carries the forecast made on <paramref name="from"/> forward to <paramref name="day"/>.</summary>
    public static double Update(double covariance, ReadOnlySpan<double> x, ReadOnlySpan<double> y, int from, int day)
    {
        for (var t = from + 1; t <= day; t++)
            covariance = (Decay * covariance) + ((1 - Decay) * (x[t] * y[t]));
        return covariance;
    }
}
