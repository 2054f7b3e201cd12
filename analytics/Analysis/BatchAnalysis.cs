using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Analysis;

/// <summary>A portfolio's risk, with what drives it still folded up.</summary>
/// <param name="Totals">Its lists are empty.</param>
internal sealed record MeasuredPortfolio(PortfolioRisk Totals, FoldedRisk Folded, IReadOnlyList<string> Warnings);

/// <summary>All of a portfolio's risk but its totals.</summary>
/// <param name="Instruments">The place of each of its positions in the book's list of instruments.</param>
/// <param name="Drivers">Null where the model gave no figure.</param>
internal sealed record FoldedRisk(int[] Instruments, Drivers? Drivers, IReadOnlyList<GroupRisk> Groups, IReadOnlyList<QuantileDay> QuantileDays)
{
    /// <param name="unitAt">The mapped instrument at a place in the book's list.</param>
    public PortfolioRisk Expand(PortfolioRisk totals, Func<int, MappedInstrument> unitAt) =>
        Drivers?.Expand(totals with { Groups = Groups, QuantileDays = QuantileDays }, Instruments.Select(unitAt)) ?? totals;
}

/// <summary>Measures and decomposes portfolios together, reading each factor's changes once for all. Each has the digits that it has alone.</summary>
internal sealed class BatchAnalysis(BookCatalog book, AnalysisOptions options, CancellationToken cancellation)
{
    // Bounds a batch's memory where a simulation has many paths.
    private const int MostValues = 4_000_000;

    /// <summary>On scenarios that they all share.</summary>
    public MeasuredPortfolio[] Measure(PortfolioHoldings[] portfolios, FittedModel model) =>
        [.. portfolios.Chunk(Math.Max(MostValues / model.Scenarios.Count, 1)).SelectMany(batch => TogetherOrAlone(batch, model))];

    /// <summary>On a fit of its own.</summary>
    public MeasuredPortfolio Measure(PortfolioHoldings portfolio, Func<Holdings, FittedModel> fit)
    {
        try
        {
            return Together([portfolio], fit(portfolio.All))[0];
        }
        catch (ComputationException failure)
        {
            return Failed(portfolio, failure);
        }
    }

    private static MeasuredPortfolio Failed(PortfolioHoldings held, ComputationException failure) =>
        new(PortfolioAnalysis.Outline(held.Portfolio, held.All.Value) with { Error = failure.Message }, new(held.Net.Instruments, null, [], []), []);

    // A factor that can't be simulated must fail only the portfolios that hold it.
    private MeasuredPortfolio[] TogetherOrAlone(PortfolioHoldings[] batch, FittedModel model)
    {
        try
        {
            return Together(batch, model);
        }
        catch (ComputationException)
        {
            return Array.ConvertAll(batch, portfolio => Measure(portfolio, _ => model));
        }
    }

    private MeasuredPortfolio[] Together(PortfolioHoldings[] batch, FittedModel model)
    {
        using var scope = Scratch.Open();
        var revalued = new BatchPnl(Array.ConvertAll(batch, portfolio => portfolio.All), model.Scenarios);
        var marginals = new BatchMarginals(revalued.Rows, batch.Length);
        var measured = new MeasuredPortfolio[batch.Length];
        for (var i = 0; i < batch.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            measured[i] = One(batch[i], revalued.Complete(i), model, marginals);
        }

        marginals.Fill();
        return measured;
    }

    private MeasuredPortfolio One(PortfolioHoldings held, RevaluedHoldings revalued, FittedModel model, BatchMarginals marginals)
    {
        using var scope = Scratch.Open();
        try
        {
            var analysis = new PortfolioAnalysis(book, held, new(model.For(held.All), revalued, options.Attribution), options);
            var totals = analysis.Totals();
            var drivers = analysis.Drivers(held.Net.Quantities, marginals);
            return new(totals, new(held.Net.Instruments, drivers, analysis.Groups(), analysis.QuantileDays()), analysis.Warnings);
        }
        catch (ComputationException failure)
        {
            return Failed(held, failure);
        }
    }
}
