using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Statements;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>Checks a book, or one file of series.</summary>
internal static class DataCheck
{
    // Beyond so many, rows that are simply held are only counted.
    private const int MostRows = 10_000;

    /// <summary>One file, or else the files of a book, loose or in a zip.</summary>
    public static CheckResult Files(IReadOnlyList<SourceFile> files, BookOptions options, bool listsAll) =>
        files is [var only] && (only.Extension != ".zip" || !IsZippedBook(only))
            ? File(only, options.Reading, listsAll)
            : Book(BookFolder.Read(FileTree.InMemory(files), options), listsAll);

    /// <summary>A folder or a file on disk. A file of holdings is checked as a book if it has a market.</summary>
    public static CheckResult OnDisk(string path, BookOptions options, bool listsAll)
    {
        if (Directory.Exists(path) || !System.IO.File.Exists(path))
            return Book(BookFolder.Read(path, options), listsAll);
        var file = SourceFile.OnDisk(path);
        if (file.Extension == ".zip" || file.IsTable("instruments") || file.IsTable("portfolios"))
            return Files([file], options, listsAll);

        var tree = FileTree.Open(path);
        var json = BookJson.Read(tree, new());
        var hasMarket = json.Market is not null || (tree.List("market", deep: false) ?? tree.List("prices", deep: false)) is not null;
        var isBook = options.Market is not null || (hasMarket && !file.IsTable("positions") && StatementFile.HasHoldings(file, options.Reading, json.Columns));
        return isBook ? Book(BookFolder.Read(tree, options), listsAll) : File(file, options.Reading, listsAll, json.Columns);
    }

    /// <param name="listsAll">Whether to give every finding, and those of series that nobody holds.</param>
    public static CheckResult Book(ReadBook read, bool listsAll)
    {
        var catalog = read.Catalog;
        var market = catalog.Market;
        var settings = read.Book.Settings;
        var day = catalog.Day(settings.AsOf, new Place("book.json"));
        var asOf = catalog.Calendar[day];
        var positions = read.Book.Portfolios.SelectMany(portfolio => portfolio.Positions);
        var instruments = positions.Select(position => position.Instrument).Distinct().Select(id => catalog.Instrument(id)).ToList();
        var factors = instruments.SelectMany(instrument => instrument.Factors(market)).Distinct().ToList();
        var held = factors.SelectMany(market.Sources).ToHashSet(ReferenceEqualityComparer.Instance);

        Moves MovesOf(Series series) => series.Kind == SeriesKind.Price ? catalog.MovesOf(new(series.Id)) : Moves.Relative;
        var findings = read.Book.Market.Where(series => listsAll || held.Contains(series))
            .SelectMany(series => Messages(series, market.Findings(series, MovesOf(series)), asOf, listsAll));
        var nonPositive = factors.Select(catalog.History).Where(history => history.FirstNonPositiveDay <= day).Select(catalog.Market.NonPositive);
        var matured = instruments.Where(instrument => instrument.Expiry <= asOf).Select(instrument => instrument.Matured(asOf));
        var stops = nonPositive.Concat(matured).Select(stop => $"A run will stop here. {stop.Message}");
        var faultsOfUnheld = read.Reading.Harmless.Select(problem => $"{problem} Nobody holds this series, so it is left out.");
        var doubts = instruments.SelectMany(instrument => instrument.Doubts()).Select(doubt => doubt.ToString());
        var unmeasured = LeftOutNotes.Of(read.Book);
        string[] warnings = [.. stops, .. settings.Notes, .. unmeasured, .. doubts, .. findings, .. faultsOfUnheld, .. read.Reading.Skipped];
        return Read(read.Reading, listsAll) with
        {
            Series = [.. read.Book.Market.Select(series => Describe(series, held.Contains(series)))],
            AsOf = asOf,
            BaseCurrency = settings.BaseCurrency,
            Confidence = settings.Confidence ?? Confidence.Default,
            Model = settings.Model ?? ModelCatalogue.Default,
            Mapping = settings.Mapping ?? Mapping.Own,
            Description = settings.Description,
            Warnings = [.. warnings.Distinct()],
        };
    }

    /// <summary>One of a book's tables, a file of holdings without its market, or else a file of series.</summary>
    public static CheckResult File(SourceFile file, ReadSettings settings, bool listsAll, ColumnMap? columns = null)
    {
        var reading = new BookReading();
        switch (file.Stem.ToLowerInvariant())
        {
            case "instruments":
                InstrumentFile.Read(file, settings, null, reading);
                break;
            case "portfolios":
                PortfolioFile.Read(file, settings, reading);
                break;
            case var stem when stem == "positions" || StatementFile.HasHoldings(file, settings, columns ?? new()):
                var rows = StatementFile.Read(file, new(settings, columns ?? new(), _ => false), reading, namesLoneAccount: true).Rows;
                reading.Ledger.Holdings = rows.Select(Describe);
                break;
            default:
                return SeriesFile(file, settings, listsAll);
        }

        reading.Problems.ThrowIfAny();
        return Read(reading, listsAll) with { Model = ModelCatalogue.Default, Warnings = reading.Notes };
    }

