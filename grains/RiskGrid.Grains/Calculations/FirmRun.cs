using RiskGrid.Analytics.Analysis;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Portfolios;
using RiskGrid.Grains.Services;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Calculations;

/// <summary>
/// Gives each silo shares of the portfolios to measure, decompose and store, and takes their totals. Meanwhile the instrument grains measure
/// their instruments alone, for gross VaR.
/// </summary>
internal sealed class FirmRun : Calculation
{
    // What a group takes to store, against a position.
    private const int GroupRows = 4;

    private readonly RunRequest request;
    private readonly IReadOnlyList<Portfolio> portfolios;
    private Share[] shares = [];
    private RunPieces? pieces;

    public FirmRun(ResolvedRequest resolved, RunRequest request)
        : base(resolved)
    {
        var problems = new ProblemList();
        foreach (var name in request.By)
            problems.Try(() => Grouping.Parse(name, Catalog));
        if (request.Official && (!request.IsRun || !ResolvedRequest.HasOwnSettings(request, Catalog.Book.Settings)))
            problems.Add(
                new Place("--official"), "the official run is of the whole book, on its own model, confidence and mapping, for one day. Leave those out.");
        if (request.Restate is not null && (!request.Official || request.Restate.Trim().Length is 0 or > 1000))
            problems.Add(new Place("--restate"), "it goes with --official, and gives the reason in up to 1,000 characters.");
        problems.ThrowIfAny();
        Admit(Model, Context.LastDay);
        var needsGrouping = request.By.Count == 0 && (request.StandAlone || request.Incremental);
        this.request = request with { By = needsGrouping ? [Grouping.ByPosition] : [.. request.By.Distinct()] };
        portfolios = Scope();
    }

    private int[] HeldPlaces => field ??= Catalog.HeldBy(portfolios.Count == 1 ? [.. Catalog.Tree.Subtree(portfolios[0])] : portfolios);

    /// <summary>Has the decompositions stored under an id, so that the result has only the totals.</summary>
    public RunPieces StoreAs(string id)
    {
        var isCheap = !Model.IsPortfolioSpecific && !request.StandAlone && !request.Incremental;
        shares = isCheap ? Shares.Batches(portfolios, Rows, Grid.Cores) : Shares.Stored(portfolios, Rows);
        int[] starts = [.. shares.SelectMany(share => share.Chunks).Select(chunk => chunk.Start)];
        pieces = new(id, portfolios.Count) { ChunkStarts = starts, UnitPages = (HeldPlaces.Length + UnitPage.Size - 1) / UnitPage.Size };
        return pieces;
    }

    // An earlier day is seldom asked about twice. If it stayed, a row of such runs would push out today's, and fill the memory.
    public override async Task<RiskResult> Execute()
    {
        try
        {
            return await base.Execute();
        }
        finally
        {
            if (pieces is not null && AsOf < Catalog.AsOf)
            {
                using var workers = new SiloWorkers(Grid, Cancellation);
                workers.TellAll(worker => worker.Forget(Context.Valuation));
            }
        }
    }

    protected override async Task<RiskResult> Compute()
    {
        var valuation = await Grid.Cache.Valuation(Context.Valuation);

        // The first portfolio maps its instruments before anything else does, so that a trace leads from it down to the factors.
        // The rest follow at once, or each portfolio would wait for many blocks on its own. Faults are reported further on.
        Task first = Grain(portfolios[0]).Holdings(Context.Valuation, withChildren: false);
        await first.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Task rest = valuation.Units(HeldPlaces).AsTask();
        await rest.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        var checking = Task.Run(CheckAndStoreUnits);
        var summing = Task.Run(() => OwnGrossVars(valuation));
        var measuring = pieces is null ? MeasureHere(valuation) : MeasureAndStore(pieces);
        await Task.WhenAll(measuring, checking, summing);

        Warn(await checking);
        var risks = GrossVar.WithChildren(WithGross(await measuring, await summing), Catalog.Tree);
        for (var i = 0; i < risks.Length; i++)
        {
            if (portfolios[i] is not { Nav: null, Benchmark: null })
                risks[i] = await WithBenchmark(risks[i], portfolios[i]);
            if (!Catalog.Limits.HasOwn(portfolios[i]))
                continue;
            var limits = await CheckLimits(portfolios[i], risks[i].Var, risks[i].Es, TradeList.None);
            risks[i] = risks[i] with { Limit = Catalog.Limits.Of(portfolios[i], LimitMeasure.Var, AsOf), Limits = limits };
        }

        if (pieces is not null && request.Horizon > 1 && Array.Exists(risks, risk => risk.OverLimit))
            Warn([LongerThanLimits]);
        if (request.Official)
            await NoteLateRecord(valuation.Book, risks);
        return await WithPrevious(risks);
    }

