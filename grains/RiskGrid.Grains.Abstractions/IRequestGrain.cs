using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Serialization;

namespace RiskGrid.Grains;

/// <summary>A stored result, or for a run its totals.</summary>
/// <param name="Result">Null where it is so large that it has to be fetched in parts.</param>
/// <param name="Chunks">How many hold a run's decompositions.</param>
internal sealed record RunOutcome(RiskResult? Result, int Parts, int Chunks);

/// <summary>Consecutive portfolios of a run, with their decompositions.</summary>
internal sealed record RunChunk(PortfolioRisk[] Portfolios);

/// <summary>
/// A caller's way into the grid, on the silo that it is connected to. It checks a request against the book and asks the other grains.
/// Its own time-outs are long, because the calls that it makes have short ones and are retried.
/// </summary>
[Alias("riskgrid.request")]
internal interface IRequestGrain : IGrainWithIntegerKey
{
    /// <summary>Computes what is not stored as a run, such as a what-if, a hedge or greeks.</summary>
    [Alias("calculate")]
    [ResponseTimeout("01:00:00")]
    Task<RiskResult> Calculate(string book, RiskRequest request, CancellationToken cancellation);

    [Alias("outcome")]
    [ResponseTimeout("00:05:00")]
    Task<RunOutcome> Outcome(string book, string run);

    [Alias("part")]
    [ResponseTimeout("00:05:00")]
    Task<JsonPart> Part(string book, string run, int index);

    [Alias("chunk")]
    [ResponseTimeout("00:05:00")]
    Task<RunChunk> Chunk(string book, string run, int index);

    [Alias("portfolio")]
    [ResponseTimeout("00:05:00")]
    Task<PortfolioRisk> Portfolio(string book, string run, string id);

    [Alias("describe")]
    [ResponseTimeout("00:05:00")]
    Task<BookSummary> Describe(string book, int? version);

    [Alias("manifest")]
    Task<BookManifest> Manifest(string book, int? version);

    [Alias("piece")]
    [ResponseTimeout("00:05:00")]
    Task<BookPiece> Piece(string id);

    /// <summary>Those since the last load, newest first.</summary>
    [Alias("trades")]
    [ResponseTimeout("00:05:00")]
    Task<TradeRecord[]> Trades(string book, int count);

    [Alias("history")]
    [ResponseTimeout("00:05:00")]
    Task<RiskHistory> History(string book, HistoryQuery query);

    /// <summary>Stores a piece of a book that is being loaded, and returns its id.</summary>
    [Alias("store")]
    [ResponseTimeout("00:05:00")]
    Task<string> Store(BookPiece piece);

    /// <summary>Removes the pieces of a load that was refused.</summary>
    [Alias("discard")]
    [ResponseTimeout("00:05:00")]
    Task Discard(string[] pieces);
}
