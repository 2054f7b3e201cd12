using Orleans.Runtime.Placement;
using RiskGrid.Analytics.Backtesting;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Hedging;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Problems;
using RiskGrid.Analytics.Stress;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Portfolios;
using RiskGrid.Grains.Services;

namespace RiskGrid.Grains;

/// <inheritdoc cref="IWorkerGrain"/>
[Reentrant]
[GrainType("worker")]
[CollectionAgeLimit(Minutes = 2)]
internal sealed class WorkerGrain(Grid grid) : Grain, IWorkerGrain, IDisposable
{
    private const long MostRepricedBytes = 64 << 20;

    private readonly CancellationTokenSource cancellation = new();

    // Shares of one stress test come with the same scenarios, and then share the instruments' rows.
    private (StressList Scenarios, StressSet Set)? stress;

    public Task<ShareResult<PortfolioRisk>> Run(Guid call, RiskContext context, RunRequest request, Share share, string[] pieces) =>
        Once(call, share, () => ShareAnalysis.Stored(grid, context, request, share, pieces, cancellation.Token));

    public Task<ShareResult<PortfolioStress[]>> Stress(Guid call, Valuation valuation, StressList scenarios, Share share) => Once(call, share, async () =>
    {
        if (!ReferenceEquals(stress?.Scenarios, scenarios))
            stress = (scenarios, new(scenarios.Scenarios));
        var set = stress!.Value.Set;
        return await ForEach(share, async id =>
        {
            var (cached, holdings) = await Holdings(valuation, id);
            return new WithWarnings<PortfolioStress[]>(await grid.Queue.Compute(() => set.Apply(cached.Catalog.Tree[id], holdings), cancellation.Token), []);
        });
    });

    public Task<ShareResult<PortfolioCapital>> Capital(Guid call, RiskContext context, Share share, string top, double specificRisk) => Once(call, share, () =>
        ForEach(share, id => grid.Addresses.Portfolio(context.Valuation.Book, id).Capital(context, id == top ? specificRisk : 0, cancellation.Token)));

    public Task<ShareResult<double>> Vars(Guid call, RiskContext context, Share share) => Once(call, share, () => ForEach<double>(share, async id =>
    {
        var cached = await grid.Cache.Forecast(context);
        if (cached.Valuation.Catalog.Tree.Find(id) is not { } portfolio)
            return new(0, []);
        var held = (await cached.Holdings([portfolio.Id]))[0];
        var baseline = await grid.Queue.Compute(() => new TradeAnalysis(cached.Forecast).Baseline(held.All), cancellation.Token);
        return new(baseline.Figures.Var, baseline.Warnings);
    }));

    public Task<RollingForecast> Backtest(Guid call, RiskContext context, string portfolio, int days) => Once(call, async () =>
    {
        var (valuation, holdings) = await Holdings(context.Valuation, portfolio);
        var model = grid.Cache.Model(context.Model);
        var history = valuation.History(context.LastDay);
        var token = cancellation.Token;
        return await grid.Queue.Compute(() => RollingForecast.Of(model, history, holdings, context.Level.Alpha, days, token), token);
    });

    public Task<WithWarnings<BacktestResult>> Judge(Guid call, RiskContext context, PortfolioForecasts forecasts, bool keepDaily) => Once(call, async () =>
    {
        var calendar = (await grid.Cache.Book(context.Valuation.Book)).Catalog.Calendar;
        WithWarnings<BacktestResult> Rank()
        {
            var backtester = grid.Cache.Backtester(context.LastDay + 1 - forecasts.FirstDay, context.Level.Alpha);
            var records = forecasts.Records(calendar);
            var result = backtester.Rank(forecasts.Portfolio, records, keepDaily) with { Failures = forecasts.Failures() };
            return new(result, [.. backtester.Caveats(forecasts.Portfolio, records)]);
        }

        return await grid.Queue.Compute(Rank, cancellation.Token);
    });

