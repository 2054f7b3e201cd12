using System.Diagnostics.Metrics;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Grains.Services;

/// <summary>The <c>riskgrid.*</c> metrics.</summary>
internal sealed class GridMetrics
{
    public const string MeterName = "RiskGrid";

    private readonly Histogram<double> runs, whatIfs;
    private readonly Counter<long> cache, covariances, work;
    private readonly Gauge<int> breaches;

    public GridMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(MeterName);
        runs = meter.CreateHistogram(
            "riskgrid.run.duration", "s", "Time from a run's start until its result is stored", null,
            Buckets(0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000));
        whatIfs = meter.CreateHistogram(
            "riskgrid.whatif.duration", "s", "Time to answer a what-if", null, Buckets(0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3));
        cache = meter.CreateCounter<long>("riskgrid.cache.requests", "{request}", "Look-ups in the silo's caches");
        covariances = meter.CreateCounter<long>("riskgrid.covariance.entries", "{entry}", "Covariances that factor grains updated or rebuilt");
        work = meter.CreateCounter<long>("riskgrid.work.items", "{item}", "Calculations of portfolios and slices that this silo took on");
        breaches = meter.CreateGauge<int>("riskgrid.limit.breaches", "{portfolio}", "Portfolios with a breach that no official run has closed");
    }

    public void RunFinished(string kind, RunState state, TimeSpan time) => runs.Record(time.TotalSeconds, new("kind", kind), new("state", Keyword.Of(state)));

    public void WhatIfAnswered(TimeSpan time) => whatIfs.Record(time.TotalSeconds);

    public void LookedUp(string name, int hits, int misses)
    {
        if (hits > 0 && cache.Enabled)
            cache.Add(hits, new("cache", name), new("result", "hit"));
        if (misses > 0 && cache.Enabled)
            cache.Add(misses, new("cache", name), new("result", "miss"));
    }

    public void Covariances(int updated, int rebuilt)
    {
        covariances.Add(updated, new KeyValuePair<string, object?>("method", "update"));
        covariances.Add(rebuilt, new KeyValuePair<string, object?>("method", "rebuild"));
    }

    public void WorkStarted(int items = 1) => work.Add(items);

    public void Breaches(string book, int count) => breaches.Record(count, new KeyValuePair<string, object?>("book", book));

    private static InstrumentAdvice<double> Buckets(params double[] bounds) => new() { HistogramBucketBoundaries = bounds };
}
