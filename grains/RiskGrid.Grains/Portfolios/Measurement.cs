namespace RiskGrid.Grains;

/// <summary>A portfolio's risk before any trade.</summary>
/// <param name="Pnl">In the scenarios of a shared fit. Empty if the model has to be fitted anew for other holdings.</param>
internal sealed record Baseline(double[] Pnl, RiskFigures Figures, IReadOnlyList<string> Warnings);

/// <summary>Checks holdings against the history that a context's model needs, and hands them to the analytics. Safe off a grain's turn.</summary>
internal sealed class Measurement(Grid grid, CachedValuation valuation, RiskContext context)
{
    private const int ProfilePoints = 40;

    public RiskModel Model { get; } = grid.Cache.Model(context.Model);

    /// <summary>Leaves <see cref="Check"/> to the run, which does it once for all its portfolios.</summary>
    public async Task<WithWarnings<MeasuredPortfolio>> Analyse(Portfolio portfolio, PositionParts parts, RunRequest request)
    {
        var all = await valuation.Map(parts.All).ConfigureAwait(false);
        var own = parts.Children.Length == 0 ? all : await valuation.Map(parts.Own).ConfigureAwait(false);
        Grouping[] groupings = [.. request.By.Select(name => Grouping.Parse(name, valuation.Catalog))];
        List<(string, Holding[])> children = [];
        foreach (var (child, positions) in Array.Exists(groupings, grouping => grouping.Name == Grouping.ByPortfolio) ? parts.Children : [])
            children.Add((child, await valuation.Map(positions).ConfigureAwait(false)));

        var held = new PortfolioHoldings(portfolio, all, own, children);
        var options = new AnalysisOptions(groupings, context.Valuation.Basis.Mapping, request.Attribution)
        {
            StandAlone = request.StandAlone,
            Incremental = request.Incremental,
            Members = request is DecompositionRequest,
            HasShortfall = Model.HasShortfall,
        };
        var job = new AnalysisJob(valuation.Catalog, held, parts.All, options);
        try
        {
            return Model.IsPortfolioSpecific
                ? await grid.Queue.Compute(() => AnalysisJob.Do([job], Fit(held.All))[0]).ConfigureAwait(false)
                : await grid.Cache.SharedFit(valuation, context).Analyse(job).ConfigureAwait(false);
        }
        catch (ComputationException failure)
        {
            return job.Failed(failure);
        }
    }

    public Baseline Baseline(Holdings holdings)
    {
        var warnings = Check(holdings.Factors);
        var fit = Fit(holdings);
        var pnl = holdings.Pnl(fit.Scenarios);
        return new(Model.IsPortfolioSpecific ? [] : pnl, fit.Measure(pnl), warnings);
    }

    public WithWarnings<PortfolioChange> WhatIf(Portfolio portfolio, Holdings holdings, Baseline baseline, Holding[] trades)
    {
        var traded = new Holdings(trades);
        var warnings = Check(traded.Factors);
        RiskFigures After()
        {
            if (Model.IsPortfolioSpecific)
            {
                var changed = holdings.With(trades);
                return Fit(changed).Measure(changed);
            }

            var fit = Fit(holdings);
            using var scope = Scratch.Open();
            var pnl = traded.Pnl(fit.Scenarios, Scratch.Zeros(fit.Scenarios.Count));
            Kernels.AddWeighted(baseline.Pnl, 1, pnl);
            traded.ClearRounding(pnl);
            return fit.Measure(pnl);
        }

        var after = trades.Length == 0 ? baseline.Figures : After();
        return new(new(portfolio.Id, portfolio.Limit, Measures(baseline.Figures), Measures(after)), [.. baseline.Warnings, .. warnings]);
    }

    public WithWarnings<HedgeResult> Hedge(Portfolio portfolio, Holdings holdings, IReadOnlyList<HedgeCandidate> candidates, HedgeRequest request)
    {
        var limit = request.Limit ?? portfolio.Limit;
        var goal = new HedgeGoal(request.Target, request.Minimise ? null : limit);
        var (hedge, warnings) = Solve(holdings, candidates, goal);
        var fit = Fit(holdings.With(hedge.Holdings()));
        var (pnl, hedgePnl) = (holdings.Pnl(fit.Scenarios), new Holdings(hedge.Holdings()).Pnl(fit.Scenarios));
        HedgePoint At(double fraction)
        {
            var risk = Measures(fit.Measure([.. pnl.Zip(hedgePnl, (own, hedged) => own + (fraction * hedged))]));
            return new(fraction, risk.Var, risk.Es);
        }

        var result = new HedgeResult(portfolio.Id, limit, !(goal.Of(hedge.After) > limit), Measures(hedge.Before), Measures(hedge.After), hedge.Trades())
        {
            Target = request.Target,
            Minimised = request.Minimise,
            Candidates = [.. candidates.Select(candidate => candidate.Tradable.Id)],
            Cost = candidates.Any(candidate => candidate.Cost is not null)
                ? hedge.Used.Sum(trade => Math.Abs(trade.Amount) * trade.Candidate.CostPerUnit)
                : null,
            Profile = [.. Enumerable.Range(0, hedge.Used.Any() ? ProfilePoints + 1 : 0).SelectMany(i => WhereItFits(() => At(2.0 * i / ProfilePoints)))],
        };
        return new(result, warnings);
    }

    public WithWarnings<Hedge> Solve(Holdings holdings, IReadOnlyList<HedgeCandidate> candidates, HedgeGoal goal)
    {
        var warnings = Check(holdings.With(candidates.Select(candidate => new Holding(candidate.Unit, 0))).Factors);
        return new(new Hedger(Fit, holdings, candidates, goal).Solve(), warnings);
    }

    public List<string> Check(FactorId[] factors) =>
        valuation.History(context.LastDay).Last(Model.Need.Lookback).Check(factors, context.LastDay + 1 - Model.Need.Window);

    private static HedgePoint[] WhereItFits(Func<HedgePoint> measure)
    {
        try
        {
            return [measure()];
        }
        catch (ComputationException)
        {
            return [];
        }
    }

    private FittedModel Fit(Holdings holdings) =>
        Model.IsPortfolioSpecific ? Model.Fit(valuation.History(context.LastDay), holdings, context.Level) : grid.Cache.SharedFit(valuation, context).Model;

    private RiskMeasures Measures(RiskFigures figures) => new(figures.Var, Model.HasShortfall ? figures.Es : null);
}
