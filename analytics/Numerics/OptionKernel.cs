using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>Black's formula on eight scenarios at a time. It gives the same digits on every processor.</summary>
internal static class OptionKernel
{
    // The normal distribution is within 1e-18 of 0 or 1 beyond this.
    private const double FarTail = 9;

    /// <summary>value = φ (F N(φ d1) − K N(φ d2)), with d1 = ln(F/K)/w + w/2 and d2 = d1 − w.</summary>
    /// <param name="sign">φ: 1 for a call and −1 for a put.</param>
    /// <param name="forwards">F, the present value of the underlying.</param>
    /// <param name="strikes">K, the present value of the strike.</param>
    /// <param name="widths">w = σ√T.</param>
    /// <param name="values">As long as the others, which is a multiple of eight.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Black(int sign, ReadOnlySpan<double> forwards, ReadOnlySpan<double> strikes, ReadOnlySpan<double> widths, Span<double> values)
    {
        var results = MemoryMarshal.Cast<double, Vector512<double>>(values);
        var f = MemoryMarshal.Cast<double, Vector512<double>>(forwards)[..results.Length];
        var k = MemoryMarshal.Cast<double, Vector512<double>>(strikes)[..results.Length];
        var w = MemoryMarshal.Cast<double, Vector512<double>>(widths)[..results.Length];

        // Three short loops let the processor work on several vectors at once, where one long chain would not.
        for (var i = 0; i < results.Length; i++)
            results[i] = ((Vector512.Log(f[i] / k[i]) / w[i]) + (w[i] * 0.5)) * sign;
        Span<Vector512<double>> densities = stackalloc Vector512<double>[results.Length];
        for (var i = 0; i < results.Length; i++)
            densities[i] = f[i] * Vector512.Exp(Vector512.MaxNative(results[i] * results[i] * -0.5, Vector512.Create(-700.0)));

        // F e^(−d1²/2) = K e^(−d2²/2), so one exponential serves both tails.
        for (var i = 0; i < results.Length; i++)
        {
            var d1 = results[i];
            var d2 = d1 - (w[i] * sign);
            results[i] = (TimesNormal(f[i], d1, densities[i]) - TimesNormal(k[i], d2, densities[i])) * sign;
        }
    }

    // a N(d), given a e^(−d²/2).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> TimesNormal(Vector512<double> amount, Vector512<double> d, Vector512<double> density)
    {
        var tail = density * ScaledTail(Vector512.MinNative(Vector512.Abs(d), Vector512.Create(FarTail)));
        return Vector512.ConditionalSelect(Vector512.LessThan(d, Vector512<double>.Zero), tail, amount - tail);
    }

    // N(−x) e^(x²/2) for x from 0 to 9: a Chebyshev fit in t = (19x/9 − 5)/(x + 5), good to 1e-17. Even and odd powers are summed apart.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> ScaledTail(Vector512<double> x)
    {
        var t = Step(x, Vector512.Create(19.0 / 9), -5) / (x + Vector512.Create(5.0));
        var square = t * t;
        var odd = Step(Vector512.Create(1.727233463157502e-11), square, -3.998890562635669e-10);
        var even = Step(Vector512.Create(2.180709826619311e-11), square, -7.018491929640721e-10);
        odd = Step(Step(Step(odd, square, 8.394668241469483e-09), square, -2.0284172586194106e-07), square, 5.344255564842893e-06);
        even = Step(Step(Step(even, square, 1.3892123470231182e-08), square, -6.364503812246016e-08), square, -1.4821982994763425e-05);
        odd = Step(Step(odd, square, -9.470065401009316e-05), square, -0.005407565793292881);
        even = Step(Step(even, square, 0.0010596635465191025), square, 0.018921225999123856);
        odd = Step(Step(odd, square, -0.05013270205499509), square, -0.17247078648815903);
        even = Step(Step(even, square, 0.10435487521953356), square, 0.14757850208620837);
        return Vector512.FusedMultiplyAdd(odd, t, even);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Step(Vector512<double> sum, Vector512<double> by, double add) =>
        Vector512.FusedMultiplyAdd(sum, by, Vector512.Create(add));
}
