namespace RiskGrid.Analytics;

/// <summary>Why each portfolio's VaR changed since an earlier date or book.</summary>
public sealed record ExplainResult(DateOnly Since, IReadOnlyList<VarChange> Portfolios) : RiskResult;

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
