using System.Diagnostics;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Problems;
using RiskGrid.Analytics.Volatility;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Portfolios;
using RiskGrid.Grains.Services;

namespace RiskGrid.Grains.Calculations;

/// <summary>
/// A request that has been checked against one version of a book. Each kind says which grains to ask; this gives it the settings,
/// a fan-out with bounded concurrency and progress, and the warnings that go into its result.
/// </summary>
internal abstract class Calculation
{
    // Enough calls in flight to keep a cluster's cores busy, and few enough that none waits long for its turn.
    private const int InFlight = 512;

    private readonly List<string> warnings = [];
    private readonly List<string> caveats = [];
    private int done, total;

    protected Calculation(ResolvedRequest resolved) => (Grid, Catalog, Request, Context, Cancellation) = resolved;

    /// <summary>With the version and every default filled in, so that it repeats the calculation exactly.</summary>
    public RiskRequest Request { get; protected init; }

    public RiskModel Model => Grid.Cache.Model(Context.Model).At(Context.Level);

    public DateOnly AsOf => Catalog.Calendar[Context.Valuation.Basis.Day];

    public int Done => done;

    public int Total => total;

    protected Grid Grid { get; }

    protected BookCatalog Catalog { get; }

    protected RiskContext Context { get; init; }

    protected CancellationToken Cancellation { get; }

    /// <summary>The days up to the as-of date that the result is estimated on.</summary>
    protected virtual int DaysUsed => Model.Need.Window;

    protected string LongerThanLimits => $"Limits are compared with {Request.Horizon}-day VaR here. If they are set for one day, leave the horizon out.";

    private bool UsesHistory => Request is not (PriceRequest or GreeksRequest or FrtbRequest { InternalModels: false });

    protected static Place PortfolioOption { get; } = new("--portfolio");

    /// <exception cref="InputException">With every fault that shows before anything is computed.</exception>
    public static async Task<Calculation> Prepare(Grid grid, BookRef book, RiskRequest request, CancellationToken cancellation = default)
    {
        var resolved = ResolvedRequest.Resolve(grid, book, (await grid.Cache.Book(book)).Catalog, request, cancellation);
        return resolved.Request switch
        {
            RunRequest run => new FirmRun(resolved, run),
            WhatIfRequest whatIf => new WhatIfCalculation(resolved, whatIf),
            HedgeRequest hedge => new HedgeCalculation(resolved, hedge),
            CorrelationRequest correlations => new CorrelationCalculation(resolved, correlations),
            PriceRequest price => new PriceCalculation(resolved, price),
            GreeksRequest greeks => new GreeksCalculation(resolved, greeks),
            PnlHistoryRequest history => new PnlHistoryCalculation(resolved, history),
            BacktestRequest { Stored: true } stored => new StoredRunsBacktest(resolved, stored),
            BacktestRequest backtest => new RollingBacktest(resolved, backtest, request),
            ReplayRequest replay => new ReplayCalculation(resolved, replay, request),
            StressRequest stress => new StressCalculation(resolved, stress),
            CapitalRequest capital => new CapitalCalculation(resolved, capital, request),
            FundRequest fund => new FundCalculation(resolved, fund, request),
            FrtbRequest frtb => new FrtbCalculation(resolved, frtb),
            ExplainRequest explain => await ExplainCalculation.Prepare(resolved, explain),
            _ => throw new UnreachableException(),
        };
    }

    public virtual async Task<RiskResult> Execute()
    {
        var result = await Compute();
        var quality = await Quality();
        if (CoverageSurvey.SkippedWeekend(Catalog, Context.Valuation.Basis.Day, Request.AsOf ?? AsOf) is { } skipped)
            warnings.Insert(0, skipped);
        string[] all = [.. Catalog.Book.Settings.Notes.Concat(quality?.Warnings ?? []).Concat(warnings).Distinct()];
        InputException.ThrowIfStrict(Request.Strict, all);
        return result with
        {
            AsOf = AsOf,
            BaseCurrency = Catalog.Market.BaseCurrency,
            Confidence = Request.Confidence!.Value,
            Model = result.Model.Length > 0 ? result.Model : Context.Model,
            Horizon = Context.Level.Horizon,
            Mapping = Context.Valuation.Basis.Mapping,
            Revaluation = Context.Valuation.Basis.Revaluation,
            Book = Context.Valuation.Book.Name,
            Version = Context.Valuation.Book.Version,
            Description = Catalog.Book.Settings.Description,
            Coverage = quality?.Coverage,
            Closes = quality?.Closes,
            Warnings = [.. caveats.Distinct(), .. UsesHistory ? quality?.Caveats ?? [] : [], .. all],
            Notices = quality?.Notices ?? [],
        };
    }

    protected abstract Task<RiskResult> Compute();

    /// <summary>The coverage and the filled closes behind the result.</summary>
    protected virtual async ValueTask<DataQuality?> Quality() =>
        await (await Grid.Cache.Valuation(Context.Valuation)).Quality(Request.Portfolio, DaysUsed);

    protected IPortfolioGrain Grain(Portfolio portfolio, BookRef? book = null) => Grid.Addresses.Portfolio(book ?? Context.Valuation.Book, portfolio.Id);

