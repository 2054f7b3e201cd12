using RiskGrid.Analytics.Analysis;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Capital;
using RiskGrid.Analytics.Hedging;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Services;

namespace RiskGrid.Grains.Portfolios;

/// <inheritdoc cref="IPortfolioGrain"/>
[StatelessWorker(1, removeIdleWorkers: false)]
[Reentrant]
[GrainType("portfolio")]
internal sealed class PortfolioGrain(Grid grid) : Grain, IPortfolioGrain
{
    private (Valuation Valuation, NetPositions Positions)? netted;

    // Its current P&L history, so that a what-if only has to add the trades'. It serves only the silo's copy of the forecast that it was
    // made on, since a later copy may not have loaded its factors.
    private (Guid Forecast, Baseline Baseline)? current;

    private string Id => field ??= Addresses.Split(this).Name;

    public async Task<NetPositions> Positions(Valuation valuation) =>
        netted is var (known, positions) && known == valuation ? positions : (await Collect(await grid.Cache.Valuation(valuation))).All;

    public async Task<PortfolioHoldings> Holdings(Valuation valuation, bool withChildren) =>
        await Holdings(await grid.Cache.Valuation(valuation), withChildren);

    public async Task<WithWarnings<PortfolioChange>> WhatIf(RiskContext context, TradeList trades)
    {
        var cached = await grid.Cache.Forecast(context);
        var analysis = new TradeAnalysis(cached.Forecast);
        var traded = await cached.Valuation.Map(trades);
        var baseline = current is var (known, last) && known == cached.Id ? last : await NewBaseline(cached);

        // A trader is waiting, so this doesn't queue behind a run. One refit of a P&L model is too short to be worth another thread.
        var portfolio = cached.Valuation.Catalog.Tree[Id];
        WithWarnings<PortfolioChange> Change() => analysis.WhatIf(portfolio, baseline, traded);
        return cached.Forecast.Model is PnlModel ? Change() : await Task.Run(Change);
    }

    public async Task<WithWarnings<HedgeResult>> Hedge(RiskContext context, HedgeRequest request, TradeList beside, CancellationToken cancellation)
    {
        var cached = await grid.Cache.Forecast(context);
        var held = await Repriced(cached);
        var all = beside.Items.Length == 0 ? held.All : held.All.With(await cached.Valuation.Map(beside));
        var candidates = await HedgeCandidates.For(request, cached.Valuation, all);
        var limit = request.Limit;
        var goal = new HedgeGoal(request.Target, request.Minimise ? null : limit * (1 - request.Margin)) { IsRound = request.Round };
        var analysis = new TradeAnalysis(cached.Forecast);
        return await grid.Queue.Compute(() => analysis.Hedge(held.Portfolio, all, candidates, goal, limit, cancellation), cancellation);
    }

    public async Task<WithWarnings<double[]>> Pnl(RiskContext context, int firstDay, int firstEstimationDay)
    {
        var valuation = await grid.Cache.Valuation(context.Valuation);
        var holdings = await Mapped(valuation);
        var days = valuation.History(context.LastDay).Last(context.LastDay + 1 - firstDay);
        var warnings = days.Check(holdings.Factors, firstEstimationDay);
        return new(holdings.Pnl(days), warnings);
    }

    public async Task<WithWarnings<PortfolioCapital>> Capital(RiskContext context, double specificRisk, CancellationToken cancellation)
    {
        var valuation = await grid.Cache.Valuation(context.Valuation);
        var holdings = await Mapped(valuation);
        var model = grid.Cache.Model(context.Model);
        var history = valuation.History(context.LastDay);
        var warnings = history.Check(holdings.Factors, history.End - BaselCapital.BacktestDays - model.Need.Window);
        PortfolioCapital Charge() => BaselCapital.Of(valuation.Catalog.Tree[Id], holdings, model, history, specificRisk, warnings, cancellation);
        return new(await grid.Queue.Compute(Charge, cancellation), warnings);
    }

    private async Task<PortfolioHoldings> Repriced(CachedForecast cached)
    {
        var held = await Holdings(cached.Valuation, withChildren: false);
        await cached.Reprice([held]);
        return held;
    }

    private async ValueTask<PortfolioHoldings> Holdings(CachedValuation valuation, bool withChildren)
    {
        var (parts, book) = (await Collect(valuation), valuation.Catalog);
        if (book.Tree.Subtree(parts.Portfolio).All(portfolio => book.PositionsOf(portfolio).Values.Length == 0))
            valuation.Book.Netted[parts.Portfolio.Id] = parts;
        return await valuation.Map(parts, withChildren);
    }

    private async Task<Holdings> Mapped(CachedValuation valuation) => new(await valuation.Map(await Positions(valuation.Key)));

    private async Task<Baseline> NewBaseline(CachedForecast cached)
    {
        var held = await Repriced(cached);
        var baseline = await Task.Run(() => new TradeAnalysis(cached.Forecast).Baseline(held.All));
        current = (cached.Id, baseline);
        return baseline;
    }

    private async ValueTask<PositionParts> Collect(CachedValuation valuation)
    {
        var key = valuation.Key;
        var portfolio = valuation.Catalog.Tree[Id];
        if (valuation.Book.Netted.TryGetValue(portfolio.Id, out var known))
            return known;
        var own = Netting.Sized(portfolio, valuation.Catalog, grid.Cache, key);
        if (!valuation.Catalog.Tree.Children(portfolio).Any())
        {
            var alone = await own;
            netted = (key, alone);
            return new(portfolio, alone, alone, []);
        }

        string[] children = [.. valuation.Catalog.Tree.Children(portfolio).Select(child => child.Id)];
        var parts = await Answers.All([own.AsTask(), .. children.Select(child => grid.Addresses.Portfolio(key.Book, child).Positions(key))]);
        var all = Netting.Net(parts, valuation.Catalog);
        netted = (key, all);
        return new(portfolio, all, parts[0], [.. children.Zip(parts.Skip(1))]);
    }
}
