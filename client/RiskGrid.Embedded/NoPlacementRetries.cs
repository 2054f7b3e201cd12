using System.Diagnostics.CodeAnalysis;
using Polly;
using Polly.Registry;

namespace RiskGrid.Embedded;

/// <summary>Orleans times and retries the search for a grain's silo. A lone silo finds itself at once.</summary>
internal sealed class NoPlacementRetries : ResiliencePipelineProvider<string>
{
    public override bool TryGetPipeline(string key, [NotNullWhen(true)] out ResiliencePipeline? pipeline)
    {
        pipeline = ResiliencePipeline.Empty;
        return true;
    }

    public override bool TryGetPipeline<TResult>(string key, [NotNullWhen(true)] out ResiliencePipeline<TResult>? pipeline)
    {
        pipeline = ResiliencePipeline<TResult>.Empty;
        return true;
    }
}