    /// <summary>Checks that a model can forecast from the close of a day, and notes what its results come with.</summary>
    protected void Admit(RiskModel model, int day, string otherRemedy = "Add earlier prices")
    {
        model.CheckHistory(day, Catalog.Calendar[Math.Max(day, 0)], otherRemedy);
        caveats.AddRange(model.Caveats(Context.Level));
        var isScaled = Context.Level.Horizon > 1 && !(model.SimulatesHorizon && Context.Level.Simulated);
        if (isScaled && Request.TimeDecay)
            throw new InputException(new Place("--time-decay"), $"{model.Name} scales one day by √days, and decay is not like that. Use hs:horizon=overlap.");
        if (Request.TimeDecay)
            caveats.Add("Time decay is counted for options. Interest on bonds and cash is not.");
        if (isScaled)
            caveats.Add($"The {Context.Level.Horizon}-day figures are the one-day figures times √{Context.Level.Horizon}.");
        if (Context.Valuation.Basis.Revaluation is Revaluation.Delta or Revaluation.DeltaGamma)
            caveats.Add($"Options are revalued by {Keyword.Of(Context.Valuation.Basis.Revaluation)}, which leaves out their volatility risk.");
    }

    /// <summary>A portfolio's limits, each with its figure after some trades.</summary>
    protected async Task<LimitCheck[]> CheckLimits(Portfolio portfolio, double? var, double? es, TradeList trades)
    {
        List<LimitCheck> checks = [];
        foreach (var limit in Catalog.Limits.On(portfolio, AsOf))
        {
            var value = limit.Measure switch
            {
                LimitMeasure.Var => var,
                LimitMeasure.Es => es,
                LimitMeasure.Exposure => await Exposure(portfolio, limit.Subject!, trades),
                LimitMeasure.ActiveVar or LimitMeasure.TrackingError => await ActiveFigure(portfolio, limit.Measure, trades),
                _ => await StressCalculation.Loss(Grid, Context.Valuation.Book, Request, portfolio, Catalog.Limits.Scenario(limit.Subject)!, trades),
            };
            checks.Add(limit with { Value = value });
        }

        return [.. checks];
    }

    /// <summary>Says something that doesn't fail a strict calculation.</summary>
    protected void Caveat(string text) => caveats.Add(text);

    protected void Caveats(IEnumerable<string> texts) => caveats.AddRange(texts);

    /// <summary>For a calculation that starts from today's book on an earlier day.</summary>
    protected void NoteUndatedQuotes(DateOnly takenFor)
    {
        if (takenFor == Catalog.AsOf)
            return;
        var held = Catalog.HeldBy(Scope(allBelow: true)).Select(place => Catalog.Book.Instruments[place]);
        string[] undated = [.. held.Where(instrument => !ReferenceEquals(instrument.QuotedOn(takenFor), instrument)).Select(instrument => instrument.Id)];
        if (undated.Length > 0)
            Caveat($"The quote of {Spelling.List(undated, 3)} has no date, so it is taken as of {takenFor:O}. If it is of another day, give its priceDate.");
    }

    protected void RefuseHorizon(string why)
    {
        if (Context.Level.Horizon != 1)
            throw new InputException(new Place("--horizon"), $"{why} Leave the horizon out.");
    }

    protected void Warn(IEnumerable<string> more) => warnings.AddRange(more);

    /// <summary>The values, keeping their warnings for the result.</summary>
    protected T[] Keep<T>(WithWarnings<T>[] answers)
    {
        Warn(answers.SelectMany(answer => answer.Warnings));
        return Array.ConvertAll(answers, answer => answer.Value);
    }

    /// <summary>Makes a call for each item. The answers are in the items' order, and so are all their problems.</summary>
    protected Task<T[]> FanOut<TItem, T>(IReadOnlyList<TItem> items, Func<TItem, Task<T>> call) => InSlots(items, _ => InFlight, (item, _) => call(item));

    /// <summary>Has the silos' workers take shares of portfolios, and keeps their warnings.</summary>
    /// <param name="call">Is given the share's number.</param>
    protected async Task<T[]> OnWorkers<T>(Share[] shares, Func<IWorkerGrain, Guid, int, Task<ShareResult<T>>> call)
    {
        using var workers = new SiloWorkers(Grid, Cancellation);
        var answers = await InSlots(
            [.. Enumerable.Range(0, shares.Length)],
            _ => workers.SlotsForShares(),
            (index, slot) => workers.Call(slot, (worker, id) => call(worker, id, index)),
            steps: index => shares[index].Portfolios.Length);
        Warn(answers.SelectMany(answer => answer.Warnings));
        return [.. answers.SelectMany(answer => answer.Values)];
    }

