namespace RiskGrid.Grains.Messages;

/// <summary>A stored part of a book. A later piece adds to the series, and replaces the portfolios, of earlier ones.</summary>
internal sealed record BookPiece(Series[] Market, Instrument[] Instruments, Portfolio[] Portfolios)
{
    public TradeRecord[] Trades { get; init; } = [];

    // A few megabytes: far below a message's limit, yet few writes for a large book.
    private const int PointsInPiece = 400_000;
    private const int RowsInPiece = 50_000;

    public static IEnumerable<BookPiece> OfMarket(IEnumerable<Series> market) =>
        Batches(market, series => series.Dates.Length, PointsInPiece).Select(batch => new BookPiece(batch, [], []));

    public static IEnumerable<BookPiece> OfInstruments(IEnumerable<Instrument> instruments) =>
        instruments.Chunk(RowsInPiece / 5).Select(batch => new BookPiece([], batch, []));

    public static IEnumerable<BookPiece> OfPortfolios(IEnumerable<Portfolio> portfolios) =>
        Batches(portfolios, portfolio => 3 + portfolio.Positions.Count, RowsInPiece).Select(batch => new BookPiece([], [], batch));

    public static IEnumerable<BookPiece> OfTrades(IEnumerable<TradeRecord> trades) =>
        trades.Chunk(RowsInPiece / 2).Select(batch => new BookPiece([], [], []) { Trades = batch });

    /// <summary>The book that a version's pieces make.</summary>
    /// <param name="market">Its series, if they have been put together already.</param>
    public static Book Join(BookManifest manifest, IReadOnlyDictionary<string, BookPiece> pieces, IReadOnlyList<Series>? market = null)
    {
        IEnumerable<T> All<T>(string[] of, Func<BookPiece, T[]> part) => of.SelectMany(id => part(pieces[id]));
        var newValues = All(manifest.MarketChanges, piece => piece.Market).ToLookup(series => (series.Kind, series.Id));
        var replaced = All(manifest.PortfolioChanges, piece => piece.Portfolios).ToLookup(portfolio => portfolio.Id);
        return new(
            manifest.Settings,
            market ?? [.. All(manifest.Market, piece => piece.Market).Select(series => series.With(newValues[(series.Kind, series.Id)]))],
            [.. All(manifest.Instruments, piece => piece.Instruments)],
            [.. All(manifest.Portfolios, piece => piece.Portfolios).Select(portfolio => replaced[portfolio.Id].LastOrDefault(portfolio))]);
    }

    private static IEnumerable<T[]> Batches<T>(IEnumerable<T> items, Func<T, int> size, int most)
    {
        var total = 0L;
        return items.GroupBy(item => (total += size(item)) / most).Select(batch => batch.ToArray());
    }
}
