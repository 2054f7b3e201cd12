using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace RiskGrid.Analytics.Numerics;

/// <summary>Asks for the dot products of some rows with two vectors, which are as long as the end of a row that they are to meet.</summary>
/// <param name="Dots">Receives both products of each picked row, in turn.</param>
internal readonly record struct DotsWanted(int[] Picks, ReadOnlyMemory<double> First, ReadOnlyMemory<double> Second, double[] Dots);

/// <summary>
/// The dot products that many want of the same rows. All take their turn at one tile after another, counted from the rows' end.
/// A product's digits don't depend on what is computed beside it.
/// </summary>
internal static class RowDots
{
    // A tile of this many rows stays in a core's own cache, and so do the addresses of their pages.
    internal const int BlockRows = 512;

    public static void Fill(ReadOnlyMemory<double>[] rows, IReadOnlyList<DotsWanted> wanted)
    {
        if (rows.Length > BlockRows)
            FillByBlock(rows, wanted);
        else if (Vector512.IsHardwareAccelerated)
            Fill<WideLanes>(rows, wanted);
        else
            Fill<PortableLanes>(rows, wanted);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Fill<T>(ReadOnlyMemory<double>[] rows, IReadOnlyList<DotsWanted> wanted) where T : struct, ILanes<T>
    {
        if (rows.Length == 0 || wanted.Count == 0)
            return;
        const int width = RowTile<T>.Width;
        using var tile = new RowTile<T>(rows);
        foreach (var one in wanted)
        {
            tile.Check(one.Picks);
            Array.Clear(one.Dots, 0, 2 * one.Picks.Length);
        }

        Span<double> firstSpare = stackalloc double[width], secondSpare = stackalloc double[width];
        for (var (back, longest) = (width, wanted.Max(one => one.First.Length)); back < longest + width; back += width)
        {
            tile.Load(rows[0].Length - back);
            foreach (var (picks, first, second, dots) in wanted)
            {
                if (first.Length - back is not (> -width and var start))
                    continue;
                var u = RowTile<T>.Columns(first.Span, start, firstSpare);
                var v = RowTile<T>.Columns(second.Span, start, secondSpare);
                var paired = T.IsWide ? 0 : picks.Length & ~1;
                AddPairs(tile, picks.AsSpan(0, paired), u, v, dots);
                AddTile(tile, picks.AsSpan(paired), u, v, dots.AsSpan(2 * paired));
            }
        }
    }

    private static void FillByBlock(ReadOnlyMemory<double>[] rows, IReadOnlyList<DotsWanted> wanted)
    {
        foreach (var one in wanted)
            Kernels.CheckPicks(one.Picks, rows.Length);
        for (var first = 0; first < rows.Length; first += BlockRows)
        {
            var parts = wanted.Select(one => Within(one, first)).Where(part => part.Places.Length > 0).ToList();
            Fill(rows[first..Math.Min(first + BlockRows, rows.Length)], parts.ConvertAll(part => part.Wanted));
            foreach (var (part, places, dots) in parts)
            {
                for (var i = 0; i < places.Length; i++)
                    (dots[2 * places[i]], dots[(2 * places[i]) + 1]) = (part.Dots[2 * i], part.Dots[(2 * i) + 1]);
            }
        }
    }

    // What is wanted of the block that starts at a row, with the places of those picks among all, and where all their products go.
    private static (DotsWanted Wanted, int[] Places, double[] Dots) Within(DotsWanted all, int first)
    {
        List<int> places = [], picks = [];
        for (var i = 0; i < all.Picks.Length; i++)
        {
            if ((uint)(all.Picks[i] - first) >= BlockRows)
                continue;
            places.Add(i);
            picks.Add(all.Picks[i] - first);
        }

        return (all with { Picks = [.. picks], Dots = new double[2 * picks.Count] }, [.. places], all.Dots);
    }

    // Both vectors stay in registers, where there are enough, so that each value that is loaded serves two products.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTile<T>(RowTile<T> tile, ReadOnlySpan<int> picks, ReadOnlySpan<double> first, ReadOnlySpan<double> second, Span<double> dots)
        where T : struct, ILanes<T>
    {
        ref var u = ref MemoryMarshal.GetReference(first);
        ref var v = ref MemoryMarshal.GetReference(second);
        T u0 = T.Load(ref u, 0), u1 = T.Load(ref u, 8), u2 = T.Load(ref u, 16), u3 = T.Load(ref u, 24);
        T u4 = T.Load(ref u, 32), u5 = T.Load(ref u, 40), u6 = T.Load(ref u, 48), u7 = T.Load(ref u, 56);
        T v0 = T.Load(ref v, 0), v1 = T.Load(ref v, 8), v2 = T.Load(ref v, 16), v3 = T.Load(ref v, 24);
        T v4 = T.Load(ref v, 32), v5 = T.Load(ref v, 40), v6 = T.Load(ref v, 48), v7 = T.Load(ref v, 56);
        var pairs = MemoryMarshal.Cast<double, Vector128<double>>(dots)[..picks.Length];
        for (var i = 0; i < picks.Length; i++)
        {
            ref var row = ref tile[picks[i]];
            T a = default, b = default;
            Add(T.Load(ref row, 0), u0, v0, ref a, ref b);
            Add(T.Load(ref row, 8), u1, v1, ref a, ref b);
            Add(T.Load(ref row, 16), u2, v2, ref a, ref b);
            Add(T.Load(ref row, 24), u3, v3, ref a, ref b);
            Add(T.Load(ref row, 32), u4, v4, ref a, ref b);
            Add(T.Load(ref row, 40), u5, v5, ref a, ref b);
            Add(T.Load(ref row, 48), u6, v6, ref a, ref b);
            Add(T.Load(ref row, 56), u7, v7, ref a, ref b);
            pairs[i] += Totals(a.Fold(), b.Fold());
        }
    }

    // With too few registers for the vectors, two rows share each load of them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddPairs<T>(RowTile<T> tile, ReadOnlySpan<int> picks, ReadOnlySpan<double> first, ReadOnlySpan<double> second, Span<double> dots)
        where T : struct, ILanes<T>
    {
        ref var u = ref MemoryMarshal.GetReference(first);
        ref var v = ref MemoryMarshal.GetReference(second);
        var fours = MemoryMarshal.Cast<double, Vector256<double>>(dots);
        for (var i = 0; i + 1 < picks.Length; i += 2)
        {
            ref var one = ref tile[picks[i]];
            ref var other = ref tile[picks[i + 1]];
            T a = default, b = default, c = default, d = default;
            for (nuint t = 0; t < RowTile<T>.Width; t += 32)
            {
                AddBoth(ref one, ref other, ref u, ref v, t, ref a, ref b, ref c, ref d);
                AddBoth(ref one, ref other, ref u, ref v, t + 8, ref a, ref b, ref c, ref d);
                AddBoth(ref one, ref other, ref u, ref v, t + 16, ref a, ref b, ref c, ref d);
                AddBoth(ref one, ref other, ref u, ref v, t + 24, ref a, ref b, ref c, ref d);
            }

            fours[i / 2] += Totals(a.Fold(), b.Fold(), c.Fold(), d.Fold());
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddBoth<T>(ref double one, ref double other, ref double u, ref double v, nuint t, ref T a, ref T b, ref T c, ref T d)
        where T : struct, ILanes<T>
    {
        T x = T.Load(ref u, t), y = T.Load(ref v, t);
        Add(T.Load(ref one, t), x, y, ref a, ref b);
        Add(T.Load(ref other, t), x, y, ref c, ref d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Totals(Vector256<double> a, Vector256<double> b, Vector256<double> c, Vector256<double> d) => Avx.IsSupported
        ? Avx.HorizontalAdd(Avx.Permute2x128(a, c, 0x20) + Avx.Permute2x128(a, c, 0x31), Avx.Permute2x128(b, d, 0x20) + Avx.Permute2x128(b, d, 0x31))
        : Vector256.Create(Totals(a, b), Totals(c, d));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(T values, T first, T second, ref T firstSum, ref T secondSum) where T : struct, ILanes<T>
    {
        firstSum = T.MultiplyAdd(values, first, firstSum);
        secondSum = T.MultiplyAdd(values, second, secondSum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Totals(Vector256<double> first, Vector256<double> second)
    {
        Vector128<double> a = first.GetLower() + first.GetUpper(), b = second.GetLower() + second.GetUpper();
        return Vector128.Create(a[0], b[0]) + Vector128.Create(a[1], b[1]);
    }
}
