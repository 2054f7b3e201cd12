using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Books;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Market;

namespace RiskGrid.Formats.Updates;

/// <summary>
/// Reads a day's files into a change of a book. A file's first folder, or else its name, says what it holds: <c>market/</c>, <c>instruments</c>,
/// <c>portfolios</c>, <c>positions</c> or <c>trades</c>.
/// </summary>
internal sealed class BookUpdate
{
    private static readonly string[] Tables = ["instruments", "portfolios", "positions", "trades"];

    private readonly BookReading reading = new();
    private readonly ILookup<string, SourceFile> files;
    private readonly BookOptions options;
    private readonly Book book;

    private BookUpdate(IReadOnlyList<SourceFile> files, BookOptions options, Book book)
    {
        this.files = files.Where(file => !file.IsIncidental).ToLookup(RoleOf);
        this.options = options with { BaseCurrency = book.Settings.BaseCurrency };
        this.book = book;
    }

    private ProblemList Problems => reading.Problems;

    public static BookChange Read(IReadOnlyList<SourceFile> files, BookOptions options, Book book) =>
        new BookUpdate(Unzipped(files), options, book).Read();

    private static IReadOnlyList<SourceFile> Unzipped(IReadOnlyList<SourceFile> files) =>
        files is [{ Extension: ".zip" } zip] && !zip.Path.Contains('/') ? SourceFile.Unzip(zip.Read(), new Place(zip.Path)) : files;

    private static string RoleOf(SourceFile file)
    {
        var first = file.Path.Split('/') is [var folder, _, ..] ? folder : file.Stem;
        return Array.Find(Tables, table => table.Equals(first, StringComparison.OrdinalIgnoreCase)) ?? "market";
    }

    private static string WithinMarket(string path) => path.StartsWith("market/", StringComparison.Ordinal) ? path["market/".Length..] : path;

    private BookChange Read()
    {
        var update = new MarketUpdate(book, options.Reading, reading);
        var series = update.Read([.. files["market"].Select(file => (file, WithinMarket(file.Path)))]);
        var market = update.With(series);
        var instruments = Each("instruments", file => Instruments(file, market));
        var portfolios = Each("portfolios", Portfolios);
        Problems.ThrowIfAny();

        instruments.AddRange(Requoted(market).ExceptBy([.. instruments.Select(instrument => Series.Key(instrument.Id))], option => Series.Key(option.Id)));
        var given = instruments.Select(instrument => Series.Key(instrument.Id)).ToHashSet();
        List<Instrument> listed = [.. book.Instruments.Where(instrument => !given.Contains(Series.Key(instrument.Id))), .. instruments];
        var names = book.Portfolios.Select(portfolio => portfolio.Id).Union(portfolios.Select(terms => terms.Id), StringComparer.OrdinalIgnoreCase).ToList();
        var only = names is [var one] ? one : null;
        var positions = Each("positions", file => Positions(file, market, listed, instruments, only));
        var trades = Each("trades", file => BookedTradeFile.Read(file, options.Reading, only, Problems));
        Problems.ThrowIfAny();

        var unnamed = book.Portfolios.Where(portfolio => portfolio.Positions.Count > 0).Select(portfolio => portfolio.Id)
            .Except(positions.Select(snapshot => snapshot.Portfolio), StringComparer.OrdinalIgnoreCase).ToList();
        if (positions.Count > 1 && unnamed.Count > 0)
            reading.Notes.Add($"The positions name several portfolios, but not {Spelling.List(unnamed, 5)}. What those hold stays as it is.");
        return new()
        {
            Market = NamedAsUsed(series, instruments),
            Instruments = instruments,
            Portfolios = portfolios,
            Positions = positions,
            Trades = trades,
            Notes = [.. reading.Notes.Distinct()],
        };
    }

    // Every listed option that the chains have takes its new price.
    private List<OptionContract> Requoted(MarketFolder market)
    {
        if (market.Chains.Count == 0)
            return [];
        var quotes = new OptionQuotes(market, new(market), asOf: null);
        var options = book.Instruments.OfType<OptionContract>().Select(option => quotes.Requoted(option, keepsYield: false)).OfType<OptionContract>().ToList();
        if (options.Count == 0)
            reading.Notes.Add($"{Spelling.List([.. market.Chains.Select(chain => chain.Path)], 3)} has no price for any option of the book.");
        return options;
    }

