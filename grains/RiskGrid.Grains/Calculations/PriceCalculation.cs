using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Grains.Calculations;

/// <summary>Collects what the instrument grains have mapped. An instrument that nobody holds, and that can't be valued, only gets a warning.</summary>
internal sealed class PriceCalculation(ResolvedRequest resolved, PriceRequest request) : Calculation(resolved)
{
    private const int MostInstruments = 100_000;
    private const int MostFaults = 20;

    protected override int DaysUsed => 1;

    protected override async Task<RiskResult> Compute()
    {
        var places = Places();
        if (places.Length > MostInstruments)
        {
            throw new InputException(
                PortfolioOption, $"{places.Length:N0} instruments are too many at once. Choose a portfolio that holds fewer.", Refusal.TooLarge);
        }

        var valuation = await Grid.Cache.Valuation(Context.Valuation);
        var units = await Task.WhenAll(places.Select(valuation.TryUnit));
        var faults = units.SelectMany(unit => unit.Faults).ToList();
        if (request.Instruments.Count > 0 && faults.Count > 0)
            throw new InputException(faults);
        Warn(faults.Take(MostFaults).Select(fault => $"Not priced: {fault}"));
        if (faults.Count > MostFaults)
            Warn([$"Not priced: {faults.Count - MostFaults:N0} more."]);

        List<(Instrument Terms, MappedInstrument Unit)> valued =
            [.. places.Zip(units).Where(pair => pair.Second.Unit is not null).Select(pair => (Catalog.Book.Instruments[pair.First], pair.Second.Unit!))];
        var currencies = valued.Select(one => Catalog.Market.Fx(one.Terms.Currency, null)).OfType<FactorId>().Distinct();
        var rates = await valuation.Load(currencies);
        var market = new MarketSnapshot(Catalog.Market, Context.Valuation.Basis, rates.ToDictionary(history => history.Id));
        return new PriceResult([.. valued.Select(one => InstrumentPrice.Of(one.Terms, one.Unit, market.Fx(one.Terms.Currency)))]);
    }

    private int[] Places()
    {
        if (request.Instruments.Count == 0)
            return Request.Portfolio is null ? [.. Enumerable.Range(0, Catalog.Book.Instruments.Count)] : Catalog.HeldBy(Scope(allBelow: true));
        var problems = new ProblemList();
        foreach (var id in request.Instruments)
            problems.Try(() => Catalog.Instrument(id, new Place("--instrument")));
        problems.ThrowIfAny();
        return [.. request.Instruments.Select(Catalog.IndexOfInstrument).Distinct()];
    }
}
