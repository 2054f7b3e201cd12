using RiskGrid.Analytics.Books;

namespace RiskGrid.Analytics.Analysis;

/// <summary>A portfolio's holdings as a whole, and as the parts that they are the sum of.</summary>
/// <param name="Net">What <paramref name="Netted"/> was mapped from.</param>
/// <param name="Own">The positions that it holds directly.</param>
/// <param name="Children">Each child's holdings. Needed only to group by portfolio.</param>
internal sealed record PortfolioHoldings(
    Portfolio Portfolio, NetPositions Net, Holding[] Netted, Holding[] Own, IReadOnlyList<(string Id, Holding[] Positions)> Children)
{
    /// <summary>Made by the core that goes on to read it.</summary>
    public Holdings All => field ??= new(Netted);
}
