namespace RiskGrid.Grains;

/// <inheritdoc cref="IRequestGrain"/>
[StatelessWorker]
[Reentrant]
[GrainType("request")]
internal sealed class RequestGrain(Grid grid) : Grain, IRequestGrain
{
    public async Task<RiskResult> Calculate(string book, RiskRequest request)
    {
        var began = grid.Clock.GetTimestamp();
        var result = await (await Calculation.Prepare(grid, await grid.Pin(book, request.Version), request)).Execute();
        if (request is WhatIfRequest)
            grid.Metrics.WhatIfAnswered(grid.Clock.GetElapsedTime(began));
        return result;
    }

    public async Task<BookSummary> Describe(string book, int? version)
    {
        var pinned = await grid.Pin(book, version);
        return BookSummary.Of((await grid.Cache.Book(pinned)).Catalog, pinned.Version);
    }

    public Task<string> Store(BookPiece piece) => grid.Store.Add(piece);

    public Task Discard(string[] pieces) => grid.Store.Remove(pieces);
}
