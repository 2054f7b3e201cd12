using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Grains.Calculations;

/// <summary>
/// Tests the VaRs that were really reported. For each date it takes the last official run with these settings, or if there are none the last trial,
/// and the P&amp;L that the run's own positions made on the next day.
/// </summary>
internal sealed class StoredRunsBacktest(ResolvedRequest resolved, BacktestRequest request) : Calculation(resolved)
{
    private readonly string book = resolved.Context.Valuation.Book.Name;

    protected override async Task<RiskResult> Compute()
    {
        RefuseHorizon("a backtest compares one-day forecasts with each day's P&L.");
        if (request.Models.Count > 0)
            throw new InputException(new Place("--stored"), "stored runs are tested for one model at a time. Give one --model.");
        var scope = Scope(request.AllPortfolios);
        var runs = await Retry.Call(Grid.Addresses.RunLog(book).Runs);
        if (Array.Exists(runs, run => run.Official && HasSameSettings(run)))
            runs = Array.FindAll(runs, run => run.Official);
        var records = scope.ToDictionary(portfolio => portfolio.Id, _ => new SortedDictionary<DateOnly, DailyForecast>());
        foreach (var run in runs.Where(run => HasSameSettings(run) && HasOutcomeInPeriod(run)))
        {
            foreach (var (portfolio, day) in await Outcomes(run, records))
                records[portfolio][day.Date] = day;
        }

        var tested = records.Where(record => record.Value.Count >= 2).ToList();
        if (tested.Count == 0)
        {
            throw new InputException(
                new Place("--stored"),
                $"fewer than two dates have a stored run of {Context.Model} at {request.Confidence} and a later close. "
                + "Set a daily schedule, and add each day's closes.");
        }

        Warn(tested.SelectMany(record => Gaps(record.Value)));
        var parts = tested.ConvertAll(record => Test(record.Key, [.. record.Value.Values]));
        Warn(parts.SelectMany(part => part.Warnings));
        return RollingBacktest.Join([.. parts], parts.Min(part => part.From), parts.Max(part => part.To));
    }

    // Each stored run had its own positions.
    protected override ValueTask<DataQuality?> Quality() => default;

    private IEnumerable<string> Gaps(SortedDictionary<DateOnly, DailyForecast> days)
    {
        var first = Catalog.Calendar.OnOrBefore(days.Keys.First());
        var last = Catalog.Calendar.OnOrBefore(days.Keys.Last());
        var untested = Enumerable.Range(first, last - first).Where(day => !days.ContainsKey(Catalog.Calendar[day]));
        string[] dates = [.. untested.Select(day => $"{Catalog.Calendar[day - 1]:O}")];
        if (dates.Length > 0)
            yield return $"No stored VaR is for {Spelling.List(dates, 5)}, so a breach on the next day is missed. Run it with --as-of and --book-version.";
    }

    private BacktestResult Test(string portfolio, DailyForecast[] days) =>
        new Validation(days) { Confidence = request.Confidence!.Value, Model = Context.Model, Portfolio = portfolio, Daily = request.Daily }.Run();

    private bool HasSameSettings(RunSummary run) =>
        run is { Kind: "run", State: RunState.Completed, Horizon: 1 }
        && run.Model == Context.Model
        && run.Confidence == request.Confidence
        && run.Mapping == request.Mapping
        && run.Revaluation == request.Revaluation;

    // Today's market must hold both the run's close and the next.
    private bool HasOutcomeInPeriod(RunSummary run)
    {
        var next = NextDay(run.AsOf);
        if (next == 0 || next == Catalog.Calendar.Count)
            return false;
        var date = Catalog.Calendar[next];
        return date >= (request.From ?? DateOnly.MinValue) && date <= (request.To ?? DateOnly.MaxValue);
    }

    private int NextDay(DateOnly asOf) => Catalog.Calendar.OnOrBefore(asOf) + 1;

    // Runs come newest first, so a date that has its forecast already keeps it.
    private async Task<IEnumerable<(string Portfolio, DailyForecast Day)>> Outcomes(
        RunSummary run, Dictionary<string, SortedDictionary<DateOnly, DailyForecast>> records)
    {
        var next = NextDay(run.AsOf);
        var date = Catalog.Calendar[next];
        if (records.Values.All(days => days.ContainsKey(date)))
            return [];
        var pieces = await Grid.PiecesOf(book, run.Id);
        if (await Grid.Results.Result(pieces) is not RunResult result)
            return [];

        var positions = await Grid.Pin(book, run.Version) with { MarketFrom = Context.Valuation.Book.Manifest };
        var basis = new MappingBasis(next - 1, next - 1) { LeavesOutFrom = Context.Valuation.Basis.LeavesOutFrom };
        var context = Context with { Valuation = new(positions, basis), LastDay = next };
        bool IsWanted(string portfolio) => records.TryGetValue(portfolio, out var days) && !days.ContainsKey(date);
        var wanted = result.Portfolios.Where(portfolio => portfolio.Var is not null && IsWanted(portfolio.Id)).ToList();
        var pnls = Keep(await FanOut(wanted, portfolio => Grid.Addresses.Portfolio(positions, portfolio.Id).Pnl(context, next, next)));
        return wanted.Zip(pnls, (portfolio, pnl) => (portfolio.Id, new DailyForecast(date, pnl[0], portfolio.Var!.Value, portfolio.Es)));
    }
}
