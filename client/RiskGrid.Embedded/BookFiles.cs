using RiskGrid.Analytics;
using RiskGrid.Formats.Books;

namespace RiskGrid.Embedded;

/// <summary>Reads books as the command line does.</summary>
public static class BookFiles
{
    /// <summary>The book, for any client's <c>LoadAsync</c>. What had to be assumed is in its settings' notes, which every result repeats.</summary>
    /// <param name="path">A book's folder, a zip of one, or a file of holdings.</param>
    /// <exception cref="InputException">With every fault in the files.</exception>
    public static Book Read(string path, BookFileOptions? options = null)
    {
        options ??= new();
        var book = BookFolder.Read(path, options.ForReader()).Book;
        return book with { Settings = book.Settings with { AsOf = options.AsOf ?? book.Settings.AsOf } };
    }
}

/// <summary>What overrides <c>book.json</c>, or stands in for it beside a file of holdings.</summary>
public sealed record BookFileOptions
{
    /// <summary>The market's folder.</summary>
    public string? Market { get; init; }

    /// <summary>The series that stands in for prices that are missing or start late.</summary>
    public string? Proxy { get; init; }

    /// <summary>The credit spread of the bonds that name none.</summary>
    public string? Spread { get; init; }

    public Currency? BaseCurrency { get; init; }

    public DateOnly? AsOf { get; init; }

    internal BookOptions ForReader() => new() { Market = Market, Proxy = Proxy, Spread = Spread, BaseCurrency = BaseCurrency, AsOf = AsOf };
}
