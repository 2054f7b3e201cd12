namespace RiskGrid.Grains;

/// <summary>A fitted model, which analyses in batches the portfolios that wait for it.</summary>
internal sealed class SharedFit
{
    // Their weights and a tile of the factors' changes then fit in a core's own cache.
    private const int MostPortfolios = 128;

    // Bounds a batch's memory where a simulation has many paths.
    private const int MostValues = 4_000_000;

    private readonly Batcher<AnalysisJob, WithWarnings<MeasuredPortfolio>> batcher;

    public SharedFit(FittedModel model, ComputeQueue queue)
    {
        Model = model;
        batcher = new(queue, Math.Clamp(MostValues / model.Scenarios.Count, 1, MostPortfolios), jobs => AnalysisJob.Do(jobs, model));
    }

    public FittedModel Model { get; }

    public Task<WithWarnings<MeasuredPortfolio>> Analyse(AnalysisJob job) => batcher.Compute(job);
}
