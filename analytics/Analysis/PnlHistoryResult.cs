namespace RiskGrid.Analytics;

/// <summary>The P&amp;L that today's positions would have made on each day that the model looks at, from which its VaR can be recomputed.</summary>
public sealed record PnlHistoryResult(IReadOnlyList<DateOnly> Dates, IReadOnlyList<PortfolioPnl> Portfolios) : RiskResult
{
    /// <summary>The last days, on which the model is estimated. The ones before them only warm up its volatility.</summary>
    public int Window { get; init; }
}

/// <summary>One portfolio's P&amp;L for each of the dates.</summary>
public sealed record PortfolioPnl(string Id, IReadOnlyList<double> Pnl);
