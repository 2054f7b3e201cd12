using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>sum(t) += Σ weight(i) × row(pick(i), t), for rows that other sums share.</summary>
internal readonly record struct WeightedSum(int[] Picks, double[] Weights, double[] Sum);

/// <summary>
/// A sparse matrix times a dense one: many weighted sums, each of some of the same rows. All take their turn at one tile after another.
/// Each element has the digits that <see cref="Kernels.AddWeightedRows"/> gives it, whichever sums it is made beside.
/// </summary>
internal static class SparseProduct
{
    // The copy costs about as much as reading each row twice. Where the rows are too many for the cache, it waits for memory at each.
    private const int LeastReuse = 3, LeastReuseOfMany = 10, MostInCache = 1024;

    public static void Add(ReadOnlyMemory<double>[] rows, WeightedSum[] sums)
    {
        if (Vector512.IsHardwareAccelerated)
            Add<WideLanes>(rows, sums);
        else
            Add<PortableLanes>(rows, sums);
    }

    internal static void Add<T>(ReadOnlyMemory<double>[] rows, WeightedSum[] sums) where T : struct, ILanes<T>
    {
        var leastReuse = rows.Length > MostInCache ? LeastReuseOfMany : LeastReuse;
        if (rows.Length > 0 && sums.Sum(sum => sum.Picks.Length) >= leastReuse * rows.Length)
        {
            AddByTile<T>(rows, sums);
            return;
        }

        foreach (var (picks, weights, sum) in sums)
            Kernels.AddWeightedRows<T>(Array.ConvertAll(picks, pick => rows[pick]), weights, sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddByTile<T>(ReadOnlyMemory<double>[] rows, WeightedSum[] sums) where T : struct, ILanes<T>
    {
        using var tile = new RowTile<T>(rows);
        foreach (var sum in sums)
            tile.Check(sum.Picks);

        Span<double> last = stackalloc double[RowTile<T>.Width];
        for (var start = 0; start < rows[0].Length; start += last.Length)
        {
            var width = Math.Min(last.Length, rows[0].Length - start);
            tile.Load(start);
            foreach (var (picks, weights, sum) in sums)
            {
                var part = sum.AsSpan(start, width);
                if (width == last.Length)
                {
                    AddTile(tile, picks, weights, part);
                    continue;
                }

                part.CopyTo(last);
                AddTile(tile, picks, weights, last);
                last[..width].CopyTo(part);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTile<T>(RowTile<T> tile, int[] picks, double[] weights, Span<double> sum) where T : struct, ILanes<T>
    {
        ref var weight = ref Kernels.Start(weights, picks.Length);
        for (nuint t = 0; t < RowTile<T>.Width; t += 32)
        {
            ref var total = ref Unsafe.Add(ref MemoryMarshal.GetReference(sum), t);
            T s0 = T.Load(ref total, 0), s1 = T.Load(ref total, 8), s2 = T.Load(ref total, 16), s3 = T.Load(ref total, 24);
            for (var i = 0; i < picks.Length; i++)
            {
                ref var row = ref Unsafe.Add(ref tile[picks[i]], t);
                var w = T.Broadcast(Unsafe.Add(ref weight, i));
                s0 = T.MultiplyAdd(T.Load(ref row, 0), w, s0);
                s1 = T.MultiplyAdd(T.Load(ref row, 8), w, s1);
                s2 = T.MultiplyAdd(T.Load(ref row, 16), w, s2);
                s3 = T.MultiplyAdd(T.Load(ref row, 24), w, s3);
            }

            s0.Store(ref total, 0);
            s1.Store(ref total, 8);
            s2.Store(ref total, 16);
            s3.Store(ref total, 24);
        }
    }
}
