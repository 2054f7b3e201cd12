using System.Diagnostics;
using System.Runtime.CompilerServices;
using BitFaster.Caching.Lru;
using OpenTelemetry.Trace;

namespace RiskGrid.Silo.Telemetry;

/// <summary>
/// Traces a share of the requests, and within a trace only the first few spans of each name on each silo.
/// A run of ten thousand portfolios then shows its whole shape, down to the factor grains, in a few hundred spans.
/// </summary>
internal sealed class BudgetSampler(double ratio) : Sampler
{
    public const int SpansOfOneName = 32;

    private readonly TraceIdRatioBasedSampler requests = new(ratio);
    private readonly ConcurrentLru<(ActivityTraceId, string), StrongBox<int>> spent = new(4096);

    public override SamplingResult ShouldSample(in SamplingParameters samplingParameters)
    {
        // A grain call without a parent is Orleans's own housekeeping, or the dashboard's.
        var parent = samplingParameters.ParentContext;
        if (parent.TraceId == default)
            return samplingParameters.Kind == ActivityKind.Server ? requests.ShouldSample(samplingParameters) : new(SamplingDecision.Drop);
        if (!parent.TraceFlags.HasFlag(ActivityTraceFlags.Recorded))
            return new(SamplingDecision.Drop);
        var spans = spent.GetOrAdd((parent.TraceId, samplingParameters.Name), _ => new());
        return new(Interlocked.Increment(ref spans.Value) <= SpansOfOneName);
    }
}
