using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Models.Catalogue;

/// <summary>The check of a book that has just been read or changed.</summary>
internal static class BookCheck
{
    /// <summary>Arranges it as <see cref="BookCatalog"/> does, and also refuses a default model that doesn't exist.</summary>
    public static BookCatalog Catalog(Book book, MarketData? market = null, bool checksMarket = true)
    {
        var problems = new ProblemList();
        if (book.Settings.Model is { } model)
            problems.Try(() => ModelCatalogue.Parse(model, new Place("book.json")));
        var catalog = problems.Try(() => new BookCatalog(book, market, checksMarket));
        problems.ThrowIfAny();
        return catalog ?? throw new InputException([]);
    }
}