    // A trade counts from the moment it is booked, so a record that is made late may not be of what was held.
    private async Task NoteLateRecord(CachedBook book, PortfolioRisk[] risks)
    {
        var later = book.Trades.Where(trade => trade.Date > AsOf).ToList();
        if (later is [var first, ..])
        {
            Warn([$"The record for {AsOf:O} includes {Spelling.Count(later.Count, "trade")} of a later date, such as {first.Portfolio}'s in "
                + $"{first.Instrument} on {first.Date:O}. To leave that out, restate it with a --book-version before {first.Version}."]);
        }

        string[] over = [.. risks.Where(risk => risk.AllLimits.Any(limit => limit.State == LimitState.Over)).Select(risk => risk.Id)];
        var days = over.Length > 0 ? await Retry.Call(Grid.Addresses.Official(Context.Valuation.Book.Name).Days) : [];
        if (Array.Exists(days, day => day.Run.AsOf > AsOf))
            Caveat($"{Spelling.List(over, 5)} exceeded a limit on {AsOf:O}. A later day has its official run, so this one opens no breach.");
    }

    // Release 1.0 passed over these columns, so a fault in them costs only the figures that rest on them.
    private async Task<PortfolioRisk> WithBenchmark(PortfolioRisk risk, Portfolio portfolio)
    {
        try
        {
            var cached = await Grid.Cache.Forecast(Context);
            var benchmarked = await Benchmarked.Of(portfolio, Grid, cached.Valuation);
            if (portfolio.Benchmark is null)
                return risk with { Nav = benchmarked.Nav };
            var active = await benchmarked.Active(cached, Context.LastDay, TradeList.None, request.Attribution);
            Caveats(active.Warnings);
            return risk with { Nav = benchmarked.Nav, Active = active.Value };
        }
        catch (Exception failure) when (failure is InputException or ComputationException)
        {
            Caveat($"{portfolio.Id} has no figures against its net asset value or benchmark. {failure.Message}");
            return risk;
        }
    }

    private async Task<RunResult> WithPrevious(PortfolioRisk[] risks)
    {
        var isComparable = pieces is not null && ResolvedRequest.HasOwnSettings(request with { Portfolio = null }, Catalog.Book.Settings);
        var days = isComparable ? await Retry.Call(Grid.Addresses.Official(Context.Valuation.Book.Name).Days) : [];
        if (Array.FindLast(days, day => day.Run.AsOf < AsOf) is not { } previous || previous.Run.Model != request.Model
            || previous.Run.Confidence != request.Confidence)
            return new(risks);
        var vars = (await Grid.Cache.Official(previous)).Portfolios.ToDictionary(
            figures => figures.Id, figures => figures.Var, StringComparer.OrdinalIgnoreCase);
        return new(Array.ConvertAll(risks, risk => risk with { PreviousVar = vars.GetValueOrDefault(risk.Id) })) { PreviousAsOf = previous.Run.AsOf };
    }

    private long Rows(Portfolio portfolio)
    {
        var hasChildren = Catalog.Tree.Children(portfolio).Any();
        var positions = hasChildren ? Catalog.Tree.Subtree(portfolio).Sum(below => (long)below.Positions.Count) : portfolio.Positions.Count;
        return Math.Min(positions, Catalog.Book.Instruments.Count) * (1 + (GroupRows * request.By.Count));
    }

