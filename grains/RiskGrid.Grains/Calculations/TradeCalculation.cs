using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains.Calculations;

/// <summary>A calculation that asks a portfolio and each one above it what some trades would do.</summary>
internal abstract class TradeCalculation : Calculation
{
    protected TradeCalculation(ResolvedRequest resolved)
        : base(resolved)
    {
        Portfolio = Catalog.Tree.Resolve(Request.Portfolio, PortfolioOption);
        Admit(Model, Context.LastDay);
    }

    protected Portfolio Portfolio { get; }

    /// <summary>Its limit on active VaR, if it has one.</summary>
    protected double? ActiveLimit => Catalog.Limits.On(Portfolio, AsOf).FirstOrDefault(limit => limit.Measure == LimitMeasure.ActiveVar)?.Limit;

    /// <summary>The trades that sell its benchmark.</summary>
    protected async Task<TradeList> BenchmarkSale()
    {
        var valuation = await Grid.Cache.Valuation(Context.Valuation);
        return (await Benchmarked.Required(Portfolio, Grid, valuation)).Sale;
    }

    /// <summary>What trades do to the portfolio less its benchmark. Its limits are checked as ever.</summary>
    protected async Task<PortfolioChange[]> ActiveEffects(TradeList trades)
    {
        var sale = await BenchmarkSale();
        var answers = Keep(await FanOut([sale, sale.With(trades)], all => Grain(Portfolio).WhatIf(Context, all)));
        Caveat($"VaR and ES are those of {Portfolio.Id} less its benchmark, {Portfolio.Benchmark}.");
        var effects = await Effects(trades);
        return [effects[0] with { Limit = ActiveLimit, Before = answers[0].After, After = answers[1].After }];
    }

    /// <summary>The warnings are those of the portfolio itself.</summary>
    protected async Task<PortfolioChange[]> Effects(TradeList trades)
    {
        Portfolio[] upwards = [.. Catalog.Tree.Upwards(Portfolio)];
        var answers = await FanOut(upwards, portfolio => Grain(portfolio).WhatIf(Context, trades));
        Warn(answers[0].Warnings);
        var changes = Array.ConvertAll(answers, answer => answer.Value);
        foreach (var (i, portfolio) in upwards.Index().Where(level => Catalog.Limits.HasOwn(level.Item)))
        {
            var limits = await CheckLimits(portfolio, changes[i].After.Var, changes[i].After.Es, trades);
            changes[i] = changes[i] with { Limit = Catalog.Limits.Of(portfolio, LimitMeasure.Var, AsOf), Limits = limits };
        }

        if (Context.Level.Horizon > 1 && Array.Exists(changes, change => change.IsOverAnyLimit || change.Before.Var > change.Limit))
            Caveat(LongerThanLimits);
        if (Context.Valuation.Basis.Mapping == Mapping.Index)
            await NoteSpecificRisk(changes[0], trades);
        return changes;
    }

    // An index future cancels all that the mapping shows, and none of the rest.
    private async Task NoteSpecificRisk(PortfolioChange change, TradeList trades)
    {
        var cached = await Grid.Cache.Forecast(Context);
        var holdings = await HeldOn(cached.Valuation, [Portfolio], trades);
        var specific = holdings.Specific();
        if (specific.Positions.Length == 0)
            return;
        var leftOut = $"With index mapping, the VaR of {change.Id} leaves out specific risk.";
        try
        {
            var var = await Task.Run(() => cached.Forecast.Fit(holdings).Measure(specific).Var);
            var total = double.Hypot(change.After.Var, var);
            var limit = Request is HedgeRequest { Target: HedgeTarget.Var, Active: false, Limit: { } asked } ? asked : change.Limit;
            Caveat($"{leftOut} After the trades, that is {var:N0}, and the total {total:N0}{(total > limit ? ", which is over the limit" : "")}.");
        }
        catch (ComputationException failure)
        {
            Caveat($"{leftOut} {failure.Message}");
        }
    }
}
