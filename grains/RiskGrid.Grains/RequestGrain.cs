using RiskGrid.Grains.Calculations;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Official;
using RiskGrid.Grains.Serialization;

namespace RiskGrid.Grains;

/// <inheritdoc cref="IRequestGrain"/>
/// <remarks>Orleans sends a cancellation to any one of a key's workers. So each key has one, and callers spread over several keys.</remarks>
[StatelessWorker(1, removeIdleWorkers: false)]
[Reentrant]
[GrainType("request")]
internal sealed class RequestGrain(Grid grid) : Grain, IRequestGrain
{
    public async Task<RiskResult> Calculate(string book, RiskRequest request, CancellationToken cancellation)
    {
        var began = grid.Clock.GetTimestamp();
        var pinned = await grid.Pin(book, request.Version);
        var calculation = await Calculation.Prepare(grid, pinned, request, cancellation);
        var result = await calculation.Execute();
        if (request is WhatIfRequest)
            grid.Metrics.WhatIfAnswered(grid.Clock.GetElapsedTime(began));
        return result;
    }

    public async Task<RunOutcome> Outcome(string book, string run)
    {
        var pieces = await grid.PiecesOf(book, run);
        return new(pieces.ResultParts > 0 ? null : await grid.Results.Result(pieces), pieces.ResultParts, pieces.ChunkStarts.Length);
    }

    public async Task<JsonPart> Part(string book, string run, int index)
    {
        var pieces = await grid.PiecesOf(book, run);
        return await grid.Store.Get<JsonPart>(pieces.Part(index));
    }

    public async Task<RunChunk> Chunk(string book, string run, int index)
    {
        var pieces = await grid.PiecesOf(book, run);
        return new(await grid.Results.Chunk(pieces, index, Range.All));
    }

    public async Task<PortfolioRisk> Portfolio(string book, string run, string id)
    {
        var pieces = await grid.PiecesOf(book, run);
        return await grid.Results.Portfolio(pieces, id);
    }

    public async Task<BookSummary> Describe(string book, int? version)
    {
        var pinned = await grid.Pin(book, version);
        return BookSummary.Of((await grid.Cache.Book(pinned)).Catalog, pinned.Version);
    }

    public async Task<BookManifest> Manifest(string book, int? version)
    {
        var pinned = await grid.Pin(book, version);
        return await grid.Store.Get<BookManifest>(pinned.Manifest);
    }

    public Task<BookPiece> Piece(string id) => grid.Store.Get<BookPiece>(id);

    public async Task<TradeRecord[]> Trades(string book, int count)
    {
        var latest = await grid.Pin(book, null);
        var cached = await grid.Cache.Book(latest);
        return [.. cached.Trades.TakeLast(count).Reverse()];
    }

    public Task<RiskHistory> History(string book, HistoryQuery query) => OfficialHistory.Read(grid, book, query);

    public Task<string> Store(BookPiece piece) => grid.Store.Add(piece);

    public Task Discard(string[] pieces) => grid.Store.Remove(pieces);
}
