using System.Buffers;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// The dot products of the same rows with many readers' pairs of vectors. All take their turn at one tile after another.
/// A product's digits don't depend on what is computed beside it.
/// </summary>
/// <remarks>
/// The vectors are the gradients of VaR and ES. A filter forgets, so they die away into the past, and between two breaches both at the
/// same rate. So the first tiles need no product, and in most others one serves both.
/// </remarks>
/// <param name="mostReaders">How many may be added.</param>
/// <param name="negligible">The share of a vector's length below which an element counts for nothing.</param>
internal sealed class RowDots(ReadOnlyMemory<double>[] rows, int mostReaders, double negligible)
{
    // Each block of rows goes through so many tiles before the next. The readers' vectors for those stay in a core's second cache meanwhile.
    private const int TilesInBand = 2;

    private readonly int tiles = rows.Length == 0 ? 0 : (rows[0].Length + RowTile.Width - 1) / RowTile.Width;
    private readonly List<(int[] Picks, double[] Dots)> readers = [];

    // By tile, then by reader, which is the order in which they are read. Both are made for the first reader.
    private RowTile vectors;
    private (Products Products, double Ratio)[] needs = [];

    private enum Products
    {
        None,
        One,
        Both,
    }

    /// <summary>Asks for the products of some rows, none of them twice, with two vectors as long as a row. Those are copied.</summary>
    /// <param name="dots">Receives both products of each picked row, in turn.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int[] picks, ReadOnlySpan<double> first, ReadOnlySpan<double> second, double[] dots)
    {
        if (picks.Length == 0)
            return;
        if (readers.Count == 0)
        {
            vectors = new(2 * tiles * mostReaders);
            needs = new (Products, double)[tiles * mostReaders];
        }

        var firstError = negligible * Math.Sqrt(Kernels.Dot(first, first));
        var secondError = negligible * Math.Sqrt(Kernels.Dot(second, second));
        Span<double> firstSpare = stackalloc double[RowTile.Width], secondSpare = stackalloc double[RowTile.Width];
        for (var tile = 0; tile < tiles; tile++)
        {
            var u = RowTile.Columns(first, StartOf(tile), firstSpare);
            var v = RowTile.Columns(second, StartOf(tile), secondSpare);
            if (TileDots.IsWithin(u, 0, u, firstError) && TileDots.IsWithin(v, 0, v, secondError))
                continue;

            var slot = (tile * mostReaders) + readers.Count;
            var ratio = TileDots.Ratio(u, v);
            var isMultiple = TileDots.IsWithin(u, ratio, v, firstError);
            needs[slot] = isMultiple ? (Products.One, ratio) : (Products.Both, 0);
            vectors.Load(Second(slot), v);
            if (!isMultiple)
                vectors.Load(slot, u);
        }

        readers.Add((picks, dots));
    }

    /// <summary>Writes all that was asked for. It is called once, last.</summary>
    public void Fill()
    {
        if (Vector512.IsHardwareAccelerated)
            Fill<WideLanes>();
        else
            Fill<PortableLanes>();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Fill<T>() where T : struct, ILanes<T>
    {
        if (readers.Count == 0)
            return;
        using var picks = new BlockedPicks([.. readers.Select(reader => reader.Picks)], rows.Length, TileDots.RowsAtOnce);
        using var part = new RowTile(picks.Height);
        var sums = ArrayPool<Vector128<double>>.Shared.Rent(picks.Count);
        Array.Clear(sums, 0, picks.Count);
        var firstSlot = Array.FindIndex(needs, need => need.Products != Products.None);
        var firstTile = firstSlot < 0 ? tiles : firstSlot / mostReaders;
        var steps = Steps(firstTile, picks.Blocks);
        foreach (var (i, (block, tile)) in steps.Index())
        {
            part.Load(rows.AsSpan(picks.RowsOf(block)), StartOf(tile));
            TakeTurns<T>(steps[i], steps[(i + 1) % steps.Count], part, picks, sums);
        }

        for (var reader = 0; reader < readers.Count; reader++)
            picks.Scatter(reader, sums, MemoryMarshal.Cast<double, Vector128<double>>(readers[reader].Dots.AsSpan()));
        ArrayPool<Vector128<double>>.Shared.Return(sums);
        vectors.Dispose();
    }

    private static int StartOf(int tile) => tile * RowTile.Width;

    // A first vector lies in the row of its slot, and the second ones follow them all.
    private int Second(int slot) => needs.Length + slot;

    private List<(int Block, int Tile)> Steps(int firstTile, int blocks) => [..
        from band in Enumerable.Range(firstTile, tiles - firstTile).Chunk(TilesInBand)
        from block in Enumerable.Range(0, blocks)
        from tile in band
        select (block, tile)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeTurns<T>((int Block, int Tile) step, (int Block, int Tile) next, in RowTile part, in BlockedPicks picks, Vector128<double>[] sums)
        where T : struct, ILanes<T>
    {
        var coming = rows.AsSpan(picks.RowsOf(next.Block));
        for (var reader = 0; reader < readers.Count; reader++)
        {
            if (reader < coming.Length)
                RowTile.Prefetch(coming[reader].Span, StartOf(next.Tile));
            var slot = (step.Tile * mostReaders) + reader;
            var (products, ratio) = needs[slot];
            var (first, count) = picks.Turn(step.Block, reader);
            var picked = picks.Rows.Slice(first, count);
            if (products != Products.None)
                TileDots.Add<T>(ref part.Start, picked, ref vectors[Second(slot)][0], Vector128.Create(ratio, 1), sums.AsSpan(first, count));
            if (products == Products.Both)
                TileDots.Add<T>(ref part.Start, picked, ref vectors[slot][0], Vector128.Create(1.0, 0), sums.AsSpan(first, count));
        }
    }
}
