using RiskGrid.Analytics.Backtesting;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Grains.Calculations;

/// <summary>Spreads daily refits over worker grains, and then each portfolio's tests and ranking.</summary>
internal sealed class RollingBacktest : Calculation
{
    // Slices start at fixed days, and a warm start never crosses from one to the next. So the digits don't depend on the cluster's size.
    private const int SliceDays = 512;
    private const long MostForecasts = 50_000_000;
    private const long MostDailyRows = 500_000;

    private readonly BacktestRequest request;
    private readonly RiskModel[] models;
    private readonly HistoryNeed need;
    private readonly IReadOnlyList<Portfolio> scope;
    private readonly int to;
    private int from;

    /// <param name="asked">The request as it came, which shows whether it named a model.</param>
    public RollingBacktest(ResolvedRequest resolved, BacktestRequest request, RiskRequest asked)
        : base(resolved)
    {
        RefuseHorizon("a backtest compares one-day forecasts with each day's P&L.");
        var problems = new ProblemList();
        var named = request.Models.SelectMany(name => name.Equals("study", StringComparison.OrdinalIgnoreCase) ? ModelCatalogue.Study : [name]);
        string[] names = [.. (asked.Model is null && request.Models.Count > 0 ? named : named.Prepend(Context.Model)).Distinct()];
        if (names.Length > Limits.Models)
            throw new InputException(new Place("--model"), $"there are {names.Length:N0} models. Compare at most {Limits.Models} at once.", Refusal.TooLarge);
        models = Array.ConvertAll(names, name => problems.Try(() => Grid.Cache.Model(name))!);
        to = request.To is null ? Context.LastDay : problems.Try(() => Catalog.Day(request.To, new Place("--to")));
        problems.ThrowIfAny();

        need = HistoryNeed.Largest(models.Select(model => model.Need));
        from = request.From is { } date ? Catalog.Calendar.OnOrAfter(date) : Math.Min(need.Minimum + 1, to - 1);
        if (from >= to)
        {
            throw new InputException(
                new Place("--from"),
                $"there are fewer than two days from {request.From:O} to {Catalog.Calendar[to]:O}. Choose an earlier --from, or a later --to.");
        }

        var remedy = need.Minimum + 1 < to ? $"Start on {Catalog.Calendar[need.Minimum + 1]:O} or later" : "Add earlier prices";
        Admit(models.MaxBy(model => model.Need.Minimum)!, Math.Max(from - 1, 0), remedy);
        foreach (var model in models)
            Admit(model, from - 1);

        scope = Scope(request.AllPortfolios);
        var most = request.Daily ? MostDailyRows : MostForecasts;
        if ((long)scope.Count * models.Length * (to - from + 1) > most)
        {
            var what = request.Daily ? "daily forecasts to list" : "daily forecasts";
            throw new InputException(null, $"The backtest has more than {most:N0} {what}. Choose fewer portfolios, models or days.", Refusal.TooLarge);
        }

        this.request = request with { Model = names[0], Models = names[1..], To = Catalog.Calendar[to] };
        Request = this.request;
    }

    protected override int DaysUsed => Math.Max(Context.LastDay + 1 - from, 0) + need.Window;

    public static BacktestResult Join(BacktestResult[] parts, DateOnly from, DateOnly to) =>
        new(from, to, [.. parts.SelectMany(part => part.Results)], [.. parts.SelectMany(part => part.Selections)])
        {
            Failures = [.. parts.SelectMany(part => part.Failures)],
        };

    protected override async Task<RiskResult> Compute()
    {
        if (request.From is null)
            from = Math.Min(Math.Max(from, await FirstDayWithAllFactors() + need.Window), to - 1);

        // Asking for each P&L checks its factors' history, before any worker starts.
        var firstDay = Math.Max(from - need.Lookback, 1);
        Keep(await FanOut(scope, portfolio => Grain(portfolio).Pnl(Context with { LastDay = to }, firstDay, from - need.Window)));

        var ends = Enumerable.Range(from, to - from + 1).Where(day => day == to || (day + 1) % SliceDays == 0).ToList();
        var outcomes = await ForecastAndJudge(ends);
        return Join(Keep(outcomes), Catalog.Calendar[from], Catalog.Calendar[to]) with { Model = string.Join("; ", models.Select(model => model.Name)) };
    }

    private async Task<WithWarnings<BacktestResult>[]> ForecastAndJudge(List<int> ends)
    {
        using var workers = new SiloWorkers(Grid, Cancellation);
        var jobs = scope.SelectMany(portfolio => models.SelectMany(model => ends.Select(end => (Portfolio: portfolio, Model: model, End: end)))).ToList();
        var slices = await InSlots(jobs, workers.SlotsForSlices, (job, slot) =>
            workers.Call(slot, (worker, call) => Forecast(worker, call, job.Portfolio, job.Model, job.End)));

        var byPortfolio = slices.Chunk(ends.Count).Chunk(models.Length);
        var forecasts = scope.Zip(byPortfolio, (portfolio, byModel) => new PortfolioForecasts(portfolio.Id, from, [.. models.Zip(byModel, Join)])).ToList();
        return await InSlots(forecasts, _ => workers.SlotsForShares(), (one, slot) =>
            workers.Call(slot, (worker, call) => worker.Judge(call, Context with { LastDay = to }, one, request.Daily)));
    }

    private async Task<Slice> Forecast(IWorkerGrain worker, Guid call, Portfolio portfolio, RiskModel model, int end)
    {
        var start = Math.Max(from, end / SliceDays * SliceDays);
        try
        {
            return new(await worker.Backtest(call, Context with { Model = model.Name, LastDay = end }, portfolio.Id, end + 1 - start), null);
        }
        catch (ComputationException failure)
        {
            return new(null, failure.Message);
        }
    }

    private async Task<int> FirstDayWithAllFactors()
    {
        var (valuation, holdings) = await Held(Tops());
        return (await valuation.Load(holdings.Factors)).Select(history => history.FirstChange).DefaultIfEmpty().Max();
    }

    private static ModelForecasts Join(RiskModel model, Slice[] slices) => Array.Find(slices, slice => slice.Error is not null) is { } failed
        ? new(model.Name, model.HasShortfall, null, failed.Error)
        : new(model.Name, model.HasShortfall, RollingForecast.Join(Array.ConvertAll(slices, slice => slice.Forecast!)), null);

    private sealed record Slice(RollingForecast? Forecast, string? Error);
}
