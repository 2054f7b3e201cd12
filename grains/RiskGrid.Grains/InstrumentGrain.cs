namespace RiskGrid.Grains;

/// <inheritdoc cref="IInstrumentGrain"/>
[Reentrant]
[GrainType("instrument")]
internal sealed class InstrumentGrain(Grid grid) : Grain, IInstrumentGrain
{
    private (string MarketId, MappingBasis Basis, MappedInstrument Unit)? latest;

    public async Task<MappedInstrument> Map(Valuation valuation)
    {
        var book = await grid.Cache.Book(valuation.Book);
        var marketId = book.Manifest.MarketId;
        if (latest is var (id, basis, known) && id == marketId && basis == valuation.Basis)
            return known;

        var instrument = book.Catalog.Instrument(Addresses.Split(this).Name);
        var histories = await Task.WhenAll(instrument.Factors(book.Catalog.Market).Distinct().Select(book.Histories.Get));
        var unit = instrument.Map(new(book.Catalog, valuation.Basis, histories.ToDictionary(history => history.Id)));
        latest = (marketId, valuation.Basis, unit);
        return unit;
    }
}
