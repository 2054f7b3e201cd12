using System.Collections.Concurrent;

namespace RiskGrid.Analytics.Repricing;

/// <summary>
/// What instruments make beyond their exposures in some scenarios. Each is one more row beside the factors' changes. Rows are kept up to a
/// number of bytes, and beyond that are made anew for each use. Safe to share between threads.
/// </summary>
internal sealed class RepricedRows(Scenarios scenarios)
{
    private readonly ConcurrentDictionary<Repricer, ReadOnlyMemory<double>> kept = [];
    private long bytes;

    /// <summary>Zero keeps nothing, which suits scenarios that are used once.</summary>
    public long MostBytes { get; set; }

    public long Bytes => bytes;

    public bool IsFull => bytes + RowBytes > MostBytes;

    private long RowBytes => (long)scenarios.Count * sizeof(double);

    public ReadOnlyMemory<double> Of(Repricer repricer) =>
        kept.TryGetValue(repricer, out var row) ? row : Make(repricer, new double[scenarios.Count]);

    /// <summary>Those that are new share one array, since many small ones cost the collector more than the repricing takes.</summary>
    /// <param name="repricers">Null gets an empty row.</param>
    public ReadOnlyMemory<double>[] Of(Repricer?[] repricers)
    {
        var missing = repricers.Count(repricer => repricer is not null && !kept.ContainsKey(repricer));
        Memory<double> free = GC.AllocateUninitializedArray<double>(missing * scenarios.Count);
        var rows = new ReadOnlyMemory<double>[repricers.Length];
        for (var i = 0; i < rows.Length; i++)
        {
            if (repricers[i] is not { } repricer || kept.TryGetValue(repricer, out rows[i]))
                continue;
            rows[i] = Make(repricer, free[..scenarios.Count]);
            free = free[scenarios.Count..];
        }

        return rows;
    }

    /// <summary>Takes a row that was made elsewhere.</summary>
    public void Keep(Repricer repricer, ReadOnlyMemory<double> row)
    {
        if (!IsFull && kept.TryAdd(repricer, row))
            Interlocked.Add(ref bytes, RowBytes);
    }

    private Memory<double> Make(Repricer repricer, Memory<double> row)
    {
        repricer.Remainder(scenarios, row.Span);
        Keep(repricer, row);
        return row;
    }
}
