using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>The dot products of a tile's rows with a vector of its width.</summary>
internal static class TileDots
{
    /// <summary>They share each load of a vector. The picks must be a multiple of this.</summary>
    public const int RowsAtOnce = 4;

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

    /// <summary>sums(i) += multiples × row(i) · vector, for each picked row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add<T>(ref double tile, ReadOnlySpan<int> picks, ref double vector, Vector128<double> multiples, Span<Vector128<double>> sums)
        where T : struct, ILanes<T>
    {
        ref var sum = ref Unsafe.As<Vector128<double>, double>(ref MemoryMarshal.GetReference(sums[..picks.Length]));
        var scale = T.Broadcast(multiples);
        for (; picks.Length >= RowsAtOnce; picks = picks[RowsAtOnce..], sum = ref Unsafe.Add(ref sum, 8))
        {
            ref var r0 = ref RowTile.Row(ref tile, picks[0]);
            ref var r1 = ref RowTile.Row(ref tile, picks[1]);
            ref var r2 = ref RowTile.Row(ref tile, picks[2]);
            ref var r3 = ref RowTile.Row(ref tile, picks[3]);
            var v = T.Load(ref vector, 0);
            T a = v * T.Load(ref r0, 0), b = v * T.Load(ref r1, 0), c = v * T.Load(ref r2, 0), d = v * T.Load(ref r3, 0);
            Step(8, ref vector, ref r0, ref r1, ref r2, ref r3, ref a, ref b, ref c, ref d);
            Step(16, ref vector, ref r0, ref r1, ref r2, ref r3, ref a, ref b, ref c, ref d);
            Step(24, ref vector, ref r0, ref r1, ref r2, ref r3, ref a, ref b, ref c, ref d);
            Step(32, ref vector, ref r0, ref r1, ref r2, ref r3, ref a, ref b, ref c, ref d);
            Step(40, ref vector, ref r0, ref r1, ref r2, ref r3, ref a, ref b, ref c, ref d);
            T.MultiplyAdd(T.Totals(T.Fold(a, b), T.Fold(c, d)), scale, T.Load(ref sum, 0)).Store(ref sum, 0);
        }
    }

    // Eight columns of four rows. The compiler would not unroll a loop over them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step<T>(nuint t, ref double vector, ref double r0, ref double r1, ref double r2, ref double r3, ref T a, ref T b, ref T c, ref T d)
        where T : struct, ILanes<T>
    {
        var v = T.Load(ref vector, t);
        a = T.MultiplyAdd(v, ref r0, t, a);
        b = T.MultiplyAdd(v, ref r1, t, b);
        c = T.MultiplyAdd(v, ref r2, t, c);
        d = T.MultiplyAdd(v, ref r3, t, d);
    }
}
