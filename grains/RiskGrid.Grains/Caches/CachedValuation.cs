namespace RiskGrid.Grains;

/// <summary>A silo's copy of what instrument and factor grains answered for one valuation.</summary>
internal sealed class CachedValuation
{
    private readonly GridMetrics metrics;
    private readonly MappedInstrument?[] mapped;

    // At a run's start, hundreds of portfolios wait for each instrument. An array finds its fetch quicker than a dictionary.
    private readonly Task<MappedInstrument>?[] fetches;
    private readonly OnceEach<int, MappedInstrument> instruments;
    private readonly OnceEach<FactorId, FactorHistory> factors;
    private readonly OnceEach<(string? Portfolio, int Days), DataQuality> qualities;
    private readonly ConcurrentDictionary<FactorId, FactorHistory> histories = [];

    public CachedValuation(Addresses addresses, GridMetrics metrics, CachedBook book, Valuation key)
    {
        (this.metrics, Book, Key) = (metrics, book, key);
        mapped = new MappedInstrument?[Catalog.Book.Instruments.Count];
        fetches = new Task<MappedInstrument>?[mapped.Length];

        // The histories come with the mapping, so whoever holds a mapped instrument can compute without waiting again.
        instruments = new(async index =>
        {
            var unit = await Retry.Call(() => addresses.Instrument(key.Book, Catalog.Book.Instruments[index].Id).Map(key));
            foreach (var exposure in unit.Exposures)
                await Factor(exposure.Factor);
            if (unit.Link is { } link)
                await Load([link.Own, link.Index]);
            return mapped[index] = unit;
        });
        factors = new(async factor =>
        {
            var history = await book.Histories.Get(factor);
            if (Catalog.StandInOf(factor) is { } standIn)
                history = Catalog.WithStandIn(history, await book.Histories.Get(standIn), key.Basis.Day);
            return histories[factor] = history;
        });
        qualities = new(async of =>
        {
            var portfolios = Catalog.Tree.Scope(of.Portfolio, new Place("--portfolio"));
            await MapMissing(CoverageSurvey.HeldBy(portfolios, Catalog));
            return new CoverageSurvey(portfolios, History(key.Basis.Day).Last(of.Days), index => mapped[index]!).Run();
        });
    }

    public CachedBook Book { get; }

    public BookCatalog Catalog => Book.Catalog;

    public Valuation Key { get; }

    /// <summary>Every day up to and including <paramref name="lastDay"/>, for the factors that have been loaded.</summary>
    public MarketHistory History(int lastDay) => new(Catalog, histories, 1, lastDay + 1);

    /// <summary>A factor's history, with its stand-in where it has one.</summary>
    public ValueTask<FactorHistory> Factor(FactorId factor) => histories.TryGetValue(factor, out var known) ? new(known) : new(factors.Get(factor));

    public Task<FactorHistory[]> Load(IEnumerable<FactorId> wanted) => Task.WhenAll(wanted.Select(factor => Factor(factor).AsTask()));

    /// <summary>The coverage of a portfolio, or of the whole book, and its filled closes over the last so many days.</summary>
    public Task<DataQuality> Quality(string? portfolio, int days) => qualities.Get((portfolio is null ? null : Catalog.Tree.Find(portfolio)!.Id, days));

    /// <summary>Maps the instruments, all at once, and reports every one that can't be mapped.</summary>
    public async ValueTask<MappedInstrument[]> Units(int[] indices)
    {
        await MapMissing(indices);
        return Array.ConvertAll(indices, index => mapped[index]!);
    }

    public async ValueTask<Holding[]> Map(NetPositions positions)
    {
        var (indices, quantities) = positions;
        await MapMissing(indices).ConfigureAwait(false);
        var holdings = new Holding[indices.Length];
        for (var i = 0; i < holdings.Length; i++)
            holdings[i] = new(mapped[indices[i]]!, quantities[i]);
        return holdings;
    }

    public async Task<MappedInstrument> Unit(Tradable tradable) => tradable.Kind == TradeKind.Factor
        ? Tradable.FactorUnit(await Factor(new(tradable.Id)), Key.Basis.Day)
        : (await Units([Catalog.IndexOfInstrument(tradable.Id)]))[0];

    public async Task<Holding[]> Map(TradeList trades) =>
        [.. (await Answers.All(Array.ConvertAll(trades.Items, Unit))).Zip(trades.Amounts, (unit, amount) => new Holding(unit, amount))];

    private async ValueTask MapMissing(int[] indices)
    {
        var missing = 0;
        foreach (var index in indices)
        {
            if (mapped[index] is not null)
                continue;
            missing++;
            if (fetches[index] is null or { IsFaulted: true } or { IsCanceled: true })
                fetches[index] = instruments.Get(index);
        }

        metrics.LookedUp("instrument", indices.Length - missing, missing);
        for (var i = missing == 0 ? -1 : indices.Length - 1; i >= 0; i--)
        {
            if (mapped[indices[i]] is null && fetches[indices[i]] is Task fetch)
                await fetch.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (missing > 0 && Array.Exists(indices, index => mapped[index] is null))
            await Answers.All([.. indices.Select(index => fetches[index]).OfType<Task<MappedInstrument>>()]);
    }
}
