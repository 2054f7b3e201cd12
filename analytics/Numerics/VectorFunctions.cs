using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// Functions of four doubles at once, good to a few units in the last place. The library's allow for every special value, and so are too long
/// to be inlined. Polynomials are summed as even and odd powers apart, which halves the chain that the processor waits on.
/// </summary>
internal static class VectorFunctions
{
    // Adding 1.5 × 2^52 leaves a number's nearest integer in the low bits.
    private const double Rounder = 6755399441055744;

    // ln 2 in two parts, the first short enough that its multiples are exact.
    private const double Ln2High = 0.693147180369123816490, Ln2Low = 1.90821492927058770002e-10;

    /// <summary>e^x, for x from −700 to 700: 2^n times Taylor's series in x − n ln 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Exp(Vector256<double> x)
    {
        var rounded = Step(x, Vector256.Create(1.4426950408889634), Rounder);
        var n = rounded - Vector256.Create(Rounder);
        var r = Vector256.FusedMultiplyAdd(n, Vector256.Create(-Ln2Low), Vector256.FusedMultiplyAdd(n, Vector256.Create(-Ln2High), x));
        var square = r * r;
        var even = Step(Step(Step(Vector256.Create(1.0 / 479001600), square, 1.0 / 3628800), square, 1.0 / 40320), square, 1.0 / 720);
        var odd = Step(Step(Step(Vector256.Create(1.0 / 39916800), square, 1.0 / 362880), square, 1.0 / 5040), square, 1.0 / 120);
        even = Step(Step(Step(even, square, 1.0 / 24), square, 0.5), square, 1);
        odd = Step(Step(odd, square, 1.0 / 6), square, 1);
        return (Vector256.FusedMultiplyAdd(odd, r, even).AsInt64() + (rounded.AsInt64() << 52)).AsDouble();
    }

    /// <summary>ln x, for a normal x above zero: n ln 2 + 2 artanh((m − 1)/(m + 1)), where x = 2^n m and m is from √½ to √2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Log(Vector256<double> x)
    {
        var exponent = (x * 1.4142135623730951).AsInt64() >>> 52;
        var m = (x.AsInt64() - (exponent << 52) + Vector256<double>.One.AsInt64()).AsDouble();
        var n = (exponent + Vector256.Create(Rounder).AsInt64()).AsDouble() - Vector256.Create(Rounder + 1023);
        var s = (m - Vector256<double>.One) / (m + Vector256<double>.One);
        var square = s * s;
        var fourth = square * square;
        var even = Step(Step(Step(Step(Vector256.Create(2.0 / 17), fourth, 2.0 / 13), fourth, 2.0 / 9), fourth, 2.0 / 5), fourth, 2);
        var odd = Step(Step(Step(Step(Vector256.Create(2.0 / 19), fourth, 2.0 / 15), fourth, 2.0 / 11), fourth, 2.0 / 7), fourth, 2.0 / 3);
        return Vector256.FusedMultiplyAdd(Vector256.FusedMultiplyAdd(odd, square, even), s, n * (Ln2High + Ln2Low));
    }

    /// <summary>sum × by + add: a step of Horner's rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Step(Vector256<double> sum, Vector256<double> by, double add) =>
        Vector256.FusedMultiplyAdd(sum, by, Vector256.Create(add));
}
