using System.Text.Json;
using System.Text.Json.Serialization;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Formats.Books;
using RiskGrid.Formats.Results;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Updates;

/// <summary>Writes a book as the files of a folder, which give the same digits when they are read.</summary>
internal static class BookExport
{
    private static readonly JsonSerializerOptions Json = new(RiskJson.Indented) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    /// <param name="create">Opens a file by its path in the folder.</param>
    public static void Write(Book book, Func<string, Stream> create)
    {
        void Save(string path, IEnumerable<string> columns, IEnumerable<object?[]> rows)
        {
            using var writer = new StreamWriter(create(path));
            CsvOutput.Write(new(path, [.. columns.Select(column => new ResultColumn(column, column, Shown.Text))], rows), writer);
        }

        var (headings, instruments) = Instruments(book.Instruments);
        Save("instruments.csv", headings, instruments);
        Save("portfolios.csv", ["portfolio", "parent", "limit", "nav", "benchmark"],
            book.Portfolios.Select(portfolio => new object?[] { portfolio.Id, portfolio.Parent, portfolio.Limit, portfolio.Nav, portfolio.Benchmark }));
        Save("positions.csv", ["portfolio", "instrument", "quantity", "value"], book.Portfolios.SelectMany(Positions));

        // A row for each value, since a ticker such as LOW or CLOSE would be misread as a heading.
        foreach (var alike in book.Market.GroupBy(series => (series.Kind, IsAdjusted: !series.Closes.IsEmpty)))
        {
            var (kind, isAdjusted) = alike.Key;
            string[] columns = isAdjusted ? ["date", "series", "adj close", "close"] : ["date", "series", "value"];
            Save($"market/{kind.Folder()}/{(isAdjusted ? "adjusted" : "values")}.csv", columns, alike.SelectMany(Values));
        }

        using var settings = create("book.json");
        JsonSerializer.Serialize(settings, Settings(book), Json);
    }

    private static (List<string> Headings, IEnumerable<object?[]> Rows) Instruments(IReadOnlyList<Instrument> instruments)
    {
        // Where a term is a tag too, they share a column.
        var cells = instruments.Select(instrument => InstrumentCells.Of(instrument).Where(term => term.Cell is not null)
            .Concat(instrument.Tags.Select(tag => (Column: tag.Key, Cell: (object?)tag.Value)))
            .DistinctBy(term => Heading.Key(term.Column))
            .ToList()).ToList();
        List<string> headings = [.. cells.SelectMany(row => row, (_, term) => term.Column).Prepend("id").DistinctBy(Heading.Key)];
        var keys = headings.ConvertAll(Heading.Key);
        return (headings, cells.Select(row => row.ToDictionary(term => Heading.Key(term.Column), term => term.Cell))
            .Select(row => keys.Select(key => row.GetValueOrDefault(key)).ToArray()));
    }

    private static IEnumerable<object?[]> Positions(Portfolio portfolio)
    {
        foreach (var position in portfolio.Positions)
        {
            if (position.Quantity != 0 || position.Value == 0)
                yield return [portfolio.Id, position.Instrument, position.Quantity, null];
            if (position.Value != 0)
                yield return [portfolio.Id, position.Instrument, null, position.Value];
        }
    }

    private static IEnumerable<object?[]> Values(Series series) => Enumerable.Range(0, series.Dates.Length).Select(t => series.Closes.IsEmpty
        ? new object?[] { series.Dates.Span[t], series.Id, series.Values.Span[t] }
        : [series.Dates.Span[t], series.Id, series.Values.Span[t], series.Closes.Span[t]]);

    private static object Settings(Book book)
    {
        var settings = book.Settings;
        string[] notes = [.. settings.Notes, .. LeftOutNotes.Of(book)];
        return new
        {
            settings.BaseCurrency,
            settings.AsOf,
            settings.Model,
            settings.Confidence,
            settings.Mapping,
            settings.Calendar,
            settings.Description,
            Decimal = "point",
            Curve = "zero",
            Limits = settings.Limits.Count > 0 ? settings.Limits : null,
            Scenarios = settings.Scenarios.Count > 0 ? settings.Scenarios : null,
            Notes = notes.Length > 0 ? notes : null,
        };
    }
}
