using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Books;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Updates;

/// <summary>Reads downloads into a book's series, under the names that the book has for them.</summary>
internal sealed class MarketUpdate(Book book, ReadSettings settings, BookReading reading)
{
    private readonly Dictionary<(SeriesKind, string), Series> known = book.Market.ToDictionary(series => Key(series.Kind, series.Id));

    private List<OptionChain> chains = [];

    /// <param name="files">Each with its path within the market. One without a folder holds whatever kind the book knows its series as.</param>
    public List<Series> Read(List<(SourceFile File, string Within)> files)
    {
        var placed = files.ConvertAll(item => item.Within.Contains('/') ? item : (item.File, $"{FolderOf(item.File)}/{item.Within}"));
        var market = MarketFolder.Read(placed, _ => settings, reading.Problems);
        chains = market.Chains;
        reading.Problems.Add(new InputException(market.SkippedFaults));
        reading.Notes.AddRange(market.Notes.Concat(market.Skipped));
        var leftOut = market.Readings.Where(file => file.How[0].StartsWith("left out", StringComparison.Ordinal));
        reading.Notes.AddRange(leftOut.Select(file => $"{file.File} is {file.How[0]}."));
        List<Series> series = [];
        foreach (var found in market.Series)
        {
            var namesake = Known(found);
            if (found.Problems.Count == 0)
                series.Add(found.Series with { Id = namesake?.Id ?? found.Series.Id });
            else if (namesake is not null)
                reading.Problems.Add(new InputException(found.Problems));
            if (namesake is not null)
                reading.Notes.AddRange(found.Series.Findings.Where(finding => finding.To > namesake.Dates.Span[^1]).Select(finding => finding.Message));
        }

        return series;
    }

    /// <summary>The book's series and the new ones together, as far as reading other files needs them.</summary>
    public MarketFolder With(List<Series> added)
    {
        var all = new Dictionary<(SeriesKind, string), Series>(known);
        foreach (var series in added)
        {
            var key = Key(series.Kind, series.Id);
            all[key] = all.GetValueOrDefault(key)?.With([series]) ?? series;
        }

        return new([.. all.Values.Select(series => new FoundSeries(series, []))], [], []) { Chains = chains };
    }

    private static (SeriesKind, string) Key(SeriesKind kind, string id) => (kind, Series.Key(id));

    private string FolderOf(SourceFile file) =>
        file.IsData && new ProblemList().Try(() => OptionChain.Read(file, settings)) is not null ? OptionChain.Folder : KindOf(file).Folder();

    private SeriesKind KindOf(SourceFile file)
    {
        int Matches(SeriesKind kind)
        {
            var read = new ProblemList().Try(() => MarketFile.Read(file, kind, Path.GetFileName(file.Path), settings));
            return read?.Series.Count(found => Known(found) is not null) ?? 0;
        }

        return file.IsData ? known.Values.Select(series => series.Kind).Prepend(SeriesKind.Price).Distinct().MaxBy(Matches) : SeriesKind.Price;
    }

    private Series? Known(FoundSeries found)
    {
        string?[] names = [found.Series.Id, SeriesNames.Short(found.Series.Id), found.Heading];
        var same = names.OfType<string>().Select(name => known.GetValueOrDefault(Key(found.Series.Kind, name)));
        return same.FirstOrDefault(series => series is not null) ?? MainCurveFromSameFile(found.Series);
    }

    // A currency's only curve became its main one when the book was loaded.
    private Series? MainCurveFromSameFile(Series vertex) =>
        vertex.Kind == SeriesKind.Rate && CurvePoint.Of(vertex.Id) is { } point && point.Curve.Split('-', 2) is [var currency, var name]
            && known.GetValueOrDefault(Key(vertex.Kind, $"{currency}:{point.Tenor}")) is { } main
            && main.Source?.Source.Contains(name, StringComparison.OrdinalIgnoreCase) == true
            ? main
            : null;
}
