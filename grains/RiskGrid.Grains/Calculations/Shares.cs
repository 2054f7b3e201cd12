namespace RiskGrid.Grains.Calculations;

/// <summary>Cuts portfolios into the shares that workers take. The cut depends only on the book and the request, and never on the silos.</summary>
internal static class Shares
{
    // Their weights and a tile of the factors' changes then fit in a core's own cache.
    private const int MostPortfolios = 128;

    // Bounds what is stored as one piece and sent as one message. Only a single portfolio can have more.
    private const int MostRows = 26_000;

    // Enough for every core of a small cluster to have a few.
    private const int Wanted = 16;

    // A batch reads all the factors' changes, whatever its size. So there are fewer, and none with fewer rows than make that worth it.
    private const int WantedBatches = 8, FewestBatchRows = 10_000;

    /// <param name="rows">What a portfolio adds to its share's result.</param>
    /// <param name="areBatches">Whether portfolios are cheap, and computed together.</param>
    public static Share[] Of(IReadOnlyList<Portfolio> portfolios, Func<Portfolio, long> rows, bool areBatches = false)
    {
        var (wanted, fewestRows) = areBatches ? (WantedBatches, FewestBatchRows) : (Wanted, 0);
        var enough = (portfolios.Count + wanted - 1) / wanted;
        List<Share> shares = [];
        List<string> share = [];
        var total = 0L;
        foreach (var portfolio in portfolios)
        {
            var own = rows(portfolio);
            if (share.Count > 0 && (share.Count == MostPortfolios || total + own > MostRows || (share.Count >= enough && total >= fewestRows)))
            {
                shares.Add(new([.. share]));
                share.Clear();
                total = 0;
            }

            share.Add(portfolio.Id);
            total += own;
        }

        return [.. shares, new([.. share])];
    }
}
