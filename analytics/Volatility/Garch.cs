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
    public void Filter(double[] parameters, ReadOnlySpan<double> x, Span<double> variance)
    {
        double omega = parameters[0], beta = parameters[1], gain = parameters[2], loss = parameters[^1];
        var v = 1.0;
        variance[0] = v;
        for (var t = 0; t < x.Length; t++)
        {
            // Half of x ± |x| picks the side without a branch, which the processor could not predict.
            var up = (x[t] + Math.Abs(x[t])) / 2;
            var down = (x[t] - Math.Abs(x[t])) / 2;
            v = Math.FusedMultiplyAdd(beta, v, omega + (gain * up * up) + (loss * down * down));
            variance[t + 1] = v;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backpropagate(
        double[] parameters, ReadOnlySpan<double> x, ReadOnlySpan<double> variance, ReadOnlySpan<double> byVariance, double[] byParameters, Span<double> byX)
    {
        double beta = parameters[1], gain = parameters[2], loss = parameters[^1];
        double carried = 0, byOmega = 0, byBeta = 0, byGain = 0, byLoss = 0;
        for (var t = x.Length - 1; t >= 0; t--)
        {
            carried = Math.FusedMultiplyAdd(beta, carried, byVariance[t + 1]);
            var up = (x[t] + Math.Abs(x[t])) / 2;
            var down = (x[t] - Math.Abs(x[t])) / 2;
            byOmega += carried;
            byBeta += carried * variance[t];
            byGain += carried * up * up;
            byLoss += carried * down * down;
            if (!byX.IsEmpty)
                byX[t] += 2 * carried * ((gain * up) + (loss * down));
        }

        byParameters[0] = byOmega;
        byParameters[1] = byBeta;
        byParameters[2] = Asymmetric ? byGain : byGain + byLoss;
        if (Asymmetric)
            byParameters[3] = byLoss;
    }
}
