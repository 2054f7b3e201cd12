using System.Runtime.Intrinsics;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Volatility;

/// <summary>
/// Bollerslev's GARCH: v(t+1) = ω + a x(t)² + β v(t). In the asymmetric form of Glosten, Jagannathan and Runkle, a loss has its own a.
/// The parameters are ω, β, a and, if asymmetric, the a of a loss.
/// </summary>
internal sealed record Garch(bool Asymmetric) : IVarianceRecursion
{
    private const double MostPersistence = 1 - 1e-6;
    private const double LeastConstant = 1e-8;

    private static readonly LinearConstraint[] SymmetricConstraints =
    [
        new([1, 0, 0], LeastConstant), // ω > 0
        new([0, 1, 0], 0), // β ≥ 0
        new([0, 0, 1], 0), // a ≥ 0
        new([0, -1, -1], -MostPersistence), // β + a < 1
    ];

    private static readonly LinearConstraint[] AsymmetricConstraints =
    [
        new([1, 0, 0, 0], LeastConstant), // ω > 0
        new([0, 1, 0, 0], 0), // β ≥ 0
        new([0, 0, 1, 0], 0), // a of a gain ≥ 0
        new([0, 0, 0, 1], 0), // a of a loss ≥ 0
        new([0, -1, -0.5, -0.5], -MostPersistence), // β + their mean < 1
    ];

    public MaximumLikelihood NewFit() => Asymmetric
        ? new("GJR-GARCH model", AsymmetricConstraints, starts: [[0.03, 0.89, 0.04, 0.12], [0.4, 0.45, 0.15, 0.15]])
        : new("GARCH model", SymmetricConstraints, starts: [[0.03, 0.89, 0.08], [0.4, 0.45, 0.15]]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Filter(double[] parameters, ReadOnlySpan<double> x, Span<double> variance, double[] gradient)
    {
        double omega = parameters[0], beta = parameters[1], gain = parameters[2], loss = parameters[^1];
        double v = 1, misfit = 0;

        // Each by ω, β, the a of a gain and the a of a loss.
        Vector256<double> ofVariance = default, ofLikelihood = default;
        for (var t = 0; t < x.Length; t++)
        {
            variance[t] = v;
            var inverse = 1 / v;
            var zSquared = x[t] * x[t] * inverse;
            misfit += zSquared;
            ofLikelihood = Vector256.FusedMultiplyAdd(ofVariance, Vector256.Create((1 - zSquared) * inverse), ofLikelihood);

            var sides = Sides(x[t]);
            var squares = sides * sides;
            ofVariance = Vector256.FusedMultiplyAdd(ofVariance, Vector256.Create(beta), Vector256.Create(Vector128.Create(1, v), squares));
            v = Math.FusedMultiplyAdd(beta, v, Math.FusedMultiplyAdd(gain, squares[0], Math.FusedMultiplyAdd(loss, squares[1], omega)));
        }

        variance[x.Length] = v;
        Set(gradient, ofLikelihood / (2 * x.Length));
        return (misfit + Kernels.SumOfLogs(variance[..x.Length])) / (2 * x.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backpropagate(
        double[] parameters, ReadOnlySpan<double> x, ReadOnlySpan<double> variance, ReadOnlySpan<double> byVariance, double[] byParameters, Span<double> byX)
    {
        double beta = parameters[1], gain = parameters[2], loss = parameters[^1];
        var carried = 0.0;
        var sums = Vector256<double>.Zero;
        for (var t = x.Length - 1; t >= 0; t--)
        {
            carried = Math.FusedMultiplyAdd(beta, carried, byVariance[t + 1]);
            var sides = Sides(x[t]);
            sums += Vector256.Create(Vector128.Create(1, variance[t]), sides * sides) * carried;
            byX[t] += 2 * carried * ((gain * sides[0]) - (loss * sides[1]));
        }

        Set(byParameters, sums);
    }

    // The size of a gain and of a loss, one of which is zero. It has no branch, which the processor could not predict.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Sides(double x) => Vector128.MaxNative(Vector128.Create(x) * Vector128.Create(1.0, -1), Vector128<double>.Zero);

    // In the symmetric form, one a serves both sides.
    private void Set(double[] byParameters, Vector256<double> bySides)
    {
        byParameters[0] = bySides[0];
        byParameters[1] = bySides[1];
        byParameters[2] = Asymmetric ? bySides[2] : bySides[2] + bySides[3];
        if (Asymmetric)
            byParameters[3] = bySides[3];
    }
}
