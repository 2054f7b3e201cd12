using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>What a flow gains when its discount rate moves, on four scenarios at a time.</summary>
internal static class DiscountKernel
{
    // No shock that is accepted comes near, and sums of such gains stay finite.
    private const double LargestExponent = 200;

    /// <summary>sum(t) += value × (e^(Σ weight × row(t)) − 1), over four rows that are at least as long as the sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddGain(double value, ReadOnlySpan<double> weights, ReadOnlySpan<ReadOnlyMemory<double>> rows, Span<double> sum)
    {
        var sums = MemoryMarshal.Cast<double, Vector256<double>>(sum);
        var a = MemoryMarshal.Cast<double, Vector256<double>>(rows[0].Span)[..sums.Length];
        var b = MemoryMarshal.Cast<double, Vector256<double>>(rows[1].Span)[..sums.Length];
        var c = MemoryMarshal.Cast<double, Vector256<double>>(rows[2].Span)[..sums.Length];
        var d = MemoryMarshal.Cast<double, Vector256<double>>(rows[3].Span)[..sums.Length];
        double wa = weights[0], wb = weights[1], wc = weights[2], wd = weights[3];
        for (var i = 0; i < sums.Length; i++)
            sums[i] += Growth((a[i] * wa) + (b[i] * wb) + ((c[i] * wc) + (d[i] * wd))) * value;
        for (var t = 4 * sums.Length; t < sum.Length; t++)
        {
            var exponent = (rows[0].Span[t] * wa) + (rows[1].Span[t] * wb) + ((rows[2].Span[t] * wc) + (rows[3].Span[t] * wd));
            sum[t] += Growth(Vector256.Create(exponent))[0] * value;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Growth(Vector256<double> exponent) =>
        VectorFunctions.Exp(Vector256.ClampNative(exponent, Vector256.Create(-LargestExponent), Vector256.Create(LargestExponent))) - Vector256<double>.One;
}
