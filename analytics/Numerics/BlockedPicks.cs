using System.Buffers;
using System.Numerics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// The rows that several readers pick, as one list of entries: block of rows by block, within a block reader by reader, and then ascending.
/// A kernel can then keep one block in the processor's cache while every reader takes its turn.
/// </summary>
internal readonly ref struct BlockedPicks
{
    // A tile of the first fits a core's fastest cache, and one of the second the next. A turn must have a few rows to be worth its start.
    private const int ShortBlock = 64, TallBlock = 512, FewestInTurn = 6;

    private const int WordBits = 64;

    private readonly int readers, rowCount;
    private readonly int[] starts, rows;

    // Each entry's place among its reader's picks.
    private readonly int[] places;

    /// <param name="picks">For each reader, some of so many rows, none of them twice.</param>
    /// <param name="multiple">Each turn is filled up to a multiple of this, by repeating its last entry.</param>
    public BlockedPicks(int[][] picks, int rowCount, int multiple = 1)
    {
        this.rowCount = rowCount;
        readers = picks.Length;
        Height = (long)picks.Sum(picked => picked.Length) * ShortBlock >= (long)FewestInTurn * readers * rowCount ? ShortBlock : TallBlock;
        Blocks = (rowCount + Height - 1) / Height;
        starts = new int[(Blocks * readers) + 1];
        FindStarts(picks, multiple);
        rows = ArrayPool<int>.Shared.Rent(Count);
        places = ArrayPool<int>.Shared.Rent(Count);

        // A bit for each picked row puts them in order without a sort.
        var isPicked = new ulong[(rowCount + WordBits - 1) / WordBits];
        var placeOf = new int[rowCount];
        for (var reader = 0; reader < readers; reader++)
        {
            Mark(picks[reader], isPicked, placeOf);
            Enter(reader, isPicked, placeOf);
        }
    }

    /// <summary>The rows in a whole block.</summary>
    public int Height { get; }

    public int Blocks { get; }

    public int Count => starts[^1];

    /// <summary>Each entry's row within its block.</summary>
    public ReadOnlySpan<int> Rows => rows.AsSpan(0, Count);

    public Range RowsOf(int block) => (block * Height)..Math.Min((block + 1) * Height, rowCount);

    /// <summary>A reader's entries in a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int First, int Count) Turn(int block, int reader)
    {
        var turn = (block * readers) + reader;
        return (starts[turn], starts[turn + 1] - starts[turn]);
    }

    /// <summary>Copies a reader's values, one for each of its picks, to its entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather<T>(int reader, T[] byPick, T[] byEntry)
    {
        for (var turn = reader; turn < Blocks * readers; turn += readers)
        {
            for (var entry = starts[turn]; entry < starts[turn + 1]; entry++)
                byEntry[entry] = byPick[places[entry]];
        }
    }

    /// <summary>The other way round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter<T>(int reader, T[] byEntry, Span<T> byPick)
    {
        for (var turn = reader; turn < Blocks * readers; turn += readers)
        {
            for (var entry = starts[turn]; entry < starts[turn + 1]; entry++)
                byPick[places[entry]] = byEntry[entry];
        }
    }

    public void Dispose()
    {
        ArrayPool<int>.Shared.Return(rows);
        ArrayPool<int>.Shared.Return(places);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Mark(int[] picks, ulong[] isPicked, int[] placeOf)
    {
        Array.Clear(isPicked);
        for (var place = 0; place < picks.Length; place++)
        {
            var (word, bit) = Math.DivRem((uint)picks[place], WordBits);
            if ((isPicked[word] & (1ul << (int)bit)) != 0)
                throw new ArgumentException("A row is picked twice.", nameof(picks));
            isPicked[word] |= 1ul << (int)bit;
            placeOf[picks[place]] = place;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindStarts(int[][] picks, int multiple)
    {
        var toBlock = BitOperations.Log2((uint)Height);
        for (var reader = 0; reader < readers; reader++)
        {
            if (picks[reader].Length > 0 && (rowCount == 0 || picks[reader].AsSpan().ContainsAnyExceptInRange(0, rowCount - 1)))
                throw new ArgumentException("A row that is not there is picked.", nameof(picks));
            foreach (var pick in picks[reader])
                starts[((pick >> toBlock) * readers) + reader + 1]++;
        }

        for (var turn = 1; turn < starts.Length; turn++)
            starts[turn] = starts[turn - 1] + ((starts[turn] + multiple - 1) / multiple * multiple);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Enter(int reader, ulong[] isPicked, int[] placeOf)
    {
        for (var block = 0; block < Blocks; block++)
        {
            var (entry, count) = Turn(block, reader);
            var end = entry + count;
            var top = block * Height;
            for (var first = top; first < Math.Min(top + Height, rowCount); first += WordBits)
            {
                for (var bits = isPicked[first / WordBits]; bits != 0; bits &= bits - 1)
                {
                    var row = first + BitOperations.TrailingZeroCount(bits);
                    rows[entry] = row - top;
                    places[entry++] = placeOf[row];
                }
            }

            for (; entry < end; entry++)
                (rows[entry], places[entry]) = (rows[entry - 1], places[entry - 1]);
        }
    }
}
