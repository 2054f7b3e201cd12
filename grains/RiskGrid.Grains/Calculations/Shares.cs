namespace RiskGrid.Grains.Calculations;

/// <summary>Cuts portfolios into the shares that workers take. A portfolio has the same digits in any share.</summary>
internal static class Shares
{
    // Small shares keep the cores level towards the end. Portfolios with many rows gain from a larger batch, as far as a core's cache goes.
    private const int MostPortfolios = 128, MostInLargeBatch = 256;

    // Bounds what is stored as one piece and sent as one message. Only a single portfolio can have more.
    private const int MostRows = 52_000;

    // Enough for every core of a small cluster to have a few.
    private const int Wanted = 16;

    // A batch reads all the factors' changes, whatever its size. So a core has few, and none has fewer rows than make that worth it.
    private const int BatchesForCore = 2, FewestBatchRows = 10_000;

    /// <param name="rows">What a portfolio adds to its share's result.</param>
    public static Share[] Of(IReadOnlyList<Portfolio> portfolios, Func<Portfolio, long> rows) =>
        Cut(portfolios, rows, (count, _) => count >= Math.Min(Each(portfolios, Wanted), MostPortfolios));

    /// <summary>The same for portfolios that are cheap, and computed together.</summary>
    /// <param name="cores">Those of the whole cluster.</param>
    public static Share[] Batches(IReadOnlyList<Portfolio> portfolios, Func<Portfolio, long> rows, int cores)
    {
        var enough = Math.Min(Each(portfolios, BatchesForCore * cores), MostInLargeBatch);
        return Cut(portfolios, rows, (count, total) => count >= (total < FewestBatchRows ? MostPortfolios : enough));
    }

    private static int Each(IReadOnlyList<Portfolio> portfolios, int shares) => (portfolios.Count + shares - 1) / shares;

    // isFull is given a share's portfolios and rows so far.
    private static Share[] Cut(IReadOnlyList<Portfolio> portfolios, Func<Portfolio, long> rows, Func<int, long, bool> isFull)
    {
        List<Share> shares = [];
        List<string> share = [];
        var total = 0L;
        foreach (var portfolio in portfolios)
        {
            var own = rows(portfolio);
            if (share.Count > 0 && (total + own > MostRows || isFull(share.Count, total)))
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
