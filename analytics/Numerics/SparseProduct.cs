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
            MultiplyByTile(rows, sums);
            return;
        }

        foreach (var sum in sums)
        {
            int[] picks = [.. sum.Picks];
            double[] weights = [.. sum.Weights];
            Array.Sort(picks, weights);
            Array.Clear(sum.Sum);
            Kernels.AddWeightedRows(Array.ConvertAll(picks, pick => rows[pick]), weights, sum.Sum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyByTile(ReadOnlyMemory<double>[] rows, WeightedSum[] sums)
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
                    AddTurn(ref tile.Start, picks.Rows.Slice(first, count), weights.AsSpan(first, count), ref totals[reader][0]);
                }
            }

            for (var reader = 0; reader < sums.Length; reader++)
                totals.Store(reader, sums[reader].Sum, start);
        }

        ArrayPool<double>.Shared.Return(weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTurn(ref double tile, ReadOnlySpan<int> picks, ReadOnlySpan<double> weights, ref double total)
    {
        ref var weight = ref Kernels.Start(weights, picks.Length);
        Vector256<double> s0 = Vector256.LoadUnsafe(ref total, 0), s1 = Vector256.LoadUnsafe(ref total, 4), s2 = Vector256.LoadUnsafe(ref total, 8);
        Vector256<double> s3 = Vector256.LoadUnsafe(ref total, 12), s4 = Vector256.LoadUnsafe(ref total, 16), s5 = Vector256.LoadUnsafe(ref total, 20);
        Vector256<double> s6 = Vector256.LoadUnsafe(ref total, 24), s7 = Vector256.LoadUnsafe(ref total, 28), s8 = Vector256.LoadUnsafe(ref total, 32);
        Vector256<double> s9 = Vector256.LoadUnsafe(ref total, 36), s10 = Vector256.LoadUnsafe(ref total, 40), s11 = Vector256.LoadUnsafe(ref total, 44);
        for (var i = 0; i < picks.Length; i++)
        {
            ref var row = ref RowTile.Row(ref tile, picks[i]);
            var w = Vector256.Create(Unsafe.Add(ref weight, i));
            s0 = Vector256.FusedMultiplyAdd(w, Vector256.LoadUnsafe(ref row, 0), s0);
            s1 = Vector256.FusedMultiplyAdd(w, Vector256.LoadUnsafe(ref row, 4), s1);
            s2 = Vector256.FusedMultiplyAdd(w, Vector256.LoadUnsafe(ref row, 8), s2);
            s3 = Vector256.FusedMultiplyAdd(w, Vector256.LoadUnsafe(ref row, 12), s3);
            s4 = Vector256.FusedMultiplyAdd(w, Vector256.LoadUnsafe(ref row, 16), s4);
            s5 = Vector256.FusedMultiplyAdd(w, Vector256.LoadUnsafe(ref row, 20), s5);
            s6 = Vector256.FusedMultiplyAdd(w, Vector256.LoadUnsafe(ref row, 24), s6);
            s7 = Vector256.FusedMultiplyAdd(w, Vector256.LoadUnsafe(ref row, 28), s7);
            s8 = Vector256.FusedMultiplyAdd(w, Vector256.LoadUnsafe(ref row, 32), s8);
            s9 = Vector256.FusedMultiplyAdd(w, Vector256.LoadUnsafe(ref row, 36), s9);
            s10 = Vector256.FusedMultiplyAdd(w, Vector256.LoadUnsafe(ref row, 40), s10);
            s11 = Vector256.FusedMultiplyAdd(w, Vector256.LoadUnsafe(ref row, 44), s11);
        }

        s0.StoreUnsafe(ref total, 0);
        s1.StoreUnsafe(ref total, 4);
        s2.StoreUnsafe(ref total, 8);
        s3.StoreUnsafe(ref total, 12);
        s4.StoreUnsafe(ref total, 16);
        s5.StoreUnsafe(ref total, 20);
        s6.StoreUnsafe(ref total, 24);
        s7.StoreUnsafe(ref total, 28);
        s8.StoreUnsafe(ref total, 32);
        s9.StoreUnsafe(ref total, 36);
        s10.StoreUnsafe(ref total, 40);
        s11.StoreUnsafe(ref total, 44);
    }
}
