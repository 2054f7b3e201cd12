using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// Functions of several doubles at once, good to a few units in the last place. The library's allow for every special value, and so are too long
/// to be inlined. Polynomials are summed as even and odd powers apart, which halves the chain that the processor waits on.
/// </summary>
internal static class VectorFunctions
{
    /// <summary>Adding 1.5 × 2^52 leaves a number's nearest integer in the low bits.</summary>
    public const double Rounder = 6755399441055744;

    // ln 2 in two parts, the first short enough that its multiples are exact.
    private const double Ln2High = 0.693147180369123816490, Ln2Low = 1.90821492927058770002e-10;

    /// <summary>Turns each x, of any size, into e^x. The library's is many times slower in a process's first seconds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToExponentials(Span<double> values)
    {
        foreach (ref var four in MemoryMarshal.Cast<double, Vector256<double>>(values))
            four = AreBetween(four, -700, 700) ? Exp(four) : Vector256.Exp(four);
        foreach (ref var value in values[(values.Length & ~3)..])
            value = Math.Exp(value);
    }

    /// <summary>The same for ln x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToLogarithms(Span<double> values)
    {
        foreach (ref var four in MemoryMarshal.Cast<double, Vector256<double>>(values))
            four = AreBetween(four, 1e-300, 1e300) ? Log(four) : Vector256.Log(four);
        foreach (ref var value in values[(values.Length & ~3)..])
            value = Math.Log(value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Exp(Vector256<double> x) => Exp(new FourDoubles(x)).Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Log(Vector256<double> x) => Log(new FourDoubles(x)).Value;

    /// <summary>e^x, for x from −700 to 700: 2^n times Taylor's series in x − n ln 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp<T>(T x) where T : unmanaged, IDoubles<T>
    {
        var rounded = Step(x, T.Of(1.4426950408889634), Rounder);
        var n = rounded - T.Of(Rounder);
        var r = T.MultiplyAdd(n, T.Of(-Ln2Low), T.MultiplyAdd(n, T.Of(-Ln2High), x));
        var square = r * r;
        var even = Step(Step(Step(T.Of(1.0 / 479001600), square, 1.0 / 3628800), square, 1.0 / 40320), square, 1.0 / 720);
        var odd = Step(Step(Step(T.Of(1.0 / 39916800), square, 1.0 / 362880), square, 1.0 / 5040), square, 1.0 / 120);
        even = Step(Step(Step(even, square, 1.0 / 24), square, 0.5), square, 1);
        odd = Step(Step(odd, square, 1.0 / 6), square, 1);
        return T.TimesPowerOfTwo(T.MultiplyAdd(odd, r, even), rounded);
    }

    /// <summary>ln x, for a normal x above zero: n ln 2 + 2 artanh((m − 1)/(m + 1)), where x = 2^n m and m is from √½ to √2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Log<T>(T x) where T : unmanaged, IDoubles<T>
    {
        var exponent = T.Exponent(x * T.Of(1.4142135623730951));
        var m = T.OverPowerOfTwo(x, exponent);
        var n = exponent - T.Of(Rounder);
        var s = (m - T.Of(1)) / (m + T.Of(1));
        var square = s * s;
        var fourth = square * square;
        var even = Step(Step(Step(Step(T.Of(2.0 / 17), fourth, 2.0 / 13), fourth, 2.0 / 9), fourth, 2.0 / 5), fourth, 2);
        var odd = Step(Step(Step(Step(T.Of(2.0 / 19), fourth, 2.0 / 15), fourth, 2.0 / 11), fourth, 2.0 / 7), fourth, 2.0 / 3);
        return T.MultiplyAdd(T.MultiplyAdd(odd, square, even), s, n * T.Of(Ln2High + Ln2Low));
    }

    /// <summary>sum × by + add: a step of Horner's rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Step<T>(T sum, T by, double add) where T : unmanaged, IDoubles<T> => T.MultiplyAdd(sum, by, T.Of(add));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreBetween(Vector256<double> x, double low, double high) =>
        Vector256.GreaterThanAll(x, Vector256.Create(low)) && Vector256.LessThanAll(x, Vector256.Create(high));
}
