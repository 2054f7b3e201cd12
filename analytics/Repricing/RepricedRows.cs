using System.Buffers;

namespace RiskGrid.Analytics.Repricing;

/// <summary>
/// What instruments make beyond their exposures in some scenarios. Each is one more row beside the factors' changes. Rows are kept up to a
/// number of bytes, and beyond that are made anew for each use. Safe to share between threads.
/// </summary>
/// <remarks>Fresh memory costs more than repricing does, so rows lie in pooled arrays, and are read only under a <see cref="Lease"/>.</remarks>
internal sealed class RepricedRows(Scenarios scenarios)
{
    private const int SmallestSlab = 1 << 13, LargestSlab = 1 << 19;

    private readonly Lock gate = new();
    private readonly List<double[]> slabs = [];
    private Memory<double> free;

    // By the instrument's place in the book. An entry is written once, its repricer last.
    private (Repricer? Repricer, ReadOnlyMemory<double> Row)[] kept = [];
    private int leases;

    /// <summary>Zero keeps nothing, which suits scenarios that are used once.</summary>
    public long MostBytes { get; set; }

    public long Bytes { get; private set; }

    public bool IsFull => Bytes + RowBytes > MostBytes;

    private long RowBytes => (long)scenarios.Count * sizeof(double);

    public Lease Borrow()
    {
        lock (gate)
            leases++;
        return new(this);
    }

    /// <summary>Keeps no more rows. Their memory goes back to the pool when the last lease has ended.</summary>
    public void Release()
    {
        using var last = Borrow();
        lock (gate)
            MostBytes = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryFind(int place, Repricer repricer, out ReadOnlyMemory<double> row)
    {
        var entries = kept;
        var isKept = place < entries.Length && Volatile.Read(ref entries[place].Repricer) == repricer;
        row = isKept ? entries[place].Row : default;
        return isKept;
    }

    private ReadOnlyMemory<double> Make(int place, Repricer repricer)
    {
        if (!IsFull && MakeToKeep(place, repricer) is { } made)
            return made;
        var row = GC.AllocateUninitializedArray<double>(scenarios.Count);
        repricer.Remainder(scenarios, row);
        return row;
    }

    // Whoever wants the row meanwhile waits for it. Null if there is no room.
    private ReadOnlyMemory<double>? MakeToKeep(int place, Repricer repricer)
    {
        lock (repricer)
        {
            if (TryFind(place, repricer, out var known))
                return known;
            if (Reserve() is not { } room)
                return null;
            repricer.Remainder(scenarios, room.Span);
            Enter(place, repricer, room);
            return room;
        }
    }

    private Memory<double>? Reserve()
    {
        lock (gate)
        {
            if (IsFull)
                return null;
            if (free.Length < scenarios.Count)
            {
                var length = (int)Math.Clamp(Bytes / sizeof(double), SmallestSlab, LargestSlab);
                slabs.Add(ArrayPool<double>.Shared.Rent(Math.Max(length, scenarios.Count)));
                free = slabs[^1];
            }

            var row = free[..scenarios.Count];
            free = free[scenarios.Count..];
            Bytes += RowBytes;
            return row;
        }
    }

    private void Enter(int place, Repricer repricer, ReadOnlyMemory<double> row)
    {
        lock (gate)
        {
            if (place >= kept.Length)
                Array.Resize(ref kept, Math.Max(2 * kept.Length, place + 1));
            ref var entry = ref kept[place];
            if (entry.Repricer is not null)
                return;
            entry.Row = row;
            Volatile.Write(ref entry.Repricer, repricer);
        }
    }

    private void EndLease()
    {
        lock (gate)
        {
            if (--leases > 0 || MostBytes > 0 || slabs.Count == 0)
                return;
            slabs.ForEach(slab => ArrayPool<double>.Shared.Return(slab));
            slabs.Clear();
            free = default;
            kept = [];
            Bytes = 0;
        }
    }

    /// <summary>A row that it gives must not be read after it has ended.</summary>
    internal readonly ref struct Lease(RepricedRows rows)
    {
        /// <param name="place">The instrument's, in the book's list.</param>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ReadOnlyMemory<double> Of(int place, Repricer repricer) => rows.TryFind(place, repricer, out var row) ? row : rows.Make(place, repricer);

        /// <summary>Copies a row that another silo made.</summary>
        public void Keep(int place, Repricer repricer, ReadOnlyMemory<double> row)
        {
            if (rows.TryFind(place, repricer, out _) || rows.Reserve() is not { } room)
                return;
            row.CopyTo(room);
            rows.Enter(place, repricer, room);
        }

        public void Dispose() => rows.EndLease();
    }
}
