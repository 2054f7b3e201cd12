using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Hedging;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains.Calculations;

/// <summary>Resolves the names of a what-if's trades, and shows their effect.</summary>
internal sealed class WhatIfCalculation : TradeCalculation
{
    private readonly TradeList trades;

    public WhatIfCalculation(ResolvedRequest resolved, WhatIfRequest request)
        : base(resolved)
    {
        if (request.Trades.Count + request.Exposures.Count + request.Amounts.Count > Limits.Trades)
            throw new InputException(new Place("--trades"), $"a what-if holds at most {Limits.Trades:N0} trades.", Refusal.TooLarge);
        var problems = new ProblemList();
        var amounts = new OrderedDictionary<Tradable, double>();
        void Add(IReadOnlyDictionary<string, double> given, Place place, Func<string, BookCatalog, Place, Tradable> parse)
        {
            foreach (var (name, amount) in given)
            {
                if (!(Math.Abs(amount) <= Limits.Amount))
                    problems.Add(place, $"the amount of \"{name}\" must be a number no larger than {Limits.Amount:0e0}.");
                if (problems.Try<Tradable?>(() => parse(name, Catalog, place)) is not { } tradable)
                    continue;
                amounts[tradable] = amounts.GetValueOrDefault(tradable) + amount;
                if (Series.Key(NameForms.Composed(name)) != Series.Key(tradable.Id) && NameForms.Loose(name) == NameForms.Loose(tradable.Id))
                    Warn([$"\"{name}\" is taken to be {tradable.Id}."]);
            }
        }

        Add(request.Trades, new Place("--trade"), Tradable.Instrument);
        Add(request.Exposures, new Place("--exposure"), Tradable.Factor);
        Add(request.Amounts, new Place("--trades"), Tradable.Parse);
        problems.ThrowIfAny();
        trades = new([.. amounts.Keys], [.. amounts.Values]);
    }

    protected override async Task<RiskResult> Compute()
    {
        var effects = await (Request is WhatIfRequest { Active: true } ? ActiveEffects(trades) : Effects(trades));
        var valuation = await Grid.Cache.Valuation(Context.Valuation);
        var mapped = await valuation.Map(trades);
        return new WhatIfResult(effects, [.. trades.Items.Zip(mapped, (tradable, trade) => tradable.Trade(trade.Unit, trade.Quantity))])
        {
            OverAnyLimit = Array.Exists(effects, effect => effect.IsOverAnyLimit),
        };
    }
}
