using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Capital;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains.Calculations;

/// <summary>Bumps each held instrument once, and adds its sensitivities up for every portfolio.</summary>
internal sealed class FrtbCalculation : Calculation
{
    private readonly FrtbRequest request;
    private readonly FrtbRules rules;
    private readonly Valuation mapped;

    public FrtbCalculation(ResolvedRequest resolved, FrtbRequest request)
        : base(resolved)
    {
        this.request = request;
        RefuseHorizon("the rules fix the horizons.");
        rules = new(FrtbParameters.With(request.Parameters), Catalog.Market.BaseCurrency);
        mapped = Context.Valuation;
        Context = Context with { Valuation = mapped with { Basis = mapped.Basis with { Mapping = Mapping.Own, Revaluation = Revaluation.Exact } } };
        if (Context.LastDay < (request.InternalModels ? InternalModel.Days + InternalModel.BaseHorizon : 1))
            throw new InputException(new Place("--as-of"), $"there are too few closes up to {AsOf:O}. The internal-models side needs 261, and the rest 2.");
    }

    protected override int DaysUsed => request.InternalModels ? InternalModel.Days : 1;

    protected override async Task<RiskResult> Compute()
    {
        var valuation = await Grid.Cache.Valuation(Context.Valuation);
        var scope = Scope();
        var places = Catalog.HeldBy(scope);
        var units = await valuation.Units(places);
        var history = valuation.History(Context.LastDay);
        var bumped = await Grid.Queue.Compute(
            () => units.Zip(places)
                .ToDictionary(pair => pair.Second, pair => new InstrumentSensitivities(Catalog.Book.Instruments[pair.Second], pair.First, history, rules)),
            Cancellation);
        Sensitivity[] Rows(Portfolio portfolio, NetPositions positions) => [.. positions.Instruments.Zip(positions.Quantities)
            .Where(position => position.Second != 0)
            .SelectMany(position => bumped[position.First].Rows, (position, row) =>
                row with { Portfolio = portfolio.Id, Amount = row.Amount * position.Second, Down = row.Down * position.Second })];

        var capitals = await Each(scope, async portfolio =>
        {
            var positions = await Retry.Call(() => Grain(portfolio).Positions(Context.Valuation), Cancellation);
            return await Grid.Queue.Compute(() => StandardisedApproach.Of(portfolio.Id, portfolio.Parent, Rows(portfolio, positions), rules), Cancellation);
        });
        var listed = await Each(request.ListsSensitivities ? scope : [], async portfolio =>
            Rows(portfolio, await Portfolios.Netting.Sized(portfolio, Catalog, Grid.Cache, Context.Valuation)));
        var desks = Keep(await Each(request.InternalModels ? scope : [], portfolio => Desk(portfolio, valuation)));

        FrtbAssumption[] assumptions = [.. bumped.Values.SelectMany(instrument => instrument.Assumptions)];
        foreach (var alike in assumptions.GroupBy(assumption => assumption.Assumed, assumption => assumption.Instrument))
            Warn([$"Taken as {alike.Key}: {Spelling.List([.. alike], 4)}."]);
        return new FrtbResult(capitals)
        {
            Assumptions = assumptions,
            Sensitivities = [.. listed.SelectMany(rows => rows)],
            Desks = [.. desks.Select(desk => desk.Model)],
            Attribution = [.. desks.Select(desk => desk.Attribution)],
        };
    }

    private Task<T[]> Each<T>(IReadOnlyList<Portfolio> portfolios, Func<Portfolio, Task<T>> work) =>
        InSlots(portfolios, _ => 2 * Grid.Options.Parallelism, (portfolio, _) => work(portfolio));

    // Hypothetical P&L is by exact revaluation, and risk-theoretical P&L by the mapping and revaluation that VaR uses.
    private async Task<WithWarnings<(InternalModelDesk Model, PnlAttribution Attribution)>> Desk(Portfolio portfolio, CachedValuation exactly)
    {
        var usual = await Grid.Cache.Valuation(mapped);
        var positions = await Retry.Call(() => Grain(portfolio).Positions(Context.Valuation), Cancellation);
        var exact = new Holdings(await exactly.Map(positions));
        var modelled = new Holdings(await usual.Map(positions));
        var history = exactly.History(Context.LastDay);
        var warnings = history.Last(InternalModel.Days).Check(exact.Factors, history.End - InternalModel.Days);
        warnings.AddRange(BaselCapital.LateHistoryWarnings(exact, history, "ES"));

        int? Breaches(double alpha) => InternalModel.Breaches(Model, usual.History(Context.LastDay), modelled, alpha, Cancellation)?.Length;
        (InternalModelDesk, PnlAttribution) Measure() => (
            InternalModel.Desk(portfolio, exact, history, rules, (Breaches(0.01), Breaches(0.025))),
            InternalModel.Attribution(
                portfolio.Id, exact.Pnl(history.Last(InternalModel.Days)), modelled.Pnl(usual.History(Context.LastDay).Last(InternalModel.Days))));
        return new(await Grid.Queue.Compute(Measure, Cancellation), warnings);
    }
}
