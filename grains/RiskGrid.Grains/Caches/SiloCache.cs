using BitFaster.Caching.Lru;
using Microsoft.Extensions.Options;
using RiskGrid.Analytics.Backtesting;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Models.Catalogue;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Services;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Caches;

/// <summary>
/// What a silo keeps of the immutable answers of storage and of other grains. Each cache is bounded, and has one fetch in flight for
/// each key, so a million positions cost one call for each instrument on each silo.
/// </summary>
internal sealed class SiloCache(Addresses addresses, Store store, GridMetrics metrics, IOptions<GridOptions> options)
{
    private readonly ClassicLru<(string, string, string?), Lazy<Task<CachedBook>>> books = new(options.Value.CachedVersions);
    private readonly ForecastCache forecasts = new((long)options.Value.CachedScenarioMegabytes << 20);
    private readonly ConcurrentLru<string, RiskModel> models = new(128);
    private readonly ClassicLru<(int Days, double Alpha), Backtester> backtesters = new(4);
    private readonly BookAssembler assembler = new(store);
    private readonly ConcurrentLru<string, OfficialEntry> officialEntries = new(64);

    /// <summary>Of the simulated paths and repriced rows that it keeps.</summary>
    public long ScenarioBytes => forecasts.Bytes;

    public Task<CachedBook> Book(BookRef book)
    {
        var key = (book.Name, book.Manifest, book.MarketFrom);
        var known = books.TryGet(key, out var loading) && !loading.Value.IsFaulted;
        metrics.LookedUp("book", known ? 1 : 0, known ? 0 : 1);
        if (known)
            return loading!.Value;
        if (loading is not null)
            books.TryRemove(new KeyValuePair<(string, string, string?), Lazy<Task<CachedBook>>>(key, loading));
        return books.GetOrAdd(key, _ => new(() => Task.Run(() => Load(book)))).Value;
    }

    public async ValueTask<CachedValuation> Valuation(Valuation valuation)
    {
        var book = await Book(valuation.Book);
        return book.Valuations.TryGet(valuation, out var known) ? known : book.Valuations.GetOrAdd(valuation, _ => new(addresses, metrics, book, valuation));
    }

    public async Task<OfficialEntry> Official(OfficialDay day) => await officialEntries.GetOrAddAsync(day.Piece, store.Get<OfficialEntry>);

    public RiskModel Model(string name) => models.GetOrAdd(name, static name => ModelCatalogue.Parse(name));

    /// <summary>Its simulated distributions serve every portfolio of a backtest.</summary>
    public Backtester Backtester(int days, double alpha) => backtesters.GetOrAdd((days, alpha), static key => new(key.Days, key.Alpha));

    /// <summary>The model on the context's history. Every portfolio shares it, and with it any simulated paths and repriced rows.</summary>
    public async ValueTask<CachedForecast> Forecast(RiskContext context)
    {
        var valuation = await Valuation(context.Valuation);
        return forecasts.Find(context, valuation) ?? forecasts.GetOrAdd(context, valuation, () => NewForecast(context, valuation));
    }

    /// <summary>Lets go of a valuation and its forecasts. Whoever still uses them keeps them, and anyone else makes them anew.</summary>
    public void Forget(Valuation valuation)
    {
        foreach (var book in LoadedBooks())
            book.Valuations.TryRemove(valuation);
        forecasts.KeepOnly(cached => cached.Key != valuation);
    }

    private List<CachedBook> LoadedBooks() => [.. books.Select(entry => entry.Value)
        .Where(loading => loading is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        .Select(loading => loading.Value.Result)];

    private CachedForecast NewForecast(RiskContext context, CachedValuation valuation)
    {
        var mostBytes = (long)options.Value.CachedScenarioMegabytes << 20;
        return new(addresses, valuation, context, new(Model(context.Model), valuation.History(context.LastDay), context.Level, mostBytes));
    }

    // A lambda in Load would share its closure with the list of loaded books, and so keep every earlier version alive.
    private OnceEach<FactorId, FactorHistory> HistoriesOf(BookRef book) => new(factor => Retry.Call(() => addresses.Factor(book, factor).History(book)));

    private async Task<CachedBook> Load(BookRef book)
    {
        var manifest = await store.Get<BookManifest>(book.Manifest);
        if (book.MarketFrom is not null)
            manifest = manifest.WithMarketOf(await store.Get<BookManifest>(book.MarketFrom));

        // Versions that differ only in positions or limits share their market and its factor histories.
        var loaded = LoadedBooks();
        forecasts.KeepOnly(cached => loaded.Exists(kept => ReferenceEquals(kept, cached.Book)));
        var sibling = loaded.Find(cached => cached.Manifest.MarketId == manifest.MarketId);
        var (content, pieces) = await assembler.Assemble(manifest, loaded.Select(cached => cached.Pieces), sibling?.Catalog.Book.Market);
        var histories = sibling?.Histories ?? HistoriesOf(book);
        return new(manifest, BookCheck.Catalog(content, sibling?.Catalog.Market), pieces, histories);
    }
}

/// <summary>A portfolio's net positions, and the parts that they are the sum of.</summary>
internal sealed record PositionParts(Portfolio Portfolio, NetPositions All, NetPositions Own, (string Id, NetPositions Positions)[] Children);

/// <summary>A version of a book on one silo.</summary>
/// <param name="Pieces">Kept so that the next version reads only what is new.</param>
/// <param name="Histories">As the factor grains gave them.</param>
internal sealed record CachedBook(
    BookManifest Manifest, BookCatalog Catalog, IReadOnlyDictionary<string, BookPiece> Pieces, OnceEach<FactorId, FactorHistory> Histories)
{
    public InstrumentBlocks Blocks { get; } = new(Catalog.Book.Instruments.Count);

    /// <summary>Those since the last load, oldest first.</summary>
    public IEnumerable<TradeRecord> Trades => Manifest.Trades.SelectMany(id => Pieces[id].Trades);

    /// <summary>What portfolio grains have netted, by id, where it holds on any day. It doesn't where a position is stated as a value.</summary>
    public ConcurrentDictionary<string, PositionParts> Netted { get; } = [];

    /// <summary>They are kept here, so that they go when the version does. An explanation needs three at once.</summary>
    public ClassicLru<Valuation, CachedValuation> Valuations { get; } = new(4);
}