    public Task<WithWarnings<ReplayEvening[]>> Replay(Guid call, RiskContext context, string portfolio, ReplayRequest request, int evenings) =>
        Once(call, () => ReplayEvenings(context, portfolio, request, evenings));

    public Task Forget(Valuation valuation)
    {
        grid.Cache.Forget(valuation);
        return Task.CompletedTask;
    }

    public Task Cancel() => cancellation.CancelAsync();

    public void Dispose() => cancellation.Dispose();

    private static async Task<ShareResult<T>> ForEach<T>(Share share, Func<string, Task<WithWarnings<T>>> answer)
    {
        var answers = await Answers.All(share.Portfolios.Select(answer).ToArray());
        return new(Array.ConvertAll(answers, one => one.Value), [.. answers.SelectMany(one => one.Warnings).Distinct()]);
    }

    private Task<T> Once<T>(Guid call, Share share, Func<Task<T>> work) => Once(call, work, share.Portfolios.Length);

    private Task<T> Once<T>(Guid call, Func<Task<T>> work, int items = 1)
    {
        // The hint that placed this worker would otherwise place every grain that it calls.
        RequestContext.Remove(IPlacementDirector.PlacementHintKey);
        return grid.Queue.Once(call, () =>
        {
            grid.Metrics.WorkStarted(items);
            return work();
        });
    }

    private async Task<WithWarnings<ReplayEvening[]>> ReplayEvenings(RiskContext context, string portfolio, ReplayRequest request, int evenings)
    {
        List<ReplayEvening> replayed = [];
        List<string> warnings = [];
        for (var day = context.LastDay; replayed.Count < evenings; day++)
        {
            var evening = context with { LastDay = day, Valuation = context.Valuation with { Basis = context.Valuation.Basis with { Day = day } } };
            var (valuation, holdings) = await Holdings(evening.Valuation, portfolio);
            var candidates = await HedgeCandidates.For(request, valuation, holdings);

            // Each evening is measured once, so its scenarios are not for the silo to keep.
            var analysis = new TradeAnalysis(new(grid.Cache.Model(context.Model), valuation.History(day), context.Level, MostRepricedBytes));
            var goal = new HedgeGoal(HedgeTarget.Var, request.Limit);
            var hedge = await grid.Queue.Compute(() => analysis.Solve(holdings, candidates, goal, cancellation.Token), cancellation.Token);
            var next = valuation.History(day + 1).Last(1);
            warnings.AddRange([.. hedge.Warnings, .. next.Check(holdings.With(hedge.Value.Holdings()).Factors, day + 1)]);
            var (held, trades) = request.TimeDecay ? await Ageing(valuation, portfolio, hedge.Value) : (holdings, hedge.Value.Holdings());
            replayed.Add(ReplayEvening.Of(held, trades, hedge.Value, next));
        }

        return new([.. replayed], [.. warnings.Distinct()]);
    }

    // The same positions, mapped so that options age until the next close.
    private async Task<(Holdings, Holding[])> Ageing(CachedValuation evening, string portfolio, Hedge hedge)
    {
        var basis = evening.Key.Basis;
        var days = evening.Catalog.Calendar[basis.Day + 1].DayNumber - evening.Catalog.Calendar[basis.Day].DayNumber;
        var (valuation, holdings) = await Holdings(evening.Key with { Basis = basis with { DaysPassing = days } }, portfolio);
        var trades = new TradeList([.. hedge.Used.Select(trade => trade.Candidate.Tradable)], [.. hedge.Used.Select(trade => trade.Amount)]);
        return (holdings, await valuation.Map(trades));
    }

    private async Task<(CachedValuation, Holdings)> Holdings(Valuation key, string portfolio)
    {
        var valuation = await grid.Cache.Valuation(key);
        return (valuation, new(await valuation.Map(await grid.Addresses.Portfolio(key.Book, portfolio).Positions(key))));
    }
}
