using BitFaster.Caching.Lru;
using RiskGrid.Analytics.Market;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains.Services;

/// <summary>The way from a name in a book to its grain, whose key is <c>book/name</c>. A reference costs more to make than to call, so they are kept.</summary>
internal sealed class Addresses(IGrainFactory grains)
{
    private readonly Kept<IBookGrain> books = new(grains);
    private readonly Kept<IFactorGrain> factors = new(grains);
    private readonly Kept<IInstrumentGrain> instruments = new(grains);
    private readonly Kept<IPortfolioGrain> portfolios = new(grains);

    public IBookGrain Book(string name) => books.Get(Names.Book(name), null);

    public IOfficialGrain Official(string book) => grains.GetGrain<IOfficialGrain>(Names.Book(book));

    public IRunLogGrain RunLog(string book) => grains.GetGrain<IRunLogGrain>(Names.Book(book));

    public IFactorGrain Factor(BookRef book, FactorId factor) => factors.Get(book.Name, factor.Name);

    public IInstrumentGrain Instruments(BookRef book, int block) => instruments.Get(book.Name, $"{block}");

    public IPortfolioGrain Portfolio(BookRef book, string id) => portfolios.Get(book.Name, id);

    public static (string Book, string Name) Split(IGrainWithStringKey grain) =>
        grain.GetPrimaryKeyString().Split('/', 2) is [var book, var name] ? (book, name) : throw new InvalidOperationException("The key names no book.");

    private sealed class Kept<T>(IGrainFactory grains) where T : IGrainWithStringKey
    {
        private readonly FastConcurrentLru<(string Book, string? Name), T> references = new(50_000);

        public T Get(string book, string? name) =>
            references.GetOrAdd((book, name), static (key, grains) => grains.GetGrain<T>(key.Name is null ? key.Book : $"{key.Book}/{key.Name}"), grains);
    }
}
