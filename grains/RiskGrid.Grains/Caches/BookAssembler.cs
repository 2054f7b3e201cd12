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
        await Parallel.ForEachAsync(manifest.Pieces, async (id, _) =>
            pieces[id] = atHand.Select(known => known.GetValueOrDefault(id)).FirstOrDefault(piece => piece is not null) ?? await store.Get<BookPiece>(id));
        return (BookPiece.Join(manifest, pieces, market), pieces);
    }
}
