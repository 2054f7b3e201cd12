using RiskGrid.Analytics.Hedging;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains.Calculations;

/// <summary>Has a portfolio's grain find its hedge, and then shows what that does to every limit above it.</summary>
internal sealed class HedgeCalculation : TradeCalculation
{
    private readonly HedgeRequest request;

    public HedgeCalculation(ResolvedRequest resolved, HedgeRequest request)
        : base(resolved)
    {
        request = new HedgeGoal(request.Target, null).IsOnGreeks
            ? OnGreeks(request)
            : request with { Limit = request.Limit ?? OwnLimit(request) };
        this.request = request;
        if (request.Margin is not (>= 0 and < 1))
            throw new InputException(new Place("--margin"), $"{request.Margin} is not a share of the limit. Write it like 5% or 0.05.");
        if (!request.Minimise || request.Limit is not null)
            CheckedLimit(Portfolio, request.Limit, ", or --minimise for the lowest VaR");
        if (request.Target == HedgeTarget.Es && !Model.HasShortfall)
            throw new InputException(new Place("--target"), $"{Model.Name} has no ES to hedge. Choose another model.");
    }

    public static double CheckedLimit(Portfolio portfolio, double? given, string otherRemedy = "")
    {
        var place = new Place("--limit");
        if (given is not { } limit)
            throw new InputException(place, $"\"{portfolio.Id}\" has no limit to hedge to. Give one, as in --limit 100000{otherRemedy}.");
        if (limit is not (>= 0 and <= Limits.Amount))
            throw new InputException(place, $"{limit} is not a limit. Write a positive amount of base currency.");
        return limit;
    }

    protected override async Task<RiskResult> Compute()
    {
        var beside = request.Active ? await BenchmarkSale() : TradeList.None;
        var answers = await FanOut([Portfolio], portfolio => Grain(portfolio).Hedge(Context, request, beside, Cancellation));
        var hedge = Keep(answers)[0];
        Caveats(hedge.Warnings);
        var trades = new TradeList([.. hedge.Trades.Select(trade => new Tradable(trade.Kind, trade.Id))], [.. hedge.Trades.Select(trade => trade.Amount)]);
        var effects = await (request.Active ? ActiveEffects(trades) : Effects(trades));
        return hedge with { Portfolios = effects, OverAnyLimit = Array.Exists(effects, effect => effect.IsOverAnyLimit) };
    }

    private double? OwnLimit(HedgeRequest asked)
    {
        if (asked.Active)
            return ActiveLimit;
        var onShortfall = asked.Target == HedgeTarget.Es ? Catalog.Limits.Of(Portfolio, LimitMeasure.Es, AsOf) : null;
        return onShortfall ?? Catalog.Limits.Of(Portfolio, LimitMeasure.Var, AsOf);
    }

    // The portfolio's limit is on VaR, so a greek goes to zero unless the request has a limit for it.
    private static HedgeRequest OnGreeks(HedgeRequest request)
    {
        if (request is { Target: HedgeTarget.DeltaVega, Limit: not null })
            throw new InputException(new Place("--limit"), "delta and vega have no common unit, so both are brought to zero. Leave the limit out.");
        if (request is { Target: not HedgeTarget.Delta, With.Count: 0 })
            throw new InputException(new Place("--with"), "only options have vega. Name those that the hedge may use.");
        return request with { Minimise = request.Minimise || request.Limit is null };
    }
}
