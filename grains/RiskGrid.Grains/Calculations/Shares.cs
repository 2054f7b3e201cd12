namespace RiskGrid.Grains.Calculations;

/// <summary>Cuts portfolios into the shares that workers take. A portfolio has the same digits in any share.</summary>
internal static class Shares
{
    // Small shares keep the cores level towards the end. Portfolios with many rows gain from a larger batch, as far as a core's cache goes.
    private const int MostPortfolios = 128, EnoughForBatch = 512;

    // Bounds what is stored as one piece and sent as one message. Only a single portfolio can have more.
    private const int MostRows = 52_000;

    // Enough for every core of a small cluster to have a few.
    private const int Wanted = 16;

    // A batch reads all the factors' changes, whatever its size. So a core has one, unless its portfolios are too small for that to matter.
    private const int RowsOfSmallPortfolio = 80, MostBatchRows = 104_000;

    // A batch is stored as a few chunks, which any free core can pack.
    private const int MostChunkRows = 12_800;

    /// <param name="rows">What a portfolio adds to its share's result.</param>
    public static Share[] Of(IReadOnlyList<Portfolio> portfolios, Func<Portfolio, long> rows) =>
        [.. Small(portfolios, rows).Select(share => new Share(Ids(share)))];

    /// <summary>The same for a stored run, where each is one chunk.</summary>
    public static Share[] Stored(IReadOnlyList<Portfolio> portfolios, Func<Portfolio, long> rows) =>
        OfChunks(Small(portfolios, rows).ConvertAll(chunk => new List<List<Portfolio>> { chunk }));

    /// <summary>The same for portfolios that are cheap, and computed together.</summary>
    /// <param name="cores">Those of the whole cluster. The chunks don't depend on them, so a run that is resumed elsewhere stores the same.</param>
    public static Share[] Batches(IReadOnlyList<Portfolio> portfolios, Func<Portfolio, long> rows, int cores)
    {
        var chunks = Cut(portfolios, rows, MostChunkRows, (chunk, _) => chunk.Count >= MostPortfolios);
        var enough = Math.Min(Each(portfolios, cores), EnoughForBatch);
        bool IsFull(List<List<Portfolio>> batch, long total)
        {
            var count = batch.Sum(chunk => chunk.Count);
            return count >= enough || total < (long)count * RowsOfSmallPortfolio;
        }

        return OfChunks(Cut(chunks, chunk => chunk.Sum(rows), MostBatchRows, IsFull));
    }

    private static List<List<Portfolio>> Small(IReadOnlyList<Portfolio> portfolios, Func<Portfolio, long> rows) =>
        Cut(portfolios, rows, MostRows, (share, _) => share.Count >= Math.Min(Each(portfolios, Wanted), MostPortfolios));

    // For each share, the portfolios of each of its chunks.
    private static Share[] OfChunks(List<List<List<Portfolio>>> cut)
    {
        List<Share> shares = [];
        List<Chunk> chunks = [];
        var start = 0;
        foreach (var share in cut)
        {
            foreach (var chunk in share)
            {
                chunks.Add(new(chunks.Count, start, chunk.Count));
                start += chunk.Count;
            }

            shares.Add(new(Ids(share.SelectMany(chunk => chunk))) { Chunks = [.. chunks.TakeLast(share.Count)] });
        }

        return [.. shares];
    }

    private static string[] Ids(IEnumerable<Portfolio> portfolios) => [.. portfolios.Select(portfolio => portfolio.Id)];

    private static int Each(IReadOnlyList<Portfolio> portfolios, int shares) => (portfolios.Count + shares - 1) / shares;

    // isFull is given a group and its rows so far.
    private static List<List<T>> Cut<T>(IEnumerable<T> items, Func<T, long> rows, int mostRows, Func<List<T>, long, bool> isFull)
    {
        List<List<T>> groups = [[]];
        var total = 0L;
        foreach (var item in items)
        {
            var own = rows(item);
            if (groups[^1].Count > 0 && (total + own > mostRows || isFull(groups[^1], total)))
            {
                groups.Add([]);
                total = 0;
            }

            groups[^1].Add(item);
            total += own;
        }

        return groups;
    }
}
