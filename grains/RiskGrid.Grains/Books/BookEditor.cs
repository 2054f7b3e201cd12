using RiskGrid.Analytics.Books;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Portfolios;
using RiskGrid.Grains.Services;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Books;

/// <summary>Writes the pieces of a change, and the manifest of the version that it makes.</summary>
/// <param name="head">The version that is changed.</param>
internal sealed class BookEditor(Grid grid, BookRef head)
{
    // A version is read piece by piece, so its changes are folded into whole pieces again once there are this many.
    private const int MostChanges = 48;

    public async Task<BookManifest> Apply(BookChange change)
    {
        var current = await grid.Cache.Book(head);
        var catalog = change.Closes.Count + change.Trades.Count > 0 ? await InQuantities(current.Catalog) : current.Catalog;
        var manifest = current.Manifest;
        var book = catalog.Book;
        var (values, portfolios) = change.Apply(catalog, DateOnly.FromDateTime(grid.Clock.GetUtcNow().UtcDateTime));
        if (catalog != current.Catalog)
            manifest = manifest with { Portfolios = await Write(BookPiece.OfPortfolios(book.Portfolios)), PortfolioChanges = [] };

        if (values.Length > 0)
        {
            if (manifest.MarketChanges.Length >= MostChanges)
                manifest = manifest with { Market = await Write(BookPiece.OfMarket(book.Market)), MarketChanges = [] };
            var onlyAppends = catalog.CalendarOnlyGrows && Array.TrueForAll(values, series => series.Dates.Span[0] > current.Catalog.Calendar.Dates[^1]);
            manifest = manifest with
            {
                MarketChanges = [.. manifest.MarketChanges, .. await Write(BookPiece.OfMarket(values))],
                MarketId = Store.NewId(),
                LineageId = onlyAppends ? manifest.LineageId : Store.NewId(),
            };
        }

        if (portfolios.Length > 0)
        {
            if (manifest.PortfolioChanges.Length >= MostChanges)
                manifest = manifest with { Portfolios = await Write(BookPiece.OfPortfolios(book.Portfolios)), PortfolioChanges = [] };
            manifest = manifest with { PortfolioChanges = [.. manifest.PortfolioChanges, .. await Write(BookPiece.OfPortfolios(portfolios))] };
        }

        // The days that the held series share change with what is held, and every history with them.
        if (change.Trades.Count > 0 && catalog.Days == CalendarDays.Shared)
            manifest = manifest with { MarketId = Store.NewId(), LineageId = Store.NewId() };
        return manifest;
    }

    private Task<string[]> Write(IEnumerable<BookPiece> pieces) => Task.WhenAll(pieces.Select(grid.Store.Add));

    // A position that is stated by value would be resized by each new close, and a sale of all of it would not close it.
    private async Task<BookCatalog> InQuantities(BookCatalog catalog)
    {
        static bool HasValues(Portfolio portfolio) => portfolio.Positions.Any(position => position.Value != 0);
        if (!catalog.Book.Portfolios.Any(HasValues))
            return catalog;

        var day = catalog.Day(catalog.Book.Settings.AsOf, new Place("book.json"));
        var sized = await Answers.All([.. catalog.Book.Portfolios.Select(async portfolio =>
        {
            if (!HasValues(portfolio))
                return portfolio;
            var (instruments, quantities) = await Netting.Sized(portfolio, catalog, grid.Cache, new(head, new(day, day)));
            var positions = instruments.Zip(quantities, (index, quantity) => new Position(catalog.Book.Instruments[index].Id, quantity));
            return portfolio with { Positions = [.. positions] };
        })]);
        return new(catalog.Book with { Portfolios = sized });
    }
}
