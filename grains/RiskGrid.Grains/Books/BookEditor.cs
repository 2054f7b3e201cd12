using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Changes;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Portfolios;
using RiskGrid.Grains.Services;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Books;

/// <summary>A version that is not committed yet.</summary>
/// <param name="Written">The pieces that were stored for it, and that no other version names.</param>
/// <param name="Summary">Null for a load, which is described by its size.</param>
internal sealed record Draft(BookManifest Manifest, string[] Written, string? Summary, IReadOnlyList<string> Warnings);

/// <summary>Writes the pieces of a change, and the manifest of the version that it makes.</summary>
/// <param name="head">The version that is changed.</param>
internal sealed class BookEditor(Grid grid, BookRef head)
{
    // A version is read piece by piece, so its changes are folded into whole pieces again once there are this many.
    private const int MostChanges = 48;

    // Only pieces with fewer trades than this are folded.
    private const int FewTrades = 10_000;

    private readonly List<string> written = [];

    public async Task<Draft> Apply(BookChange change, string by)
    {
        var current = await grid.Cache.Book(head);
        var movesOn = change.Closes.Count + change.Market.Count + change.Trades.Count > 0;
        var catalog = movesOn ? await InQuantities(current.Catalog) : current.Catalog;
        var booked = current.Trades.Select(trade =>
            new BookedTrade(trade.Portfolio, trade.Instrument, trade.Quantity) { Id = trade.Id, Date = trade.Date, IsSettlement = trade.IsSettlement });
        var today = DateOnly.FromDateTime(grid.Clock.GetUtcNow().UtcDateTime);
        var edit = await Task.Run(() => new BookEdit(catalog, change, booked, today));

        var manifest = await WithMarket(current, edit) with { Settings = edit.Book.Settings };
        manifest = await WithPortfolios(manifest, current.Catalog.Book.Portfolios, edit.Book.Portfolios);
        manifest = await WithTrades(manifest, current, edit.Trades, by);
        var hasNewTerms = !ReferenceEquals(edit.Book.Instruments, catalog.Book.Instruments);
        if (hasNewTerms)
            manifest = manifest with { Instruments = await Write(BookPiece.OfInstruments(edit.Book.Instruments)) };

        // Terms say how prices move, and the days that the held series share change with what is held. Every history changes with those.
        if (hasNewTerms || (change.Trades.Count + change.Positions.Count > 0 && catalog.Days == CalendarDays.Shared))
            manifest = manifest with { MarketId = Store.NewId(), LineageId = Store.NewId() };
        return new(manifest, [.. written], edit.Summary, edit.Warnings);
    }

    private async Task<BookManifest> WithMarket(CachedBook current, BookEdit edit)
    {
        var manifest = current.Manifest;
        var values = edit.Market.NewValues;
        if (!edit.Market.IsRebuilt && values.Count == 0)
            return manifest;
        manifest = edit.Market.IsRebuilt || manifest.MarketChanges.Length >= MostChanges
            ? manifest with { Market = await Write(BookPiece.OfMarket(edit.Book.Market)), MarketChanges = [] }
            : manifest with { MarketChanges = [.. manifest.MarketChanges, .. await Write(BookPiece.OfMarket(values))] };
        var onlyAppends = !edit.Market.IsRebuilt && current.Catalog.CalendarOnlyGrows
            && values.TrueForAll(series => series.Dates.Span[0] > current.Catalog.Calendar.Dates[^1]);
        return manifest with { MarketId = Store.NewId(), LineageId = onlyAppends ? manifest.LineageId : Store.NewId() };
    }

    private async Task<BookManifest> WithPortfolios(BookManifest manifest, IReadOnlyList<Portfolio> before, IReadOnlyList<Portfolio> after)
    {
        var changed = after.Where((portfolio, i) => i >= before.Count || !ReferenceEquals(portfolio, before[i])).ToList();
        if (after.Count > before.Count || (changed.Count > 0 && manifest.PortfolioChanges.Length >= MostChanges))
            return manifest with { Portfolios = await Write(BookPiece.OfPortfolios(after)), PortfolioChanges = [] };
        return manifest with { PortfolioChanges = [.. manifest.PortfolioChanges, .. await Write(BookPiece.OfPortfolios(changed))] };
    }

    private async Task<BookManifest> WithTrades(BookManifest manifest, CachedBook current, List<BookedTrade> trades, string by)
    {
        var records = trades.Select(trade =>
            new TradeRecord(trade.Id, trade.Date!.Value, trade.Portfolio, trade.Instrument, trade.Quantity, head.Version + 1, by)
            {
                IsSettlement = trade.IsSettlement,
            });
        var small = manifest.Trades.Reverse().TakeWhile(id => current.Pieces[id].Trades.Length < FewTrades).Count();
        var kept = trades.Count > 0 && small >= MostChanges ? manifest.Trades[..^small] : manifest.Trades;
        var folded = manifest.Trades[kept.Length..].SelectMany(id => current.Pieces[id].Trades);
        return manifest with { Trades = [.. kept, .. await Write(BookPiece.OfTrades(folded.Concat(records)))] };
    }

    private async Task<string[]> Write(IEnumerable<BookPiece> pieces)
    {
        var ids = await Task.WhenAll(pieces.Select(grid.Store.Add));
        written.AddRange(ids);
        return ids;
    }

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