    private Task<PortfolioRisk[]> MeasureAndStore(RunPieces stored) => OnWorkers(shares, (worker, call, index) =>
        worker.Run(call, Context, request, shares[index], Array.ConvertAll(shares[index].Chunks, chunk => stored.Chunk(chunk.Number))));

    private async Task<PortfolioRisk[]> MeasureHere(CachedValuation valuation)
    {
        var measured = await ShareAnalysis.Of(Grid, Context, request, new([.. portfolios.Select(portfolio => portfolio.Id)]), Cancellation);
        var units = HeldPlaces.Zip(await valuation.Units(HeldPlaces)).ToDictionary();
        Warn(measured.SelectMany(portfolio => portfolio.Warnings));
        return Array.ConvertAll(measured, portfolio => portfolio.Folded.Expand(portfolio.Totals, place => units[place]));
    }

    // Portfolios share most of their instruments, so each one's history is checked here, once. A fault fails the whole run.
    private async Task<List<string>> CheckAndStoreUnits()
    {
        // A silo may drop a valuation at any time and make it anew, so only the forecast's own is sure to load the histories that it reads.
        var cached = await Grid.Cache.Forecast(Context);
        var units = await cached.Valuation.Units(HeldPlaces);
        var all = new Holdings(Array.ConvertAll(units, unit => new Holding(unit, 0)));
        var warnings = cached.Forecast.Check(request.Mapping == Mapping.Index ? all.FactorsWithLinks() : all.Factors);
        for (var page = 0; page < pieces?.UnitPages; page++)
        {
            var range = (page * UnitPage.Size)..Math.Min((page + 1) * UnitPage.Size, HeldPlaces.Length);
            await Grid.Store.Put(pieces.UnitPage(page), UnitPage.Of(HeldPlaces[range], units[range]));
        }

        // The result needs this last, and a core may be free now.
        await Quality();
        return warnings;
    }

    // Null where the portfolios have measured their own positions.
    private async Task<OwnGross?> OwnGrossVars(CachedValuation valuation)
    {
        if (Model.IsPortfolioSpecific)
            return null;
        var own = await Answers.All([.. portfolios.Select(portfolio => Netting.Sized(portfolio, Catalog, Grid.Cache, Context.Valuation).AsTask())]);
        var sides = GrossVar.Sides(own, Catalog.Book.Instruments.Count);
        var blocks = valuation.Book.Blocks;
        int[] wanted = [.. Enumerable.Range(0, blocks.Count).Where(block => sides.AsSpan(blocks[block]).ContainsAnyExcept(0))];
        var answers = await InSlots(wanted, _ => 2 * Grid.Cores, (block, _) =>
            Retry.Work(call => Grid.Addresses.Instruments(Context.Valuation.Book, block).StandAlone(call, Context, new(sides[blocks[block]])), Cancellation),
            steps: _ => 0);

        var unitVars = new double[2 * sides.Length];
        foreach (var (block, answer) in wanted.Zip(answers))
            answer.Values.CopyTo(unitVars, 2 * blocks[block].Start.Value);
        return new(Array.ConvertAll(own, positions => GrossVar.Of(positions, unitVars)), Array.Find(answers, answer => answer.Failure is not null)?.Failure);
    }

    // A side figure that the model can't give must not cost a portfolio its VaR.
    private PortfolioRisk[] WithGross(PortfolioRisk[] risks, OwnGross? gross)
    {
        if (gross is null)
            return risks;
        var lacking = risks.Where((risk, i) => risk.Error is null && gross.Values[i] is null);
        Warn(lacking.Select(risk => $"{risk.Id} has no gross VaR. {gross.Failure}"));
        return [.. risks.Zip(gross.Values, (risk, sum) => risk.Error is null ? risk with { GrossVar = sum } : risk)];
    }

    /// <summary>For each portfolio, the sum of its own positions' stand-alone VaRs.</summary>
    private sealed record OwnGross(double?[] Values, string? Failure);
}
