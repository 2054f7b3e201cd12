namespace RiskGrid.Analytics;

/// <summary>Why each portfolio's VaR changed since an earlier date or book.</summary>
public sealed record ExplainResult(DateOnly Since, IReadOnlyList<VarChange> Portfolios) : RiskResult
{
    /// <summary>The version of the earlier book. On a server it is that of the day's official run, if there is one.</summary>
    public int? SinceVersion { get; init; }

    /// <summary>For the first portfolio, the changes of position that did most.</summary>
    public IReadOnlyList<TradeEffect> Trades { get; init; } = [];

    /// <summary>For the first portfolio, the factors whose smooth components moved most.</summary>
    public IReadOnlyList<FactorChange> Factors { get; init; } = [];
}

/// <summary>A change of position.</summary>
/// <param name="Effect">On VaR: the quantity times the mean of its smooth marginals before and after, adjusted so that all add up.</param>
public sealed record TradeEffect(string Instrument, double Quantity, double Effect)
{
    internal static IEnumerable<TradeEffect> Between(PortfolioRisk? before, PortfolioRisk? after)
    {
        static IEnumerable<(PositionRisk Row, int Sign)> Rows(PortfolioRisk? risk, int sign) =>
            (risk?.Positions ?? []).Where(row => row.Quantity != 0).Select(row => (row, sign));
        static double Marginal(PositionRisk row) => row.ComponentVar / row.Quantity;
        var estimates = Rows(before, -1).Concat(Rows(after, 1))
            .GroupBy(side => side.Row.Instrument, StringComparer.OrdinalIgnoreCase)
            .Select(sides => (Sides: sides, Quantity: sides.Sum(side => side.Sign * side.Row.Quantity)))
            .Where(trade => Math.Abs(trade.Quantity) > 1e-9 * trade.Sides.Max(side => Math.Abs(side.Row.Quantity)))
            .Select(trade => new TradeEffect(trade.Sides.Key, trade.Quantity, trade.Quantity * trade.Sides.Average(side => Marginal(side.Row))))
            .ToList();

        // What the estimates miss is shared in proportion to their size.
        var missed = (after?.Var ?? 0) - (before?.Var ?? 0) - estimates.Sum(trade => trade.Effect);
        var size = estimates.Sum(trade => Math.Abs(trade.Effect));
        return estimates
            .Select(trade => size > 0 ? trade with { Effect = trade.Effect + (missed * Math.Abs(trade.Effect) / size) } : trade)
            .OrderByDescending(trade => Math.Abs(trade.Effect));
    }
}

/// <summary>A factor's component VaR on the two days.</summary>
public sealed record FactorChange(string Id, double Before, double After)
{
    public double Change => After - Before;

    internal static IEnumerable<FactorChange> Between(PortfolioRisk? before, PortfolioRisk? after)
    {
        var earlier = (before?.Factors ?? []).ToDictionary(factor => factor.Id, factor => factor.ComponentVar);
        var later = (after?.Factors ?? []).ToDictionary(factor => factor.Id, factor => factor.ComponentVar);
        return earlier.Keys.Union(later.Keys)
            .Select(id => new FactorChange(id, earlier.GetValueOrDefault(id), later.GetValueOrDefault(id)))
            .OrderByDescending(factor => Math.Abs(factor.Change));
    }
}

/// <summary>A change in VaR, taken in three steps that add up to it.</summary>
/// <param name="MarketLevels">The earlier positions mapped at today's prices, rates and betas, on the earlier history.</param>
/// <param name="Volatility">Those exposures on today's history instead.</param>
/// <param name="Trades">Today's positions instead of the earlier ones.</param>
public sealed record VarChange(string Id, string? Parent, double Before, double After, double Trades, double MarketLevels, double Volatility)
{
    public double Change => After - Before;

    internal static VarChange FromSteps(Portfolio portfolio, double before, double atNewLevels, double onNewHistory, double after) =>
        new(portfolio.Id, portfolio.Parent, before, after, after - onNewHistory, atNewLevels - before, onNewHistory - atNewLevels);
}
