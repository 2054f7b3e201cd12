namespace RiskGrid.Grains;

/// <inheritdoc cref="IPortfolioGrain"/>
[Reentrant]
[GrainType("portfolio")]
internal sealed class PortfolioGrain(Grid grid) : Grain, IPortfolioGrain
{
    private (Valuation Valuation, NetPositions Positions)? netted;

    // Its current P&L history, so that a what-if only has to add the trades'.
    private (RiskContext Context, Holdings Holdings, Baseline Baseline)? current;

    private int silosWhenPlaced = grid.ActiveSilos.Length;

    private string Id => field ??= Addresses.Split(this).Name;

    public async Task<NetPositions> Positions(Valuation valuation) =>
        netted is var (known, positions) && known == valuation ? positions : (await Collect(await grid.Cache.Valuation(valuation))).All;

    public async Task<WithWarnings<MeasuredPortfolio>> Analyse(Guid call, RiskContext context, RunRequest request)
    {
        // Only collecting its positions needs the grain's turns.
        async Task<Task<WithWarnings<MeasuredPortfolio>>> Begin()
        {
            var valuation = await grid.Cache.Valuation(context.Valuation);
            return new Measurement(grid, valuation, context).Analyse(valuation.Catalog.Tree[Id], await Collect(valuation), request);
        }

        var risk = await grid.Queue.Once(call, () => Begin().Unwrap());

        // It stores nothing, so when a silo has joined it simply lets itself be placed anew, and the newcomer gets its share.
        if (grid.ActiveSilos.Length > silosWhenPlaced)
            DeactivateOnIdle();
        silosWhenPlaced = grid.ActiveSilos.Length;
        return risk;
    }

    public Task<WithWarnings<PortfolioChange>> WhatIf(Guid call, RiskContext context, TradeList trades) => grid.Queue.Once(call, async () =>
    {
        var valuation = await grid.Cache.Valuation(context.Valuation);
        var (measurement, traded) = (new Measurement(grid, valuation, context), await valuation.Map(trades));
        if (current is not var (known, holdings, baseline) || known != context)
        {
            var held = holdings = await Holdings(valuation);
            current = (context, holdings, baseline = await Task.Run(() => measurement.Baseline(held)));
        }

        // A trader is waiting, so this doesn't queue behind a run. One refit of a P&L model is too short to be worth another thread.
        var portfolio = valuation.Catalog.Tree[Id];
        WithWarnings<PortfolioChange> Change() => measurement.WhatIf(portfolio, holdings, baseline, traded);
        return measurement.Model is PnlModel ? Change() : await Task.Run(Change);
    });

    public Task<WithWarnings<HedgeResult>> Hedge(Guid call, RiskContext context, HedgeRequest request) => grid.Queue.Once(call, async () =>
    {
        var valuation = await grid.Cache.Valuation(context.Valuation);
        var holdings = await Holdings(valuation);
        var candidates = await HedgeCandidates.For(request, valuation, holdings);
        return await grid.Queue.Compute(() => new Measurement(grid, valuation, context).Hedge(valuation.Catalog.Tree[Id], holdings, candidates, request));
    });

    public async Task<WithWarnings<double[]>> Pnl(RiskContext context, int firstDay, int firstEstimationDay)
    {
        var valuation = await grid.Cache.Valuation(context.Valuation);
        var (holdings, days) = (await Holdings(valuation), valuation.History(context.LastDay).Last(context.LastDay + 1 - firstDay));
        var warnings = days.Check(holdings.Factors, firstEstimationDay);
        return new(holdings.Pnl(days), warnings);
    }

    public Task<PortfolioStress[]> Stress(Guid call, Valuation valuation, StressMoves[] scenarios) => grid.Queue.Once(call, async () =>
    {
        var cached = await grid.Cache.Valuation(valuation);
        var (portfolio, holdings) = (cached.Catalog.Tree[Id], await Holdings(cached));
        return await grid.Queue.Compute(() => Array.ConvertAll(scenarios, scenario => scenario.Apply(portfolio, holdings)));
    });

    public Task<WithWarnings<PortfolioCapital>> Capital(Guid call, RiskContext context, double specificRisk) => grid.Queue.Once(call, async () =>
    {
        var valuation = await grid.Cache.Valuation(context.Valuation);
        var (portfolio, holdings) = (valuation.Catalog.Tree[Id], await Holdings(valuation));
        var (model, history) = (grid.Cache.Model(context.Model), valuation.History(context.LastDay));
        var warnings = history.Check(holdings.Factors, history.End - BaselCapital.BacktestDays - model.Need.Window);
        var capital = await grid.Queue.Compute(() => BaselCapital.Of(portfolio, holdings, model, history, specificRisk, warnings));
        return new WithWarnings<PortfolioCapital>(capital, warnings);
    });

    private async Task<Holdings> Holdings(CachedValuation valuation) => new(await valuation.Map(await Positions(valuation.Key)));

    private async ValueTask<PositionParts> Collect(CachedValuation valuation)
    {
        var (key, portfolio) = (valuation.Key, valuation.Catalog.Tree[Id]);
        var own = Netting.Sized(portfolio, valuation.Catalog, grid.Cache, key);
        string[] children = [.. valuation.Catalog.Tree.Children(portfolio).Select(child => child.Id)];
        var parts = children.Length == 0 ? [await own] : await Answers.All(
            [own.AsTask(), .. children.Select(child => Retry.Call(() => grid.Addresses.Portfolio(key.Book, child).Positions(key)))]);
        netted = (key, parts is [var only] ? only : Netting.Net(parts, valuation.Catalog));
        return new(netted.Value.Positions, parts[0], [.. children.Zip(parts.Skip(1))]);
    }
}
