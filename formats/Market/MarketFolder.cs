using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Market;

/// <summary>The series of a market folder, each joined from all the files that hold a part of it.</summary>
internal sealed record MarketFolder(List<FoundSeries> Series, List<FileReading> Readings, List<string> Notes)
{
    private static readonly Dictionary<string, SeriesKind> Folders =
        Enum.GetValues<SeriesKind>().ToDictionary(kind => kind.Folder(), StringComparer.OrdinalIgnoreCase);

    private HashSet<(SeriesKind, string)>? names;

    /// <summary>Of the files that were skipped for them. They may explain why a series is missing.</summary>
    public List<Problem> SkippedFaults { get; } = [];

    /// <summary>A sentence for each file that looks like market data, and was not read.</summary>
    public List<string> Skipped { get; } = [];

    public List<OptionChain> Chains { get; init; } = [];

    public DateOnly? LastDate => Series.Select(found => found.Series).Where(series => series.Kind.MakesCalendar() && !series.Dates.IsEmpty)
        .Max(series => (DateOnly?)series.Dates.Span[^1]);

    /// <summary>The market that a book names, or has in its own folder.</summary>
    /// <param name="folder">Null for <c>market</c>, or the book's own folder if it has the prices directly.</param>
    public static MarketFolder Read(FileTree tree, string? folder, Func<string, ReadSettings> settings, ProblemList problems)
    {
        var root = folder ?? (tree.List("market", deep: false) is null && tree.List("prices", deep: false) is not null ? "." : "market");
        var isBookFolder = root.TrimEnd('/') == ".";
        if (tree.List(isBookFolder ? "." : root, deep: true) is not { } files)
        {
            problems.Add(
                new Place(folder is null ? root : "book.json"),
                $"there is no market folder \"{root}\". Name one with --market or as \"market\" in book.json, or put price files in {root}/prices.");
            return new([], [], []);
        }

        if (!isBookFolder)
            return Read([.. files.Select(file => (file, file.Path[(root.TrimEnd('/').Length + 1)..]))], settings, problems);
        var ofMarket = files.Where(file => file.Path.Split('/', 2) is [var top, _] && (Folders.ContainsKey(top) || top == OptionChain.Folder));
        return Read([.. ofMarket.Select(file => (file, file.Path))], settings, problems);
    }

    /// <summary>The market in a folder on disk, or one file of prices.</summary>
    public static MarketFolder ReadNamed(string path, Func<string, ReadSettings> settings, ProblemList problems)
    {
        if (Directory.Exists(path))
        {
            var folder = Path.TrimEndingDirectorySeparator(path).Replace('\\', '/');
            return Read(FileTree.Open("."), folder, settings, problems);
        }

        if (File.Exists(path))
            return Read([(SourceFile.OnDisk(path), Path.GetFileName(path))], settings, problems);
        problems.Add(new Place("--market"), $"there is no folder \"{path}\". Check the path.");
        return new([], [], []);
    }

