using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Caches;

/// <summary>Puts a version of a book together from its stored pieces.</summary>
internal sealed class BookAssembler(Store store)
{
    /// <param name="atHand">Pieces that are in memory already.</param>
    /// <param name="market">The version's series, if they are in memory already.</param>
    public async Task<(Book Book, IReadOnlyDictionary<string, BookPiece> Pieces)> Assemble(
        BookManifest manifest, IEnumerable<IReadOnlyDictionary<string, BookPiece>> atHand, IReadOnlyList<Series>? market)
    {
        var pieces = new ConcurrentDictionary<string, BookPiece>();
        string[] ids = [.. manifest.Market, .. manifest.MarketChanges, .. manifest.Instruments, .. manifest.Portfolios, .. manifest.PortfolioChanges];
        await Parallel.ForEachAsync(ids, async (id, _) =>
            pieces[id] = atHand.Select(known => known.GetValueOrDefault(id)).FirstOrDefault(piece => piece is not null) ?? await store.Get<BookPiece>(id));

        IEnumerable<T> All<T>(string[] of, Func<BookPiece, T[]> part) => of.SelectMany(id => part(pieces[id]));
        var newValues = All(manifest.MarketChanges, piece => piece.Market).ToLookup(series => (series.Kind, series.Id));
        var replaced = All(manifest.PortfolioChanges, piece => piece.Portfolios).ToLookup(portfolio => portfolio.Id);
        return (new(
            manifest.Settings,
            market ?? [.. All(manifest.Market, piece => piece.Market).Select(series => series.With(newValues[(series.Kind, series.Id)]))],
            [.. All(manifest.Instruments, piece => piece.Instruments)],
            [.. All(manifest.Portfolios, piece => piece.Portfolios).Select(portfolio => replaced[portfolio.Id].LastOrDefault(portfolio))]), pieces);
    }
}
