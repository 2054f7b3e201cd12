namespace RiskGrid.Grains;

/// <inheritdoc cref="IInstrumentGrain"/>
[Reentrant]
[GrainType("instrument")]
internal sealed class InstrumentGrain(Grid grid) : Grain, IInstrumentGrain
{
    private Terms? known;
    private (string MarketId, MappingBasis Basis, MappedInstrument Unit)? latest;

    public async Task<MappedInstrument> Map(Valuation valuation)
    {
        var book = await grid.Cache.Book(valuation.Book);
        var marketId = book.Manifest.MarketId;
        if (latest is var (id, basis, unit) && id == marketId && basis == valuation.Basis)
            return unit;

        if (known?.MarketId != marketId)
            known = Describe(book);
        var (_, terms, factors, link) = known;
        var histories = new Dictionary<FactorId, FactorHistory>(factors.Count);
        foreach (var history in factors.ConvertAll(book.Histories.Get))
            histories[(await history).Id] = await history;

        var beta = link is var (own, index) ? (await book.Histories.Get(own)).Beta(await book.Histories.Get(index), valuation.Basis.Day) : null;
        unit = terms.Map(new(book.Catalog, valuation.Basis, histories, beta));
        latest = (marketId, valuation.Basis, unit);
        return unit;
    }

    private Terms Describe(CachedBook book)
    {
        var (market, instrument) = (book.Catalog.Market, book.Catalog.Instrument(Addresses.Split(this).Name));
        var terms = new Terms(book.Manifest.MarketId, instrument, instrument.Factors(market), null);
        return instrument.Asset is { Index: { } index } asset
            ? terms with { Link = (market.Factor(asset.SeriesName, null), market.Factor(index, null)) }
            : terms;
    }

    /// <summary>What holds for every date of one market.</summary>
    /// <param name="Link">The price whose beta it needs, and that price's index.</param>
    private sealed record Terms(string MarketId, Instrument Instrument, List<FactorId> Factors, (FactorId Own, FactorId Index)? Link);
}
