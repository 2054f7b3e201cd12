using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Volatility;

/// <summary>
/// Nelson's exponential GARCH: ln v(t+1) = ω + β ln v(t) + a (|z| − √(2/π)) + γ z, with z = x(t)/√v(t). The parameters are ω, β, a and γ.
/// </summary>
internal sealed record Egarch : IVarianceRecursion
{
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

    public void Filter(double[] parameters, ReadOnlySpan<double> x, Span<double> variance)
    {
        double omega = parameters[0], beta = parameters[1], size = parameters[2], sign = parameters[3];
        var log = 0.0;
        variance[0] = log;
        for (var t = 0; t < x.Length; t++)
        {
            var news = (size * Math.Abs(x[t])) + (sign * x[t]);
            log = omega - (size * MeanSize) + (beta * log) + (news * Math.Exp(-log / 2));
            variance[t + 1] = log;
        }

        TensorPrimitives.Exp(variance, variance);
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
            if (!byX.IsEmpty)
                byX[t] += carried * ((size * Math.Sign(x[t])) + sign) * scale;
            carried *= beta - (((size * Math.Abs(z)) + (sign * z)) / 2);
        }

        byParameters[0] = byOmega;
        byParameters[1] = byBeta;
        byParameters[2] = bySize;
        byParameters[3] = bySign;
    }
}
