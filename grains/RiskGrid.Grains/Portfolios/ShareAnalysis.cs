using RiskGrid.Analytics.Analysis;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Portfolios;

/// <summary>Measures some portfolios on this silo: their grains give the holdings, and those are computed together.</summary>
internal static class ShareAnalysis
{
    /// <summary>Measures them, stores their decompositions, and returns their totals.</summary>
    /// <param name="pieces">The id of each of the share's chunks.</param>
    public static async Task<ShareResult<PortfolioRisk>> Stored(
        Grid grid, RiskContext context, RunRequest request, Share share, string[] pieces, CancellationToken cancellation)
    {
        var measured = await Of(grid, context, request, share, cancellation).ConfigureAwait(false);
        var folded = Array.ConvertAll(measured, portfolio => portfolio.Folded);
        List<Task> storing = [];
        foreach (var (piece, chunk) in pieces.Zip(share.Chunks))
        {
            var first = chunk.Start - share.Chunks[0].Start;
            var stored = new FoldedChunk(folded[first..(first + chunk.Count)]);
            storing.Add(Task.Run(() => grid.Store.Put(piece, stored), CancellationToken.None));
        }

        await Task.WhenAll(storing).ConfigureAwait(false);
        return new(Array.ConvertAll(measured, portfolio => portfolio.Totals), [.. measured.SelectMany(portfolio => portfolio.Warnings)]);
    }

    /// <summary>Leaves the check of the factors' histories to the run, which does it once for all its portfolios.</summary>
    public static async Task<MeasuredPortfolio[]> Of(Grid grid, RiskContext context, RunRequest request, Share share, CancellationToken cancellation)
    {
        var cached = await grid.Cache.Forecast(context);
        var forecast = cached.Forecast;
        var book = cached.Valuation.Catalog;
        Grouping[] groupings = [.. request.By.Select(name => Grouping.Parse(name, book))];
        var withChildren = Array.Exists(groupings, grouping => grouping.Name == Grouping.ByPortfolio);
        var held = await cached.Holdings(share.Portfolios, withChildren);

        var options = new AnalysisOptions(groupings, context.Valuation.Basis.Mapping, request.Attribution)
        {
            StandAlone = request.StandAlone,
            Incremental = request.Incremental,
            Members = request is DecompositionRequest,
            HasShortfall = forecast.Model.HasShortfall,
            GrossVar = forecast.Shared is null,
        };
        var batch = new BatchAnalysis(book, options, cancellation);
        var measuring = forecast.Shared is { } shared
            ? grid.Queue.Compute(() => batch.Measure(held, shared), cancellation)
            : Task.WhenAll(held.Select(portfolio => grid.Queue.Compute(() => batch.Measure(portfolio, forecast.Fit), cancellation)));
        return await measuring.ConfigureAwait(false);
    }
}