    /// <param name="files">Each with its path within the market.</param>
    public static MarketFolder Read(List<(SourceFile File, string Within)> files, Func<string, ReadSettings> settings, ProblemList problems)
    {
        var market = new MarketFolder([], [], []);
        List<SortedFile> sorted = [];
        foreach (var (file, within) in LaterDownloadsLast(files.FindAll(item => !item.File.IsIncidental)))
        {
            var parts = within.Split('/', 2);
            var kind = SeriesKind.Price;
            if (parts.Length > 1 && parts[0].Equals(OptionChain.Folder, StringComparison.OrdinalIgnoreCase))
                market.AddChain(file, settings(file.Path));
            else if (parts.Length > 1 && !Folders.TryGetValue(parts[0], out kind))
                market.Readings.Add(new(file.Path, [$"left out, because it is not in {string.Join(", ", Folders.Keys)}"]));
            else if (!file.IsData)
                market.Skip(file, $"RiskGrid doesn't read {(file.Extension.Length > 0 ? file.Extension : "such")} files. If it holds prices, save it as CSV.");
            else
                sorted.Add(new(file, kind, parts[^1]));
        }

        var read = InParallel.Select(sorted, item =>
        {
            var own = new ProblemList();
            var file = own.Try(() => MarketFile.Read(item.File, item.Kind, item.Within, settings(item.File.Path)));
            return new ReadFile(item.File, item.Kind, file, own);
        });
        foreach (var (source, kind, file, own) in read)
        {
            // Other programs keep Parquet files beside the prices, and release 1.0 passed over three of the folders. Neither may stop a run.
            if ((source.Extension == ".parquet" || !kind.MakesCalendar()) && own.Count > 0)
            {
                market.Skip(source, own.All[0].Message);
                market.SkippedFaults.AddRange(kind.MakesCalendar() ? [] : own.All);
            }
            else
            {
                problems.Try(own.ThrowIfAny);
            }

            market.Readings.AddRange(file?.Readings ?? []);
            market.Notes.AddRange(file?.Notes ?? []);
        }

        var joined = read.SelectMany(item => item.File?.Series ?? [])
            .GroupBy(found => (found.Series.Kind, Analytics.Series.Key(found.Series.Id)))
            .Select(parts => SeriesParts.Join([.. parts]))
            .ToList();
        var areRates = joined.ToLookup(found => found.Series.Kind is SeriesKind.Rate or SeriesKind.Real);
        market.Series.AddRange(areRates[false]);
        foreach (var curve in areRates[true].GroupBy(found => SeriesChecks.CurveName(found.Series)))
            market.Series.AddRange(problems.Try(() => CurveSeries.AsZeroRates(curve.Key, curve)) ?? []);
        return market;
    }

    /// <summary>Whether it has a series, or a curve or surface, of some name.</summary>
    public bool Has(SeriesKind kind, string name)
    {
        names ??= [.. Series.Select(found => FactorId.Of(found.Series)).SelectMany(factor => new[] { Key(factor), Key(new(factor.Curve)) })];
        return names.Contains(Key(FactorId.Of(kind, name)));

        static (SeriesKind, string) Key(FactorId factor) => (factor.Kind, Analytics.Series.Key(factor.Subject));
    }

    /// <summary>What to do about a name that it has no series, curve or surface of.</summary>
    public string RemedyForMissing(SeriesKind kind, string name)
    {
        var known = Series.Where(found => found.Series.Kind == kind).Select(found => found.Series.Id.Split(':')[0]).ToList();
        return known.Count > 0 ? Spelling.Remedy(name, known) : $"Put a file with it in the market's {kind.Folder()} folder.";
    }

    // In order of path, but with "AAPL (1).csv" after "AAPL.csv".
    private static IEnumerable<(SourceFile File, string Within)> LaterDownloadsLast(List<(SourceFile File, string Within)> files) => files
        .OrderBy(item => item.Within[..(item.Within.LastIndexOf('/') + 1)] + SeriesNames.OfFile(item.File.Stem) + item.File.Extension, StringComparer.Ordinal)
        .ThenBy(item => SeriesNames.CopyNumber(item.File.Stem));

    // Release 1.0 passed over this folder, so a fault in it stops only a book that lacks a price for it.
    private void AddChain(SourceFile file, ReadSettings settings)
    {
        var faults = new ProblemList();
        if (faults.Try(() => OptionChain.Read(file, settings)) is not { } chain)
        {
            Skip(file, faults.All[0].Message);
            SkippedFaults.AddRange(faults.All);
            return;
        }

        Chains.Add(chain);
        var day = chain.Date is { } date ? $" on {date:O}" : ", without a date";
        Readings.Add(new(file.Path, [$"a chain of {Spelling.Count(chain.Prices.Count, "option")}{day}"]));
    }

    private void Skip(SourceFile file, string reason)
    {
        Readings.Add(new(file.Path, [$"skipped: {reason}"]));
        Skipped.Add($"{file.Path} is skipped: {reason}");
    }

    private sealed record SortedFile(SourceFile File, SeriesKind Kind, string Within);

    private sealed record ReadFile(SourceFile Source, SeriesKind Kind, MarketFile? File, ProblemList Problems);
}
