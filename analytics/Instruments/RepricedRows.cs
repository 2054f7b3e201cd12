using System.Collections.Concurrent;

namespace RiskGrid.Analytics;

/// <summary>
/// What instruments make beyond their exposures in some scenarios. Each is one more row beside the factors' changes. Rows are kept up to a
/// number of bytes, and beyond that are made anew for each use. Safe to share between threads.
/// </summary>
internal sealed class RepricedRows(Scenarios scenarios)
{
    private readonly ConcurrentDictionary<Repricer, double[]> kept = [];
    private long bytes;

    /// <summary>Zero keeps nothing, which suits scenarios that are used once.</summary>
    public long MostBytes { get; set; }

    public long Bytes => bytes;

    public bool IsFull => bytes + RowBytes > MostBytes;

    private long RowBytes => (long)scenarios.Count * sizeof(double);

    public double[] Of(Repricer repricer)
    {
        if (kept.TryGetValue(repricer, out var row))
            return row;
        row = GC.AllocateUninitializedArray<double>(scenarios.Count);
        repricer.Remainder(scenarios, row);
        Keep(repricer, row);
        return row;
    }

    /// <summary>Takes a row that was made elsewhere.</summary>
    public void Keep(Repricer repricer, double[] row)
    {
        if (!IsFull && kept.TryAdd(repricer, row))
            Interlocked.Add(ref bytes, RowBytes);
    }
}
