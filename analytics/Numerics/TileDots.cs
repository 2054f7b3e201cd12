using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// The dot products of a tile's rows with two vectors of its width. Four rows share each load of a vector, and those that are left over
/// get the same digits alone.
/// </summary>
internal static class TileDots
{
    private const int Width = RowTile.Width;

    /// <summary>The k for which k × second comes closest to first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Ratio(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var (product, square) = Kernels.Dot(second, first, second);
        return square > 0 ? product / square : 0;
    }

    /// <summary>Whether no element of first is further than an error from ratio × second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsWithin(ReadOnlySpan<double> first, double ratio, ReadOnlySpan<double> second, double error)
    {
        var u = MemoryMarshal.Cast<double, Vector256<double>>(first);
        var v = MemoryMarshal.Cast<double, Vector256<double>>(second)[..u.Length];
        for (var i = 0; i < u.Length; i++)
        {
            if (!Vector256.LessThanOrEqualAll(Vector256.Abs(u[i] - (v[i] * ratio)), Vector256.Create(error)))
                return false;
        }

        return true;
    }

    /// <summary>sums(i) += (row(i) · first, row(i) · second), for each picked row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddBoth(in RowTile tile, ReadOnlySpan<int> picks, ReadOnlySpan<double> first, ReadOnlySpan<double> second, Span<Vector128<double>> sums)
    {
        ref var start = ref tile.Start;
        ref var u = ref Kernels.Start(first, Width);
        ref var v = ref Kernels.Start(second, Width);
        ref var sum = ref Unsafe.As<Vector128<double>, double>(ref MemoryMarshal.GetReference(sums[..picks.Length]));
        for (; picks.Length >= 4; picks = picks[4..], sum = ref Unsafe.Add(ref sum, 8))
        {
            ref var r0 = ref RowTile.Row(ref start, picks[0]);
            ref var r1 = ref RowTile.Row(ref start, picks[1]);
            ref var r2 = ref RowTile.Row(ref start, picks[2]);
            ref var r3 = ref RowTile.Row(ref start, picks[3]);
            Vector256<double> a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default;
            for (nuint t = 0; t < Width; t += 4)
            {
                Vector256<double> x = Load(ref u, t), y = Load(ref v, t);
                Add(Load(ref r0, t), x, y, ref a0, ref b0);
                Add(Load(ref r1, t), x, y, ref a1, ref b1);
                Add(Load(ref r2, t), x, y, ref a2, ref b2);
                Add(Load(ref r3, t), x, y, ref a3, ref b3);
            }

            (Load(ref sum, 0) + Totals(a0, b0, a1, b1)).StoreUnsafe(ref sum, 0);
            (Load(ref sum, 4) + Totals(a2, b2, a3, b3)).StoreUnsafe(ref sum, 4);
        }

        foreach (var pick in picks)
        {
            ref var row = ref RowTile.Row(ref start, pick);
            Vector256<double> a = default, b = default;
            for (nuint t = 0; t < Width; t += 4)
                Add(Load(ref row, t), Load(ref u, t), Load(ref v, t), ref a, ref b);
            (Vector128.LoadUnsafe(ref sum) + Totals(a, b)).StoreUnsafe(ref sum);
            sum = ref Unsafe.Add(ref sum, 2);
        }
    }

    /// <summary>sums(i) += (ratio, 1) × row(i) · vector, for each picked row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiples(in RowTile tile, ReadOnlySpan<int> picks, double ratio, ReadOnlySpan<double> vector, Span<Vector128<double>> sums)
    {
        ref var start = ref tile.Start;
        ref var v = ref Kernels.Start(vector, Width);
        ref var sum = ref Unsafe.As<Vector128<double>, double>(ref MemoryMarshal.GetReference(sums[..picks.Length]));
        var multiples = Vector256.Create(ratio, 1, ratio, 1);
        for (; picks.Length >= 4; picks = picks[4..], sum = ref Unsafe.Add(ref sum, 8))
        {
            ref var r0 = ref RowTile.Row(ref start, picks[0]);
            ref var r1 = ref RowTile.Row(ref start, picks[1]);
            ref var r2 = ref RowTile.Row(ref start, picks[2]);
            ref var r3 = ref RowTile.Row(ref start, picks[3]);
            Vector256<double> a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default;
            for (nuint t = 0; t < Width; t += 8)
            {
                Vector256<double> x = Load(ref v, t), y = Load(ref v, t + 4);
                AddHalves(ref Unsafe.Add(ref r0, t), x, y, ref a0, ref b0);
                AddHalves(ref Unsafe.Add(ref r1, t), x, y, ref a1, ref b1);
                AddHalves(ref Unsafe.Add(ref r2, t), x, y, ref a2, ref b2);
                AddHalves(ref Unsafe.Add(ref r3, t), x, y, ref a3, ref b3);
            }

            var dots = Totals(a0 + b0, a2 + b2, a1 + b1, a3 + b3);
            Vector256.FusedMultiplyAdd(Vector256.Shuffle(dots, Vector256.Create(0, 0, 2, 2)), multiples, Load(ref sum, 0)).StoreUnsafe(ref sum, 0);
            Vector256.FusedMultiplyAdd(Vector256.Shuffle(dots, Vector256.Create(1, 1, 3, 3)), multiples, Load(ref sum, 4)).StoreUnsafe(ref sum, 4);
        }

        foreach (var pick in picks)
        {
            ref var row = ref RowTile.Row(ref start, pick);
            Vector256<double> a = default, b = default;
            for (nuint t = 0; t < Width; t += 8)
                AddHalves(ref Unsafe.Add(ref row, t), Load(ref v, t), Load(ref v, t + 4), ref a, ref b);
            Vector128.FusedMultiplyAdd(Totals(a + b, a + b), multiples.GetLower(), Vector128.LoadUnsafe(ref sum)).StoreUnsafe(ref sum);
            sum = ref Unsafe.Add(ref sum, 2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(ref double values, nuint offset) => Vector256.LoadUnsafe(ref values, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Vector256<double> values, Vector256<double> x, Vector256<double> y, ref Vector256<double> xSum, ref Vector256<double> ySum)
    {
        xSum = Vector256.FusedMultiplyAdd(values, x, xSum);
        ySum = Vector256.FusedMultiplyAdd(values, y, ySum);
    }

    // Two sums for one product, so that neither waits for the other.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddHalves(ref double row, Vector256<double> x, Vector256<double> y, ref Vector256<double> xSum, ref Vector256<double> ySum)
    {
        xSum = Vector256.FusedMultiplyAdd(x, Load(ref row, 0), xSum);
        ySum = Vector256.FusedMultiplyAdd(y, Load(ref row, 4), ySum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Totals(Vector256<double> a, Vector256<double> b, Vector256<double> c, Vector256<double> d) => Avx.IsSupported
        ? Avx.HorizontalAdd(Avx.Permute2x128(a, c, 0x20) + Avx.Permute2x128(a, c, 0x31), Avx.Permute2x128(b, d, 0x20) + Avx.Permute2x128(b, d, 0x31))
        : Vector256.Create(Totals(a, b), Totals(c, d));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Totals(Vector256<double> first, Vector256<double> second)
    {
        Vector128<double> a = first.GetLower() + first.GetUpper(), b = second.GetLower() + second.GetUpper();
        return Vector128.Create(a[0], b[0]) + Vector128.Create(a[1], b[1]);
    }
}
