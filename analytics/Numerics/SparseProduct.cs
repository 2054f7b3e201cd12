using System.Buffers;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>sum(t) = Σ weight(i) × row(pick(i), t), for rows that other sums share. No row is picked twice.</summary>
internal readonly record struct WeightedSum(int[] Picks, double[] Weights, double[] Sum);

/// <summary>
/// A sparse matrix times a dense one: many weighted sums, each of some of the same rows. All take their turn at one tile after another.
/// Each adds its rows in the order of their numbers, with the digits of <see cref="Kernels.AddWeightedRows"/>, whichever sums it is made beside.
/// </summary>
internal static class SparseProduct
{
    // The copy costs about as much as reading each row twice. Where the rows are too many for the cache, it waits for memory at each.
    private const int LeastReuse = 3, LeastReuseOfMany = 10, MostInCache = 1024;

    public static void Multiply(ReadOnlyMemory<double>[] rows, WeightedSum[] sums)
    {
        var leastReuse = rows.Length > MostInCache ? LeastReuseOfMany : LeastReuse;
        if (rows.Length > 0 && sums.Sum(sum => sum.Picks.Length) >= leastReuse * rows.Length)
        {
            if (Vector512.IsHardwareAccelerated)
                MultiplyByTile<WideLanes>(rows, sums);
            else
                MultiplyByTile<PortableLanes>(rows, sums);
            return;
        }

        foreach (var sum in sums)
            MultiplyAlone(rows, sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void MultiplyByTile<T>(ReadOnlyMemory<double>[] rows, WeightedSum[] sums) where T : struct, ILanes<T>
    {
        using var picks = new BlockedPicks(Array.ConvertAll(sums, sum => sum.Picks), rows.Length);
        using var tile = new RowTile(picks.Height);
        using var totals = new RowTile(sums.Length);
        var weights = ArrayPool<double>.Shared.Rent(picks.Count);
        for (var reader = 0; reader < sums.Length; reader++)
            picks.Gather(reader, sums[reader].Weights, weights);

        for (var start = 0; start < rows[0].Length; start += RowTile.Width)
        {
            totals.Clear();
            for (var block = 0; block < picks.Blocks; block++)
            {
                tile.Load(rows.AsSpan(picks.RowsOf(block)), start);
                var next = rows.AsSpan(picks.RowsOf((block + 1) % picks.Blocks));
                var nextStart = block + 1 < picks.Blocks ? start : start + RowTile.Width;
                for (var reader = 0; reader < sums.Length; reader++)
                {
                    if (reader < next.Length)
                        RowTile.Prefetch(next[reader].Span, nextStart);
                    var (first, count) = picks.Turn(block, reader);
                    AddTurn<T>(ref tile.Start, picks.Rows.Slice(first, count), weights.AsSpan(first, count), ref totals[reader][0]);
                }
            }

            for (var reader = 0; reader < sums.Length; reader++)
                totals.Store(reader, sums[reader].Sum, start);
        }

        ArrayPool<double>.Shared.Return(weights);
    }

    private static void MultiplyAlone(ReadOnlyMemory<double>[] rows, WeightedSum sum)
    {
        // For one reader, the entries are its picks in order.
        using var picks = new BlockedPicks([sum.Picks], rows.Length);
        var picked = new ReadOnlyMemory<double>[picks.Count];
        var weights = new double[picks.Count];
        picks.Gather(0, Array.ConvertAll(sum.Picks, pick => rows[pick]), picked);
        picks.Gather(0, sum.Weights, weights);
        Array.Clear(sum.Sum);
        Kernels.AddWeightedRows(picked, weights, sum.Sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTurn<T>(ref double tile, ReadOnlySpan<int> picks, ReadOnlySpan<double> weights, ref double total) where T : struct, ILanes<T>
    {
        ref var weight = ref Kernels.Start(weights, picks.Length);
        T s0 = T.Load(ref total, 0), s1 = T.Load(ref total, 8), s2 = T.Load(ref total, 16);
        T s3 = T.Load(ref total, 24), s4 = T.Load(ref total, 32), s5 = T.Load(ref total, 40);
        for (var i = 0; i < picks.Length; i++)
        {
            ref var row = ref RowTile.Row(ref tile, picks[i]);
            var w = T.Broadcast(Unsafe.Add(ref weight, i));
            s0 = T.MultiplyAdd(w, ref row, 0, s0);
            s1 = T.MultiplyAdd(w, ref row, 8, s1);
            s2 = T.MultiplyAdd(w, ref row, 16, s2);
            s3 = T.MultiplyAdd(w, ref row, 24, s3);
            s4 = T.MultiplyAdd(w, ref row, 32, s4);
            s5 = T.MultiplyAdd(w, ref row, 40, s5);
        }

        s0.Store(ref total, 0);
        s1.Store(ref total, 8);
        s2.Store(ref total, 16);
        s3.Store(ref total, 24);
        s4.Store(ref total, 32);
        s5.Store(ref total, 40);
    }
}
