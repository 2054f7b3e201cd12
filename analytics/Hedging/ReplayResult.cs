using RiskGrid.Analytics.Hedging;

namespace RiskGrid.Analytics;

/// <summary>The policy of hedging whenever VaR is over the limit, day by day against no hedge.</summary>
/// <param name="From">The first evening.</param>
/// <param name="To">The last day with a P&amp;L.</param>
public sealed record ReplayResult(
    string Portfolio, DateOnly From, DateOnly To, double Limit, ReplayTotals Unhedged, ReplayTotals Hedged, IReadOnlyList<ReplayDay> Daily) : RiskResult
{
    public int Days => Daily.Count;

    /// <summary>Totals the evenings. A hedge costs its rate on the notional that is traded to get from last night's hedge to tonight's.</summary>
    internal static ReplayResult Of(string portfolio, double limit, IReadOnlyList<ReplayEvening> evenings)
    {
        List<ReplayDay> days = [];
        ReplayEvening? previous = null;
        foreach (var evening in evenings)
        {
            var cost = evening.CostOfTradingFrom(previous);
            days.Add(evening.Day with { HedgedPnl = evening.Day.HedgedPnl - cost, Cost = cost });
            previous = evening;
        }

        var unhedged = Totals([.. days.Select(day => (day.Pnl, day.Var))], limit);
        var notionals = days.Select(day => day.Notional).Where(notional => notional > 0).ToList();
        var hedged = Totals([.. days.Select(day => (day.HedgedPnl, day.HedgedVar))], limit) with
        {
            Cost = days.Sum(day => day.Cost),
            DaysHedged = notionals.Count,
            MeanNotional = notionals.DefaultIfEmpty().Average(),
            MaxNotional = notionals.DefaultIfEmpty().Max(),
        };
        return new(portfolio, days[0].Evening, days[^1].Date, limit, unhedged, hedged, days);
    }

    private static ReplayTotals Totals((double Pnl, double Var)[] days, double limit) =>
        new(days.Sum(day => day.Pnl), days.Sum(day => day.Var), days.Count(day => day.Var > limit), days.Count(day => day.Pnl < -day.Var));
}

/// <summary>One policy's record.</summary>
/// <param name="Pnl">After hedge costs.</param>
/// <param name="Capital">The sum of the evenings' VaRs.</param>
/// <param name="Breaches">Days that lost more than the evening's VaR.</param>
public sealed record ReplayTotals(double Pnl, double Capital, int DaysOverLimit, int Breaches)
{
    /// <summary>Return on risk-adjusted capital: P&amp;L over capital.</summary>
    public double? Rorac => Capital > 0 ? Pnl / Capital : null;

    public double Cost { get; init; }

    public int DaysHedged { get; init; }

    /// <summary>Gross, over the days with a hedge.</summary>
    public double MeanNotional { get; init; }

    public double MaxNotional { get; init; }
}

/// <summary>An evening's VaR and hedge, and the next day's P&amp;L.</summary>
/// <param name="HedgedPnl">After <see cref="Cost"/>.</param>
public sealed record ReplayDay(DateOnly Evening, DateOnly Date, double Var, double Pnl, double HedgedVar, double HedgedPnl, IReadOnlyList<Trade> Trades)
{
    public double Cost { get; init; }

    public double Notional => Trades.Sum(trade => Math.Abs(trade.Notional));
}
