using RiskGrid.Formats.Books;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Tests;

/// <summary>Reads text as a file.</summary>
internal static class Reading
{
    public static SourceFile File(string path, string text) => SourceFile.Of(path, System.Text.Encoding.UTF8.GetBytes(text));

    public static List<Series> ReadMarket(string text, string name = "file.csv", SeriesKind kind = SeriesKind.Price, ReadSettings settings = null) =>
        ReadMarket(File(name, text), kind, settings);

    public static List<Series> ReadMarket(SourceFile file, SeriesKind kind = SeriesKind.Price, ReadSettings settings = null)
    {
        var found = MarketFile.Read(file, kind, file.Path, settings ?? new()).Series;
        return found.Find(series => series.Problems.Count > 0) is { } broken
            ? throw new InputException(broken.Problems)
            : found.ConvertAll(series => series.Series);
    }

    /// <summary>A small right book, with some files replaced, added or, where the text is null, left out.</summary>
    public static ReadBook Book(params (string Path, string Text)[] changes)
    {
        var files = new Dictionary<string, string>
        {
            ["book.json"] = """{ "baseCurrency": "EUR" }""",
            ["positions.csv"] = "portfolio,instrument,quantity\nFund,MSFT,10\n",
            ["instruments.csv"] = "id,type,currency\nMSFT,equity,EUR\n",
            ["market/prices/all.csv"] = "date,MSFT,GSPC\n2024-01-02,370.5,4700\n2024-01-03,371,4710\n",
            ["market/curves/EUR.csv"] = "date,1Y,5Y\n2024-01-02,3,2.5\n",
        };
        foreach (var (path, text) in changes)
            files[path] = text;
        return BookFolder.Read(FileTree.InMemory([.. files.Where(file => file.Value is not null).Select(file => File(file.Key, file.Value))]));
    }

    public static string Refusal(params (string Path, string Text)[] changes) => Assert.Throws<InputException>(() => Book(changes)).Message;

    public static string Show(Series series) =>
        $"{series.Id}: {string.Join(' ', series.Dates.ToArray().Zip(series.Values.ToArray(), (date, value) => $"{date:O}={value}"))}";
}