    // A new instrument's download may only hold its name, as HistoricalData_AAPL does.
    private static List<Series> NamedAsUsed(List<Series> series, List<Instrument> instruments)
    {
        var wanted = instruments.Select(instrument => instrument.Asset?.SeriesName).OfType<string>().ToLookup(Series.Key);
        return series.ConvertAll(one => one.Kind == SeriesKind.Price && !wanted.Contains(Series.Key(one.Id))
            ? one with { Id = wanted[Series.Key(SeriesNames.Short(one.Id))].FirstOrDefault(one.Id) }
            : one);
    }

    private List<T> Each<T>(string role, Func<SourceFile, IEnumerable<T>> read) =>
        [.. files[role].SelectMany(file => Problems.Try(() => read(file).ToList()) ?? [])];

    // A column that the file lacks stays as it is, and a quote that stays keeps its day.
    private IEnumerable<Instrument> Instruments(SourceFile file, MarketFolder market)
    {
        var known = book.Instruments.ToLookup(instrument => Series.Key(instrument.Id));
        var asOf = new Lazy<DateOnly>(() => new BookCatalog(book).AsOf);
        KeptTerms? KeptOf(string id) => known[Series.Key(id)].FirstOrDefault() is { } listed ? InstrumentCells.Kept(listed.QuotedOn(asOf.Value)) : null;
        bool IsSeries(string name) => market.Has(SeriesKind.Price, name);
        var read = InstrumentFile.Read(file, options.Reading, book.Settings.BaseCurrency, reading, IsSeries, market, book.Instruments, keptOf: KeptOf);
        return read.Select(entry => entry.Instrument).OfType<Instrument>();
    }

    // A column that the file lacks stays as it is.
    private IEnumerable<PortfolioTerms> Portfolios(SourceFile file)
    {
        var known = book.Portfolios.ToDictionary(portfolio => portfolio.Id, StringComparer.OrdinalIgnoreCase);
        foreach (var row in PortfolioFile.WithoutTotals(PortfolioFile.Read(file, options.Reading, reading), known.Keys, reading))
        {
            var given = BookPortfolios.InBaseCurrency(row, book.Settings.BaseCurrency, reading);
            var before = known.GetValueOrDefault(given.Id);
            yield return new(given.Id, row.StatesParent ? given.Parent : before?.Parent, row.StatesLimit ? given.Limit : before?.Limit)
            {
                Nav = row.StatesNav ? given.Nav : before?.Nav,
                Benchmark = row.StatesBenchmark ? given.Benchmark : before?.Benchmark,
            };
        }
    }

    /// <param name="added">Receives the instruments that the file implies, and that the book lacks.</param>
    private List<PositionSnapshot> Positions(SourceFile file, MarketFolder market, List<Instrument> listed, List<Instrument> added, string? onlyPortfolio)
    {
        var sources = new BookSources(FileTree.InMemory([file]), options, Problems, market);
        var holdings = new BookHoldings(sources, BookFolder.Statement(sources, listed, reading), listed, reading);
        var ids = listed.Select(instrument => instrument.Id).ToHashSet();
        var implied = sources.WithUsualSeries(holdings.Instruments.FindAll(instrument => !ids.Contains(instrument.Id)), reading.Notes);
        added.AddRange(implied);
        listed.AddRange(implied);
        var portfolios = BookPortfolios.Of(holdings, [], reading);
        Problems.ThrowIfAny();

        var whole = new Book(new() { BaseCurrency = book.Settings.BaseCurrency }, [.. market.Series.Select(found => found.Series)], listed, portfolios);
        reading.Notes.AddRange(holdings.Reconcile(new BookCatalog(whole), null));
        return portfolios.ConvertAll(portfolio =>
            new PositionSnapshot(portfolios.Count == 1 ? onlyPortfolio ?? portfolio.Id : portfolio.Id, portfolio.Positions) { LeftOut = portfolio.LeftOut });
    }
}
