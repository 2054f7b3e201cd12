namespace RiskGrid.Grains;

/// <summary>
/// A caller's way into the grid, on the silo that it is connected to. It checks a request against the book and asks the other grains.
/// Its own time-outs are long, because the calls that it makes have short ones and are retried.
/// </summary>
[Alias("riskgrid.request")]
internal interface IRequestGrain : IGrainWithIntegerKey
{
    /// <summary>Computes what is not stored as a run: a what-if, a hedge, correlations or a P&amp;L history.</summary>
    [Alias("calculate")]
    [ResponseTimeout("01:00:00")]
    Task<RiskResult> Calculate(string book, RiskRequest request);

    [Alias("describe")]
    [ResponseTimeout("00:05:00")]
    Task<BookSummary> Describe(string book, int? version);

    /// <summary>Stores a piece of a book that is being loaded, and returns its id.</summary>
    [Alias("store")]
    [ResponseTimeout("00:05:00")]
    Task<string> Store(BookPiece piece);

    /// <summary>Removes the pieces of a load that was refused.</summary>
    [Alias("discard")]
    [ResponseTimeout("00:05:00")]
    Task Discard(string[] pieces);
}
