using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Grains.Calculations;

/// <summary>Adds up a portfolio's greeks, and reprices it on a grid of shocks. Each option is on its own underlying, whatever the book's mapping.</summary>
internal sealed class GreeksCalculation : Calculation
{
    private const int MostShocks = 41;

    private readonly GreeksRequest request;

    public GreeksCalculation(ResolvedRequest resolved, GreeksRequest request)
        : base(resolved)
    {
        RefuseHorizon("the shocks are sudden.");
        if (request.SpotShocks.Count > MostShocks || !request.SpotShocks.All(shock => shock is >= -1 and <= 10))
            throw new InputException(new Place("--spot-shocks"), $"give at most {MostShocks} returns from -100% to 1000%, as in -10%,0,10%.");
        if (request.VolatilityShocks.Count > MostShocks || !request.VolatilityShocks.All(shock => Math.Abs(shock) <= 500))
            throw new InputException(new Place("--volatility-shocks"), $"give at most {MostShocks} shifts of up to 500 points, as in -5,0,5.");
        this.request = request with
        {
            SpotShocks = request.SpotShocks.Count > 0 ? request.SpotShocks : [-0.2, -0.1, -0.05, -0.02, 0, 0.02, 0.05, 0.1, 0.2],
            VolatilityShocks = request.VolatilityShocks.Count > 0 ? request.VolatilityShocks : [-10, -5, 0, 5, 10],
        };
        var basis = Context.Valuation.Basis with { Mapping = Mapping.Own, Revaluation = Revaluation.Full };
        Context = Context with { Valuation = Context.Valuation with { Basis = basis } };
    }

    protected override int DaysUsed => 1;

    protected override async Task<RiskResult> Compute()
    {
        var (valuation, holdings) = await Held(Scope());
        FactorId[] underlyings = [.. holdings.Options().Select(option => option.Unit.Underlying).Distinct()];
        if (request.Underlying is { } name)
        {
            var only = Only(name, underlyings);
            underlyings = [only];
            holdings = new([.. holdings.Positions.Where(position => position.Unit.Greeks is null || position.Unit.Underlying == only)]);
        }

        var perReturn = (await valuation.Load(underlyings))
            .ToDictionary(history => history.Id, history => history.Moves == Moves.Absolute ? history.Levels[Context.LastDay] : 1);
        var grid = await Grid.Queue.Compute(() => ShockGrid.Of(holdings, perReturn, request.SpotShocks, request.VolatilityShocks), Cancellation);
        var byUnderlying = UnderlyingGreeks.Of(holdings, factor => perReturn[factor]);
        NotePairs(holdings, underlyings);
        return new GreeksResult(Scope()[0].Id, OptionTotals.Of(holdings.Positions), byUnderlying, VegaStep.Of(holdings), grid);
    }

    // A row is for one currency's price in the base currency, and a pair may be neither.
    private void NotePairs(Holdings holdings, FactorId[] underlyings)
    {
        foreach (var leg in holdings.Options().SelectMany(option => option.Unit.SpotFactors).Except(underlyings))
            Caveat($"Options on a cross rate also move with {leg}. Its net delta of {holdings.ExposureTo(leg):N0} is in no row, and the grid holds it still.");
        foreach (var (unit, _) in holdings.Options())
        {
            if (Catalog.Instrument(unit.Id) is OptionContract { Underlying: CurrencyPair pair } && pair.Unit == Catalog.Market.BaseCurrency)
                Caveat($"The options' delta is for a rise of {pair.Id}. The net delta and the grid are for a rise of {unit.Underlying}, which is its fall.");
        }
    }

    private FactorId Only(string name, FactorId[] underlyings)
    {
        if (Catalog.Market.Find(Catalog.FindInstrument(name)?.Asset?.SeriesName ?? name) is { } factor && underlyings.Contains(factor))
            return factor;
        var remedy = underlyings.Length == 0 ? "It holds no options." : Spelling.Remedy(name, underlyings.Select(underlying => underlying.Name));
        throw new InputException(new Place("--underlying"), $"{Scope()[0].Id} has no option on \"{name}\". {remedy}");
    }
}
