namespace RiskGrid.Formats;

/// <summary>A series as it was read.</summary>
/// <param name="Held">Whether a position depends on it. Null for a file that is checked on its own.</param>
internal sealed record SeriesCheck(
    string Id, int Observations, DateOnly FirstDate, double FirstValue, DateOnly LastDate, double LastValue, string? File, bool? Held);

/// <summary>What was read and what is doubtful. Nothing is computed.</summary>
internal sealed record CheckResult(IReadOnlyList<SeriesCheck> Series, IReadOnlyList<FileReading> Files) : RiskResult;

/// <summary>Checks a book, or one file of series.</summary>
internal static class DataCheck
{
    /// <summary>One file of series, or else the files of a book, loose or in a zip.</summary>
    public static CheckResult Files(IReadOnlyList<SourceFile> files, ReadSettings settings, bool listsAll) =>
        files is [var only] && (only.Extension != ".zip" || FileTree.InMemory(files).Table("positions") is null)
            ? File(only, settings, listsAll)
            : Book(BookFolder.Read(FileTree.InMemory(files), settings), listsAll);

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
        var nonPositive = factors.Select(catalog.History).Where(history => history.FirstNonPositiveDay <= day).Select(catalog.NonPositive);
        var matured = instruments.Where(instrument => instrument.Expiry <= asOf).Select(instrument => instrument.Matured(asOf));
        var stoppers = nonPositive.Concat(matured).Select(stop => $"A run will stop here. {stop.Message}");
        var leftOut = read.Reading.Harmless.Select(problem => $"{problem} Nobody holds this series, so it is left out.");
        return new([.. read.Book.Market.Select(series => Describe(series, held.Contains(series)))], read.Reading.Files)
        {
            AsOf = asOf,
            BaseCurrency = settings.BaseCurrency,
            Confidence = settings.Confidence ?? Confidence.Default,
            Model = settings.Model ?? ModelCatalogue.Default,
            Mapping = settings.Mapping ?? Mapping.Own,
            Description = settings.Description,
            Warnings = [.. stoppers.Concat(settings.Notes).Concat(findings).Concat(leftOut).Distinct()],
        };
    }

    /// <summary>One of a book's tables, or else a file of series.</summary>
    public static CheckResult File(SourceFile file, ReadSettings settings, bool listsAll)
    {
        var reading = new BookReading();
        switch (file.Stem.ToLowerInvariant())
        {
            case "positions":
                PositionFile.Read(file, settings, reading);
                break;
            case "instruments":
                InstrumentFile.Read(file, settings, null, reading);
                break;
            case "portfolios":
                PortfolioFile.Read(file, settings, reading);
                break;
            default:
                return SeriesFile(file, settings, listsAll);
        }

        reading.Problems.ThrowIfAny();
        return new([], reading.Files) { Model = ModelCatalogue.Default, Warnings = reading.Notes };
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
        var curve = all.FindAll(series => series.Kind == SeriesKind.Rate);
        var findings = all.SelectMany(series =>
            Messages(series, SeriesChecks.All(series, Moves.Relative, series.Kind == SeriesKind.Rate ? curve : []), last, listsAll));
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
        var (currency, tenor, _) = SeriesNames.Vertex(series.Id, Path.GetFileName(file.Path), mayBeTreasury: true);
        if (tenor is not null && (currency is not null || Tenor.TryParse(series.Id) is not null))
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
