using RiskGrid.Analytics.Books;

namespace RiskGrid.Analytics.Hedging;

/// <summary>An evening before costs, with what one unit of each of its trades costs.</summary>
internal sealed record ReplayEvening(ReplayDay Day, double[] CostsPerUnit)
{
    /// <param name="holdings">As they are repriced overnight, like <paramref name="trades"/>, which are the hedge's.</param>
    /// <param name="next">The one day after the evening.</param>
    public static ReplayEvening Of(Holdings holdings, Holding[] trades, Hedge hedge, MarketHistory next)
    {
        var day = new ReplayDay(
            Evening: next.Book.Calendar[next.Start - 1],
            Date: next.DateOf(0),
            Var: hedge.Before.Var,
            Pnl: holdings.Pnl(next)[0],
            HedgedVar: hedge.After.Var,
            HedgedPnl: holdings.With(trades).Pnl(next)[0],
            hedge.Trades());
        var costs = hedge.Used.ToDictionary(trade => trade.Candidate.Tradable, trade => trade.Candidate.CostPerUnit);
        return new(day, [.. day.Trades.Select(trade => costs[new(trade.Kind, trade.Id)])]);
    }

    /// <summary>The cost of turning the previous evening's hedge into this one. What is closed altogether costs what it did then.</summary>
    public double CostOfTradingFrom(ReplayEvening? previous)
    {
        var held = previous?.Legs() ?? [];
        var cost = 0.0;
        foreach (var (tradable, leg) in Legs())
        {
            held.Remove(tradable, out var before);
            cost += Math.Abs(leg.Amount - before.Amount) * leg.CostPerUnit;
        }

        return cost + held.Values.Sum(closed => Math.Abs(closed.Amount) * closed.CostPerUnit);
    }

    private Dictionary<Tradable, (double Amount, double CostPerUnit)> Legs() =>
        Day.Trades.Zip(CostsPerUnit, (trade, cost) => (new Tradable(trade.Kind, trade.Id), (trade.Amount, cost))).ToDictionary();
}
