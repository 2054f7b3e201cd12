using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Random;

namespace RiskGrid.Analytics.Numerics;

/// <summary>Seeded random streams. A stream is named by a seed and a purpose, so it is the same on whichever silo draws it.</summary>
internal static class RandomStreams
{
    public static RandomSource For(int seed, string purpose, int slice = 0)
    {
        // FNV-1a, because string.GetHashCode differs from one process to the next.
        var hash = 2166136261;
        foreach (var letter in string.Create(CultureInfo.InvariantCulture, $"{seed}/{purpose}/{slice}"))
            hash = (hash ^ letter) * 16777619;
        return new Xoshiro256StarStar((int)hash, threadSafe: false);
    }

    /// <summary>Fills an array, whose length is a multiple of 8, with standard normal numbers, by Box and Muller's transform.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FillNormal(RandomSource random, Span<double> values)
    {
        // TensorPrimitives would do, but the last digit of its sines depends on where the array lies in memory.
        FillUniform(random, values);
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var half = vectors.Length / 2;
        for (var i = 0; i < half; i++)
        {
            var radius = Vector256.Sqrt(-2 * Vector256.Log(Vector256<double>.One - vectors[i]));
            var (sine, cosine) = Vector256.SinCos(2 * Math.PI * vectors[half + i]);
            (vectors[i], vectors[half + i]) = (radius * cosine, radius * sine);
        }
    }

    // Blackman and Vigna's xoshiro256+, four at once and seeded from the stream. One number at a time takes longer than the transform.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillUniform(RandomSource random, Span<double> values)
    {
        Span<Vector256<ulong>> seed = stackalloc Vector256<ulong>[4];
        foreach (ref var word in MemoryMarshal.Cast<Vector256<ulong>, long>(seed))
            word = random.NextFullRangeInt64();
        var (a, b, c, d) = (seed[0], seed[1], seed[2], seed[3]);
        foreach (ref var four in MemoryMarshal.Cast<double, Vector256<double>>(values))
        {
            // The highest 52 bits become the fraction of a number from 1 up to 2.
            four = (((a + d) >>> 12).AsDouble() | Vector256<double>.One) - Vector256<double>.One;
            var shifted = b << 17;
            c ^= a;
            d ^= b;
            b ^= c;
            a ^= d;
            c ^= shifted;
            d = (d << 45) | (d >>> 19);
        }
    }
}
