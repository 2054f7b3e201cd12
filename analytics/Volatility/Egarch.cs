using System.Runtime.Intrinsics;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Volatility;

/// <summary>
/// Nelson's exponential GARCH: ln v(t+1) = ω + β ln v(t) + a (|z| − √(2/π)) + γ z, with z = x(t)/√v(t). The parameters are ω, β, a and γ.
/// </summary>
internal sealed record Egarch : IVarianceRecursion
{
    // Up to here, twelve terms of the exponential's series are good to the last place.
    private const double Small = 0.25;

    private static readonly double MeanSize = Math.Sqrt(2 / Math.PI);

    // With a below zero the recursion amplifies its own errors, and its likelihood has no meaningful maximum.
    public MaximumLikelihood NewFit() => new(
        "EGARCH model",
        constraints:
        [
            new([0, 1, 0, 0], 0), // β ≥ 0
            new([0, -1, 0, 0], -(1 - 1e-6)), // β < 1
            new([0, 0, 1, 0], 0), // a ≥ 0
        ],
        starts: [[0, 0.96, 0.15, -0.06], [0, 0.6, 0.25, 0]]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Filter(double[] parameters, ReadOnlySpan<double> x, Span<double> variance, double[] gradient)
    {
        // Each scale makes way for its variance.
        var scales = variance;
        Scales(parameters, x, scales);
        double beta = parameters[1], size = parameters[2], sign = parameters[3];
        var constant = parameters[0] - (size * MeanSize);
        double log = 0, misfit = 0;

        // Each by ω, β, a and γ.
        Vector256<double> ofLog = default, ofLikelihood = default;
        for (var t = 0; t < x.Length; t++)
        {
            var z = x[t] * scales[t];
            misfit += z * z;
            ofLikelihood = Vector256.FusedMultiplyAdd(ofLog, Vector256.Create(1 - (z * z)), ofLikelihood);

            var news = (size * Math.Abs(z)) + (sign * z);
            ofLog = Vector256.FusedMultiplyAdd(ofLog, Vector256.Create(beta - (news / 2)), Vector256.Create(1, log, Math.Abs(z) - MeanSize, z));
            log = Math.FusedMultiplyAdd(beta, log, constant + news);
        }

        TensorPrimitives.Multiply(scales, scales, variance);
        TensorPrimitives.Divide(1, variance, variance);
        (ofLikelihood / (2 * x.Length)).CopyTo(gradient);

        // The logarithms are taken anew. Where the variance collapses on a run of flat days, their sum is then not finite, and the fit fails.
        return (misfit + Kernels.SumOfLogs(variance[..x.Length])) / (2 * x.Length);
    }

    public void Backpropagate(
        double[] parameters, ReadOnlySpan<double> x, ReadOnlySpan<double> variance, ReadOnlySpan<double> byVariance, double[] byParameters, Span<double> byX)
    {
        double beta = parameters[1], size = parameters[2], sign = parameters[3];
        var logs = x.Length <= 2048 ? stackalloc double[x.Length] : new double[x.Length];
        TensorPrimitives.Log(variance[..x.Length], logs);
        double carried = 0, byOmega = 0, byBeta = 0, bySize = 0, bySign = 0;
        for (var t = x.Length - 1; t >= 0; t--)
        {
            carried += byVariance[t + 1] * variance[t + 1];
            var scale = 1 / Math.Sqrt(variance[t]);
            var z = x[t] * scale;
            byOmega += carried;
            byBeta += carried * logs[t];
            bySize += carried * (Math.Abs(z) - MeanSize);
            bySign += carried * z;
            byX[t] += carried * ((size * Math.Sign(x[t])) + sign) * scale;
            carried *= beta - (((size * Math.Abs(z)) + (sign * z)) / 2);
        }

        byParameters[0] = byOmega;
        byParameters[1] = byBeta;
        byParameters[2] = bySize;
        byParameters[3] = bySign;
    }

    // 1/√v for each day. It is carried on by the change in ½ ln v, whose exponential is quick unless the news is great.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scales(double[] parameters, ReadOnlySpan<double> x, Span<double> scales)
    {
        double pull = parameters[1] - 1, size = parameters[2] / 2, sign = parameters[3] / 2;
        var constant = (parameters[0] / 2) - (size * MeanSize);
        double halfLog = 0, scale = 1;
        scales[0] = scale;
        for (var t = 0; t < x.Length; t++)
        {
            var news = (size * Math.Abs(x[t])) + (sign * x[t]);
            var change = Math.FusedMultiplyAdd(news, scale, Math.FusedMultiplyAdd(pull, halfLog, constant));
            halfLog += change;
            scale = Math.Abs(change) <= Small ? Faded(scale, change) : Exp(-halfLog);
            scales[t + 1] = scale;
        }
    }

    // A call to the library's would cost the loop its registers.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Exp(double y) => Math.Abs(y) < 350 ? VectorFunctions.Exp(Vector256.Create(y))[0] : double.NaN;

    // amount × e^(−y) for a small y, by Taylor's series. Its terms are added in pairs, and those in pairs, so that few wait for one another.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Faded(double amount, double y)
    {
        var square = y * y;
        var fourth = square * square;
        var first = Pair(Pair(1, -1, y), Pair(1.0 / 2, -1.0 / 6, y), square);
        var second = Pair(Pair(1.0 / 24, -1.0 / 120, y), Pair(1.0 / 720, -1.0 / 5040, y), square);
        var third = Pair(Pair(1.0 / 40320, -1.0 / 362880, y), Pair(1.0 / 3628800, -1.0 / 39916800, y), square);
        return Pair(amount * first, Pair(second, third, fourth), amount * fourth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Pair(double low, double high, double power) => Math.FusedMultiplyAdd(high, power, low);
}
