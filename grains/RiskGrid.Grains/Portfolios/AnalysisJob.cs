namespace RiskGrid.Grains;

/// <summary>A portfolio that is ready to be measured and decomposed.</summary>
/// <param name="Positions">What <paramref name="Held"/> was mapped from.</param>
internal sealed record AnalysisJob(BookCatalog Book, PortfolioHoldings Held, NetPositions Positions, AnalysisOptions Options)
{
    /// <exception cref="ComputationException">The model's scenarios can't be made for some of their factors.</exception>
    public static WithWarnings<MeasuredPortfolio>[] Do(AnalysisJob[] jobs, FittedModel model)
    {
        using var scope = Scratch.Open();
        var revalued = RevaluedHoldings.Of(Array.ConvertAll(jobs, job => job.Held.All), model.Scenarios);
        var marginals = new BatchMarginals(revalued[0].Rows, jobs.Length);
        WithWarnings<MeasuredPortfolio>[] answers = [.. jobs.Zip(revalued, (job, holdings) => job.Do(holdings, model, marginals))];
        marginals.Fill();
        return answers;
    }

    public WithWarnings<MeasuredPortfolio> Failed(ComputationException failure) =>
        new(new(PortfolioAnalysis.Outline(Held.Portfolio, Held.All.Value) with { Error = failure.Message }, new(Positions.Instruments, null, [], [])), []);

    private WithWarnings<MeasuredPortfolio> Do(RevaluedHoldings revalued, FittedModel model, BatchMarginals marginals)
    {
        using var scope = Scratch.Open();
        try
        {
            var analysis = new PortfolioAnalysis(Book, Held, new(model, revalued, Options.Attribution), Options);
            var totals = analysis.Totals();
            var folded = new FoldedRisk(Positions.Instruments, analysis.Drivers(Positions.Quantities, marginals), analysis.Groups(), analysis.QuantileDays());
            return new(new(totals, folded), analysis.Warnings);
        }
        catch (ComputationException failure)
        {
            return Failed(failure);
        }
    }
}