    private static bool IsZippedBook(SourceFile zip) =>
        FileTree.InMemory([zip]).Holdings is { } holdings && (holdings.IsTable("positions") || StatementFile.HasHoldings(holdings, new(), new()));

    private static CheckResult Read(BookReading reading, bool listsAll)
    {
        var rows = reading.Ledger.Rows.ToList();
        return new([], reading.Files)
        {
            Columns = reading.Ledger.Columns,
            Rows = listsAll || rows.Count <= MostRows ? rows : rows.FindAll(row => row is not { Use: RowUse.Held, Detail: null }),
            RowCounts = rows.CountBy(row => row.Use).OrderBy(count => count.Key).ToDictionary(),
        };
    }

    // As far as that can be told without a market.
    private static RowCheck Describe(StatementRow row)
    {
        var kind = SecurityKinds.Of(row, hasPrices: false);
        var use = kind switch
        {
            _ when row.IsEmpty => RowUse.Empty,
            SecurityKind.Cash or SecurityKind.MoneyFund => RowUse.Cash,
            >= SecurityKind.Bond => RowUse.LeftOut,
            _ => RowUse.Held,
        };
        return new(row.File, row.Line, row.Security.Id, use, use == RowUse.LeftOut ? SecurityKinds.Reason(kind) : null);
    }

    // The series are as the file has them: a par curve is not bootstrapped. What they are is judged from their names.
    private static CheckResult SeriesFile(SourceFile file, ReadSettings settings, bool listsAll)
    {
        var market = MarketFile.Read(file, null, file.Path, settings);
        var problems = new ProblemList();
        foreach (var found in market.Series)
            problems.Add(new InputException(found.Problems));
        problems.ThrowIfAny();

        var all = market.Series.ConvertAll(found => Guess(found.Series, file));
        var last = all.Max(series => series.Dates.Span[^1]);
        static Moves MovesOf(Series series) => SeriesNames.IsYield(series.Id) ? Moves.Absolute : Moves.Relative;
        var curve = all.FindAll(series => series.Kind == SeriesKind.Rate);
        var findings = all.SelectMany(series =>
            Messages(series, SeriesChecks.All(series, MovesOf(series), series.Kind == SeriesKind.Rate ? curve : []), last, listsAll));
        return new([.. market.Series.Select(found => Describe(found.Series, null))], market.Readings)
        {
            AsOf = last,
            Model = ModelCatalogue.Default,
            Warnings = [.. findings.Distinct()],
        };
    }

    private static Series Guess(Series series, SourceFile file)
    {
        bool IsIn(string folder) => $"/{file.Path}".Contains($"/{folder}/", StringComparison.OrdinalIgnoreCase);
        if (IsIn("fixings") || FredNames.Of(SeriesKind.Fixing, series.Id) != series.Id)
            return series with { Kind = SeriesKind.Fixing };
        if (IsIn("spreads") || FredNames.Of(SeriesKind.Spread, series.Id) != series.Id)
            return series with { Kind = SeriesKind.Spread };
        var (currency, tenor, _) = SeriesNames.Vertex(series.Id, Path.GetFileName(file.Path), mayBeTreasury: true);
        if (tenor is not null && !IsIn("vols") && (currency is not null || Tenor.TryParse(series.Id) is not null))
            return series with { Kind = SeriesKind.Rate, Id = $"{currency?.Code ?? "XXX"}:{tenor}" };
        return SeriesNames.Pair(series.Id, file.Stem.Contains("eurofxref", StringComparison.OrdinalIgnoreCase)) is { } pair && !IsIn("prices")
            ? series with { Kind = SeriesKind.Fx, Id = pair }
            : series with { Kind = IsIn("vols") ? SeriesKind.Volatility : SeriesKind.Price };
    }

    private static IEnumerable<string> Messages(Series series, IEnumerable<Finding> findings, DateOnly last, bool listsAll) => listsAll
        ? findings.Where(finding => finding.From <= last).Select(finding => finding.Message)
        : SeriesChecks.Within(series.Id, findings, DateOnly.MinValue, last);

    private static SeriesCheck Describe(Series series, bool? held)
    {
        var dates = series.Dates.Span;
        var values = series.Values.Span;
        return new(FactorId.Of(series).Name, dates.Length, dates[0], values[0], dates[^1], values[^1], series.Source?.Source, held);
    }
}
