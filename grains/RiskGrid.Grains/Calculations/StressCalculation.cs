using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Analytics.Stress;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains.Calculations;

/// <summary>Works out each scenario's factor moves once, and has the silos apply them to their shares of the portfolios.</summary>
internal sealed class StressCalculation : Calculation
{
    private const int MostScenarios = 200;

    // Of factors, in the scenarios of one message.
    private const int MostMoves = 200_000;

    // The market's convention for senior unsecured debt.
    private const double UsualRecovery = 0.4;

    private readonly IReadOnlyList<StressScenario> scenarios;
    private readonly double recovery;

    public StressCalculation(ResolvedRequest resolved, StressRequest request)
        : base(resolved)
    {
        RefuseHorizon("a scenario has its own length.");
        scenarios = request.Scenarios.Count > 0 ? request.Scenarios : Catalog.Limits.Scenarios;
        if (scenarios.Count > MostScenarios)
        {
            throw new InputException(
                new Place("--scenarios"), $"there are {scenarios.Count:N0} scenarios. Give at most {MostScenarios} at once.", Refusal.TooLarge);
        }

        var problems = new ProblemList();
        recovery = request.Recovery ?? UsualRecovery;
        if (recovery is not (>= 0 and <= 1))
            problems.Add(new Place("--recovery"), $"{recovery} is not a share of face value. Write it like 40% or 0.4.");
        foreach (var scenario in scenarios)
        {
            if (!scenario.IsWhole)
                problems.Add(scenario.Source, scenario.NotWhole);
            else if (scenario.From is null)
                problems.Try(() => StressMoves.Named(scenario, Catalog));
        }

        problems.ThrowIfAny();
    }

    /// <summary>
    /// What a portfolio loses in a scenario after some trades, on the day and mapping of another request. Null if the market doesn't cover it.
    /// </summary>
    public static async Task<double?> Loss(Grid grid, BookRef book, RiskRequest like, Portfolio portfolio, StressScenario scenario, TradeList trades)
    {
        var request = new ScenarioRequest { AsOf = like.AsOf, Mapping = like.Mapping, Scenarios = [scenario] };
        var stress = (StressCalculation)await Prepare(grid, book, request);
        if (stress.NotCovered(scenario) is not null)
            return null;
        var (valuation, holdings) = await stress.Held([portfolio], trades);
        var moves = await stress.MovesOf(scenario, valuation, holdings);
        return -new StressSet([moves]).Apply(portfolio, holdings)[0].Pnl;
    }

    protected override async Task<RiskResult> Compute()
    {
        // Factors that cancel out at the top are still among its factors, so these are all that any portfolio below it holds.
        var (valuation, holdings) = await Held(Tops());
        List<StressMoves> moves = [];
        foreach (var scenario in scenarios.Where(scenario => NotCovered(scenario) is null))
            moves.Add(await MovesOf(scenario, valuation, holdings));

        List<PortfolioStress[]> outcomes = [];
        foreach (var some in moves.Chunk(Math.Max(MostMoves / (holdings.Factors.Length + 1), 1)))
            outcomes.AddRange(await Apply(new(some)));
        List<ScenarioResult> results = [];
        var covered = 0;
        foreach (var scenario in scenarios)
        {
            var reason = NotCovered(scenario);
            var portfolios = reason is null ? outcomes[covered++] : [];
            results.Add(new(scenario.Name, scenario.From, scenario.To, reason, portfolios));
        }

        var defaults = await Defaults(holdings);
        return new StressResult(results) { Defaults = defaults, Recovery = defaults.Count > 0 ? recovery : null };
    }

    private async Task<List<IssuerDefault>> Defaults(Holdings all)
    {
        List<IssuerDefault> defaults = [];
        foreach (var top in Array.Exists(all.Positions, position => IssuerDefault.MayDefault(position.Unit, Catalog)) ? Tops() : [])
            defaults.AddRange(IssuerDefault.Largest(top.Id, (await Held([top])).Holdings, Catalog, recovery));
        return defaults;
    }

    // For each scenario, every portfolio's outcome.
    private async Task<IEnumerable<PortfolioStress[]>> Apply(StressList some)
    {
        var shares = Shares.Of(Scope(), _ => some.Scenarios.Length * 2);
        var byPortfolio = await OnWorkers(shares, (worker, call, index) => worker.Stress(call, Context.Valuation, some, shares[index]));
        return some.Scenarios.Select((_, scenario) => Array.ConvertAll(byPortfolio, outcomes => outcomes[scenario]));
    }

    private Task<StressMoves> MovesOf(StressScenario scenario, CachedValuation valuation, Holdings holdings) =>
        scenario.From is null ? Shocked(scenario, valuation, holdings) : Historical(scenario, valuation, holdings);

    private string? NotCovered(StressScenario scenario)
    {
        if (scenario is not { From: { } from, To: { } to })
            return null;
        if (from < Catalog.Calendar[0])
            return $"The market data starts on {Catalog.Calendar[0]:O}.";
        if (to > AsOf)
            return $"It ends after the as-of date, {AsOf:O}.";
        return Catalog.Calendar.OnOrBefore(from) == Catalog.Calendar.OnOrBefore(to) ? "The market has no close in it." : null;
    }

    private async Task<StressMoves> Historical(StressScenario scenario, CachedValuation valuation, Holdings holdings)
    {
        var from = Catalog.Calendar.OnOrBefore(scenario.From!.Value);
        var to = Catalog.Calendar.OnOrBefore(scenario.To!.Value);
        var days = valuation.History(to).Last(to - from);
        if (Request.Revaluation != Revaluation.Full)
        {
            var late = holdings.Factors.Select(factor => days[factor]).Where(history => history.FirstDay > from);
            days = days.With(await LongStandIns(valuation, late));
        }

        Warn(days.Check(holdings.Factors, int.MaxValue));
        var moves = StressMoves.Over(days, holdings.Factors);
        var missing = FactorId.List(moves.Missing);
        if (moves.Missing.Length > 0)
            Warn([$"{scenario.Name}: the history of {missing} starts too late, so it stands still there and the loss may be understated."]);
        return moves;
    }

    // One day of earnings can triple an EWMA beta, which says nothing about a crisis years before.
    private async Task<List<FactorHistory>> LongStandIns(CachedValuation valuation, IEnumerable<FactorHistory> late)
    {
        List<FactorHistory> histories = [];
        foreach (var history in late.Where(history => history.StandIn is not null))
        {
            var standIn = await valuation.Book.Histories.Get(history.StandIn!.Value);
            histories.Add(history.WithStandIn(standIn, history.LongBeta(standIn, Context.LastDay) ?? 1));
        }

        return histories;
    }

    private async Task<StressMoves> Shocked(StressScenario scenario, CachedValuation valuation, Holdings holdings)
    {
        var shocks = StressMoves.Named(scenario, Catalog);
        var doubts = new ShockDoubts(scenario, shocks, Catalog);
        Warn(doubts.Slips(holdings).Select(doubt => $"{scenario.Name}: {doubt}"));
        Caveats(doubts.Caveats(holdings).Select(doubt => $"{scenario.Name}: {doubt}"));
        if (scenario.Others == OtherFactors.Still)
            return shocks;
        FactorId[] others = [.. holdings.Factors.Except(shocks.Factors)];
        var covariances = await Covariances(valuation, shocks.Factors, [.. shocks.Factors, .. others]);
        return shocks.WithConditional(others, covariances, Catalog);
    }
}
