namespace RiskGrid.Grains.Messages;

/// <summary>The pieces that make up one version. Writing its id into the book's list of versions is what commits a change.</summary>
/// <param name="MarketId">Changes whenever a factor's history does.</param>
/// <param name="LineageId">Changes whenever history is restated, but not when a day is added: what was worked out for an earlier day still holds.</param>
internal sealed record BookManifest(BookSettings Settings, string MarketId, string LineageId, string[] Market, string[] Instruments, string[] Portfolios)
{
    /// <summary>Pieces of changes that follow the pieces of a whole market or of all portfolios.</summary>
    public string[] MarketChanges { get; init; } = [];

    /// <inheritdoc cref="MarketChanges"/>
    public string[] PortfolioChanges { get; init; } = [];

    /// <summary>Pieces of the trades since the last load, oldest first.</summary>
    public string[] Trades { get; init; } = [];

    public IEnumerable<string> Pieces => [.. Market, .. MarketChanges, .. Instruments, .. Portfolios, .. PortfolioChanges, .. Trades];

    /// <summary>These instruments and positions on another version's market. Histories depend on both, so the ids do too.</summary>
    public BookManifest WithMarketOf(BookManifest other) => this with
    {
        Market = other.Market,
        MarketChanges = other.MarketChanges,
        MarketId = MarketId + other.MarketId,
        LineageId = LineageId + other.LineageId,
    };
}
