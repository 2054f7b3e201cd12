using Orleans.Runtime.Placement;

namespace RiskGrid.Grains;

/// <inheritdoc cref="IWorkerGrain"/>
[Reentrant]
[GrainType("worker")]
[CollectionAgeLimit(Minutes = 2)]
internal sealed class WorkerGrain(Grid grid) : Grain, IWorkerGrain, IDisposable
{
    private readonly CancellationTokenSource cancellation = new();

    // A portfolio's slices come in a row.
    private (Valuation Valuation, string Portfolio, Task<(CachedValuation, Holdings)> Held)? latest;

    public Task<RollingForecast> Backtest(Guid call, RiskContext context, string portfolio, int days) => Once(call, async () =>
    {
        if (latest is not var (key, id, held) || key != context.Valuation || id != portfolio || held.IsFaulted || held.IsCanceled)
            latest = (context.Valuation, portfolio, held = Holdings(context.Valuation, portfolio));
        var (valuation, holdings) = await held;
        var (model, history, token) = (grid.Cache.Model(context.Model), valuation.History(context.LastDay), cancellation.Token);
        return await grid.Queue.Compute(() => RollingForecast.Of(model, history, holdings, context.Level.Alpha, days, token), token);
    });

    public Task<WithWarnings<BacktestResult>> Judge(Guid call, RiskContext context, PortfolioForecasts forecasts, bool keepDaily) => Once(call, async () =>
    {
        var calendar = (await grid.Cache.Book(context.Valuation.Book)).Catalog.Calendar;
        WithWarnings<BacktestResult> Rank()
        {
            var (backtester, records) = (grid.Cache.Backtester(context.LastDay + 1 - forecasts.FirstDay, context.Level.Alpha), forecasts.Records(calendar));
            var result = backtester.Rank(forecasts.Portfolio, records, keepDaily) with { Failures = forecasts.Failures() };
            return new(result, [.. backtester.Caveats(forecasts.Portfolio, records)]);
        }

        return await grid.Queue.Compute(Rank, cancellation.Token);
    });

    public Task<WithWarnings<ReplayEvening[]>> Replay(Guid call, RiskContext context, string portfolio, ReplayRequest request, int evenings) =>
        Once(call, () => ReplayEvenings(context, portfolio, request, evenings));

    public Task Cancel() => cancellation.CancelAsync();

    public void Dispose() => cancellation.Dispose();

    // The hint that placed this worker would otherwise place every grain that it calls.
    private Task<T> Once<T>(Guid call, Func<Task<T>> work)
    {
        RequestContext.Remove(IPlacementDirector.PlacementHintKey);
        return grid.Queue.Once(call, work);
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
            var measurement = new Measurement(grid, valuation, evening);
            var hedge = await grid.Queue.Compute(() => measurement.Solve(holdings, candidates, new(HedgeTarget.Var, request.Limit)), cancellation.Token);
            var next = valuation.History(day + 1).Last(1);
            warnings.AddRange([.. hedge.Warnings, .. next.Check(holdings.With(hedge.Value.Holdings()).Factors, day + 1)]);
            replayed.Add(ReplayEvening.Of(holdings, hedge.Value, next));
        }

        return new([.. replayed], [.. warnings.Distinct()]);
    }

    private async Task<(CachedValuation, Holdings)> Holdings(Valuation key, string portfolio)
    {
        var valuation = await grid.Cache.Valuation(key);
        return (valuation, new(await valuation.Map(await Retry.Call(() => grid.Addresses.Portfolio(key.Book, portfolio).Positions(key)))));
    }
}
