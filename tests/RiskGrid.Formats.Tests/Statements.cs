using RiskGrid.Formats.Books;
using RiskGrid.Formats.Files;

namespace RiskGrid.Formats.Tests;

/// <summary>Reads an export against a small made-up market, whose last day is 2024-03-15.</summary>
internal static class Statements
{
    private const string Prices = """
        date,OAK,ELM,FIR-B,IDX,4455.T,YEW.L,SUM,NULL,004455
        2024-03-13,48,19,300,4000,2900,790,10,5,70
        2024-03-14,49,21,310,4010,2950,795,10,5,70
        2024-03-15,50,20,320,4020,3000,800,10,5,70
        """;

    public static ReadBook Read(string text, BookOptions options = null, params (string Path, string Text)[] others) =>
        Read(Reading.File(text.StartsWith('<') ? "export.xml" : "export.csv", text), options, others);

    public static ReadBook Read(SourceFile export, BookOptions options = null, params (string Path, string Text)[] others)
    {
        var files = new Dictionary<string, string>
        {
            ["market/prices/all.csv"] = Prices,
            ["market/fx/rates.csv"] = "date,USDJPY,GBPUSD,EURUSD\n2024-03-13,150,1.25,1.1",
        };
        foreach (var (path, text) in others)
            files[path] = text;
        return BookFolder.Read(FileTree.InMemory([export, .. files.Select(file => Reading.File(file.Key, file.Value))]), options);
    }

    public static string Refusal(string text, BookOptions options = null, params (string Path, string Text)[] others) =>
        Assert.Throws<InputException>(() => Read(text, options, others)).Message;

    /// <summary>Each portfolio's positions, with a dollar sign before those that are sized by value.</summary>
    public static string Held(this ReadBook read)
    {
        static string Show(Position position) => $"{position.Instrument} {(position.Value == 0 ? $"{position.Quantity}" : $"${position.Value:0.##}")}";
        return string.Join("; ", read.Book.Portfolios.Select(portfolio => $"{portfolio.Id}: {string.Join(", ", portfolio.Positions.Select(Show))}"));
    }

    public static string Notes(this ReadBook read) => string.Join('\n', read.Book.Settings.Notes);

    /// <summary>Of all portfolios on the book's own date.</summary>
    public static double Value(this ReadBook read)
    {
        var book = new MappedBook(read.Book, read.Catalog.Day(read.Book.Settings.AsOf, new("test")));
        return book.Holdings.Value + read.Book.Portfolios.SelectMany(portfolio => portfolio.Positions).Sum(position => position.Value);
    }
}