    /// <summary>Starts the items in order, each in the first slot that comes free.</summary>
    /// <param name="slots">How many calls may be in flight while so many items have not been started.</param>
    /// <param name="steps">What an item counts for in the progress. By default, one.</param>
    protected async Task<T[]> InSlots<TItem, T>(
        IReadOnlyList<TItem> items, Func<int, int> slots, Func<TItem, int, Task<T>> call, Func<TItem, int>? steps = null)
    {
        Interlocked.Add(ref total, steps is null ? items.Count : items.Sum(steps));
        var answers = new Task<T>[items.Count];
        var taken = 0;

        // Refused input doesn't stop the rest, so that the user hears of every fault. Any other failure does.
        Task? broken = null;
        async Task Fill(int slot)
        {
            while (broken is null && slot < slots(items.Count - taken))
            {
                var i = Interlocked.Increment(ref taken) - 1;
                if (i >= items.Count)
                    return;
                answers[i] = Cancellation.IsCancellationRequested ? Task.FromCanceled<T>(Cancellation) : call(items[i], slot);
                Task answer = answers[i];
                await answer.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (!answer.IsCompletedSuccessfully && answer.Exception?.InnerException is not InputException)
                    broken ??= answer;
                Interlocked.Add(ref done, steps?.Invoke(items[i]) ?? 1);
            }
        }

        await Task.WhenAll(Enumerable.Range(0, Math.Min(slots(items.Count), items.Count)).Select(Fill));
        await (broken ?? Task.CompletedTask);
        return await Answers.All(answers);
    }

    /// <summary>The exposures of some portfolios together.</summary>
    protected async Task<(CachedValuation Valuation, Holdings Holdings)> Held(IReadOnlyList<Portfolio> portfolios, TradeList? trades = null)
    {
        var valuation = await Grid.Cache.Valuation(Context.Valuation);
        return (valuation, await HeldOn(valuation, portfolios, trades ?? TradeList.None));
    }

    /// <summary>The same on a forecast's own valuation, which then has the histories that the forecast reads.</summary>
    protected async Task<Holdings> HeldOn(CachedValuation valuation, IReadOnlyList<Portfolio> portfolios, TradeList trades)
    {
        var positions = await FanOut(portfolios, portfolio => Grain(portfolio).Positions(Context.Valuation));
        return new([.. await valuation.Map(Netting.Net(positions, Catalog)), .. await valuation.Map(trades)]);
    }

    /// <summary>The portfolios that a result is for: a run covers all below the named one, and anything else that one alone.</summary>
    protected IReadOnlyList<Portfolio> Scope(bool? allBelow = null) =>
        allBelow ?? Request.IsRun ? Catalog.Tree.Scope(Request.Portfolio, PortfolioOption) : [Catalog.Tree.Resolve(Request.Portfolio, PortfolioOption)];

    /// <summary>The named portfolio, or every root.</summary>
    protected IReadOnlyList<Portfolio> Tops() => Request.Portfolio is null ? Catalog.Tree.Roots : [Catalog.Tree.Resolve(Request.Portfolio, PortfolioOption)];

    private async Task<double> Exposure(Portfolio portfolio, string type, TradeList trades)
    {
        var (_, holdings) = await Held([portfolio], trades);
        var untyped = Array.FindAll(holdings.Factors, factor => Catalog.TypeOf(factor) == FactorType.Other);
        if (untyped.Length > 0 && Keyword.Parse<FactorType>(type, null) is FactorType.Equity or FactorType.Commodity)
            Warn([$"{FactorId.List(untyped)} has no type, so it counts in no limit on equity or commodity exposure. Give it a row in instruments.csv."]);
        return BookLimits.Exposure(holdings, type, Catalog);
    }

    // Null, with a warning, for a portfolio whose benchmark is missing or can't be measured.
    private async Task<double?> ActiveFigure(Portfolio portfolio, LimitMeasure measure, TradeList trades)
    {
        try
        {
            var cached = await Grid.Cache.Forecast(Context);
            var benchmarked = await Benchmarked.Required(portfolio, Grid, cached.Valuation);
            var active = (await benchmarked.Active(cached, Context.LastDay, trades)).Value;
            return measure == LimitMeasure.ActiveVar ? active.Var : active.TrackingError * benchmarked.Nav;
        }
        catch (Exception failure) when (failure is InputException or ComputationException)
        {
            Warn([$"The {RiskLimit.Name(measure, null)} limit of {portfolio.Id} can't be checked. {failure.Message}"]);
            return null;
        }
    }

    /// <summary>Each factor's covariance with each of the others, from the factor grains.</summary>
    protected async Task<double[][]> Covariances(CachedValuation valuation, FactorId[] rows, FactorId[] columns)
    {
        if (Context.LastDay < EwmaCovariance.WarmUp)
        {
            throw new InputException(
                new Place("--as-of"),
                $"the EWMA covariance needs {EwmaCovariance.WarmUp} daily changes, and the market has {Context.LastDay} up to {AsOf:O}. Add earlier prices.");
        }

        await valuation.Load(columns);
        Warn(valuation.History(Context.LastDay).Last(EwmaCovariance.Weights.Length).Check(columns, Context.LastDay + 1 - EwmaCovariance.WarmUp));
        var others = new FactorList(columns);
        return await FanOut(rows, factor =>
            Retry.Work(_ => Grid.Addresses.Factor(Context.Valuation.Book, factor).Covariances(Context.Valuation, others), Cancellation));
    }
}
