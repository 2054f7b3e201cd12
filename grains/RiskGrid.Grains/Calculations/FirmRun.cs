namespace RiskGrid.Grains;

/// <summary>Takes a run's decompositions as they come, in any order and on any thread, and last the instruments that they refer to.</summary>
internal interface IDecompositionSink
{
    void Add(int portfolio, FoldedRisk risk);

    void Add(RunUnits units);
}

/// <summary>Has every portfolio's grain measure and decompose it.</summary>
internal sealed class FirmRun : Calculation
{
    private readonly RunRequest request;

    public FirmRun(ResolvedRequest resolved, RunRequest request)
        : base(resolved)
    {
        var problems = new ProblemList();
        foreach (var name in request.By)
            problems.Try(() => Grouping.Parse(name, Catalog));
        problems.ThrowIfAny();
        Admit(Model, Context.LastDay);
        var needsGrouping = request.By.Count == 0 && (request.StandAlone || request.Incremental);
        this.request = request with { By = needsGrouping ? [Grouping.ByPosition] : [.. request.By.Distinct()] };
        Portfolios = Scope();
    }

    public IReadOnlyList<Portfolio> Portfolios { get; }

    /// <summary>Where the decompositions go. With one, the result has only the totals.</summary>
    public IDecompositionSink? Sink { get; set; }

    protected override async Task<RiskResult> Compute()
    {
        var isHeld = new bool[Catalog.Book.Instruments.Count];
        var kept = new FoldedRisk[Portfolios.Count];
        var own = Keep(await FanOut([.. Portfolios.Index()], async (portfolio, call) =>
        {
            var ((totals, folded), warnings) = await Grain(portfolio.Item).Analyse(call, Context, request);

            // Written only once, or the cores would take the array from each other for every position.
            foreach (var index in folded.Instruments)
            {
                if (!isHeld[index])
                    isHeld[index] = true;
            }

            if (Sink is null)
                kept[portfolio.Index] = folded;
            Sink?.Add(portfolio.Index, folded);
            return new WithWarnings<PortfolioRisk>(totals, warnings);
        }));
        var risks = PortfolioAnalysis.AddChildrenToGross(own, Catalog.Tree);
        var units = await CheckedUnits(isHeld);
        if (Sink is null)
            return new RunResult([.. kept.Zip(risks, (folded, totals) => folded.Expand(totals, units))]);

        Sink.Add(units);
        if (request.Horizon > 1 && Array.Exists(risks, risk => risk.OverLimit))
            Warn([$"Limits are compared with {request.Horizon}-day VaR here. If they are set for one day, leave the horizon out."]);
        if (request.Portfolio is null)
            Grid.Metrics.Breaches(Context.Valuation.Book.Name, risks.Count(risk => risk.OverLimit));
        return new RunResult(risks);
    }

    // Portfolios share most of their instruments, so each one's history is checked here, once. A fault fails the whole run.
    private async Task<RunUnits> CheckedUnits(bool[] isHeld)
    {
        int[] held = [.. Enumerable.Range(0, isHeld.Length).Where(index => isHeld[index])];
        var valuation = await Grid.Cache.Valuation(Context.Valuation);
        var all = new Holdings(await valuation.Map(new NetPositions(held, new double[held.Length])));
        Warn(new Measurement(Grid, valuation, Context).Check(request.Mapping == Mapping.Index ? all.FactorsWithLinks() : all.Factors));

        var byPlace = new MappedInstrument?[isHeld.Length];
        foreach (var (index, position) in held.Zip(all.Positions))
            byPlace[index] = position.Unit with { Nonlinear = null };
        return new(byPlace);
    }
}
