using RiskGrid.Analytics.Books;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Statements;

namespace RiskGrid.Formats.Books;

/// <summary>A book that has been read and checked.</summary>
internal sealed record ReadBook(BookCatalog Catalog, BookReading Reading)
{
    public Book Book => Catalog.Book;
}

/// <summary>Reads a book from its files, and reports every fault in them at once.</summary>
internal static class BookFolder
{
    /// <summary>Of a book that names no currency anywhere.</summary>
    public static Currency AssumedCurrency { get; } = Currency.Parse("USD");

    /// <param name="path">A folder, a zip of one, or a file of holdings.</param>
    public static ReadBook Read(string path, BookOptions? options = null) => Read(FileTree.Open(path), options);

    public static ReadBook Read(FileTree tree, BookOptions? options = null)
    {
        var reading = new BookReading();
        var problems = reading.Problems;
        var sources = new BookSources(tree, options ?? new(), problems);

        var listed = sources.Instruments is { } instrumentsFile ? problems.Try(() => Instruments(instrumentsFile, sources, reading)) : null;
        var statement = problems.Try(() => Statement(sources, listed ?? [], reading));
        var portfolioRows = sources.Portfolios is { } portfoliosFile
            ? problems.Try(() => PortfolioFile.Read(portfoliosFile, sources.SettingsFor(portfoliosFile.Path), reading))
            : null;
        problems.Try(sources.MarketFaults.ThrowIfAny);
        var isReadable = statement is not null && (listed is not null || sources.Instruments is null);
        var holdings = isReadable ? problems.Try(() => new BookHoldings(sources, statement!, listed, reading)) : null;
        if (holdings is null)
            throw new InputException(problems.All, problems.Reason);

        reading.Files.AddRange(sources.Market.Readings);
        reading.Skipped.AddRange(sources.Market.Skipped);
        var settings = sources.Json.Settings with { BaseCurrency = holdings.BaseCurrency, Calendar = sources.Calendar };
        var instruments = problems.Try(() => sources.WithUsualSeries(holdings.Instruments, reading.Notes)) ?? holdings.Instruments;
        var book = new Book(settings, [], instruments, BookPortfolios.Of(holdings, portfolioRows ?? [], reading));
        var catalog = new BookAssembly(book, sources.Market, reading).Check(sources.MarketIsWhole, sources.AsOf);
        problems.ThrowIfAny();

        settings = settings with { AsOf = settings.AsOf ?? DefaultDate(statement!, sources, catalog!, reading) };
        var differences = holdings.Reconcile(catalog!, sources.AsOf);
        settings = settings with { Notes = [.. settings.Notes.Concat(differences).Concat(reading.Notes).Concat(sources.Market.Notes).Distinct()] };
        return new(catalog!.With(settings), reading);
    }

    public static Statement Statement(BookSources sources, List<Instrument> listed, BookReading reading)
    {
        var ids = listed.Select(instrument => Series.Key(instrument.Id)).ToHashSet();
        bool IsKnown(string name) => ids.Contains(Series.Key(name)) || sources.Prices.Find(name) is not null;
        var options = new StatementOptions(sources.SettingsFor(sources.Holdings.Path), sources.Json.Columns, IsKnown, sources.SizeBy == SizeBy.Value);
        var statement = StatementFile.Read(sources.Holdings, options, reading, namesLoneAccount: sources.IsLoneFile);
        return StatedBonds.WithSettlement(statement, sources.AsOf ?? sources.Market.LastDate, reading.Notes);
    }

    // A faulty instrument stands in as cash, so that its positions don't add faults of their own.
    private static List<Instrument> Instruments(SourceFile file, BookSources sources, BookReading reading)
    {
        bool IsSeries(string name) => sources.Prices.Find(name) is not null;
        var entries = InstrumentFile.Read(file, sources.SettingsFor(file.Path), sources.BaseCurrency, reading, IsSeries, sources.Market, asOf: sources.AsOf);
        var currency = sources.BaseCurrency ?? entries.Find(entry => entry.Instrument is not null).Instrument?.Currency.Major ?? AssumedCurrency;
        return [.. entries.Where(entry => entry.Id.Length > 0).Select(entry => entry.Instrument ?? new Cash { Id = entry.Id, Currency = currency })];
    }

    // An export is valued on its own day. A folder's positions are valued on the latest, whatever date they bear.
    private static DateOnly? DefaultDate(Statement statement, BookSources sources, BookCatalog book, BookReading reading)
    {
        if (statement.Date is not { } date)
            return null;
        var last = book.Calendar[book.LastDay];
        var isCovered = date <= last || book.Calendar.IsWeekendAfter(book.LastDay, date);
        if (sources.IsLoneFile && isCovered && date >= book.Calendar[0])
            return date;
        if (sources.AsOf is null && !isCovered)
            reading.Notes.Add($"{statement.Path} is as of {date:O}, but its prices end on {last:O}, so the figures are for that day. Add later prices.");
        else if (sources.AsOf is null && date < last)
            reading.Notes.Add($"{statement.Path} is as of {date:O}, and is valued on the latest day. To choose, pass --as-of or set asOf in book.json.");
        return null;
    }
}
