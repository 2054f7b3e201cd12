using RiskGrid.Analytics.Problems;
using RiskGrid.Cli.Verbs;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Views;

/// <summary>Trades, and what they do to a portfolio and those above it.</summary>
internal static class TradeViews
{
    /// <param name="result">A what-if or a hedge.</param>
    public static void Effects(RiskResult result, Screen screen)
    {
        var trades = ResultTables.Table(result, "trades");
        if (trades.Rows.Any())
            screen.Table(trades.Select("id", "kind", "amount", "notional"));
        screen.Table(ResultTables.Table(result, "portfolios").WithoutEmptyColumns(), row => row[^1] is true);
        var limits = ResultTables.Table(result, "limits");
        if (limits.Rows.Any())
            screen.Table(limits.WithoutEmptyColumns(), row => row[^1] is "over");
        if (result is WhatIfResult { OverAnyLimit: true } whatIf && !whatIf.Portfolios.Any(change => change.IsOverAnyLimit))
            screen.Alert("After these trades, a portfolio above yours is over a limit.");
    }

    public static void Hedge(HedgeResult hedge, Screen screen, Suggest suggest)
    {
        screen.Title($"Hedge for {hedge.Portfolio}", hedge);
        if (hedge.Minimised || hedge.Reached)
            screen.Line(Verdict(hedge));
        else
            screen.Alert(Verdict(hedge));
        if (hedge is { Reached: true, OverAnyLimit: true })
        {
            var over = hedge.Portfolios.Where(change => change.IsOverAnyLimit).Select(change => change.Id).DefaultIfEmpty("a portfolio above yours");
            screen.Alert($"{(hedge.Trades.Count > 0 ? "After these trades" : "Even so")}, a limit is exceeded by {Spelling.List([.. over], 4)}.");
        }

        screen.Line();

        Effects(hedge, screen);
        if (hedge.Trades.Count is > 0 and <= 4)
            screen.Line($"To try it   {suggest("whatif", hedge.Portfolio)} {string.Join(' ', hedge.Trades.Select(AsOption))}");
        if (hedge.Trades.Count > 0)
            screen.Note("--format csv prints the trades as a file for whatif --trades.");
    }

    private static string Verdict(HedgeResult hedge)
    {
        var (name, before, after) = hedge.Target switch
        {
            HedgeTarget.Var => ("VaR", hedge.Before.Var, hedge.After.Var),
            HedgeTarget.Es => ("ES", hedge.Before.Es, hedge.After.Es),
            HedgeTarget.Vega => ("vega", hedge.GreeksBefore?.Vega, hedge.GreeksAfter?.Vega),
            _ => ("delta", hedge.GreeksBefore?.Delta, hedge.GreeksAfter?.Delta),
        };
        var size = $"a gross notional of {hedge.GrossNotional:N0}" + (hedge.Cost is { } cost ? $", which costs {cost:N0}" : "");
        if (hedge is { Minimised: true, GreeksBefore: { } earlier, GreeksAfter: { } later })
        {
            // Adding zero turns −0 into 0.
            var vega = Math.Round(later.Vega) + 0.0;
            return $"Delta goes from {earlier.Delta:N0} to {later.Delta:N0}, and vega from {earlier.Vega:N0} to {vega:N0}, with {size}.";
        }

        var lowest = $"The lowest {name} found is {after:N0}, down from {before:N0}";
        if (hedge.Minimised)
            return $"{lowest}, with {size}.";
        if (!hedge.Reached)
            return $"The limit of {hedge.Limit:N0} can't be reached with {Spelling.List(hedge.Candidates, 4)}. {lowest}.";
        if (hedge.Trades.Count == 0)
            return $"No hedge is needed: {name} is {before:N0}, within the limit of {hedge.Limit:N0}.";
        return $"{char.ToUpperInvariant(name[0])}{name[1..]} falls from {before:N0} to {after:N0}, within the limit of {hedge.Limit:N0}, with {size}.";
    }

    private static string AsOption(Trade trade)
    {
        var option = trade.Kind == TradeKind.Factor ? "--exposure" : "--trade";
        return $"{option} {Arguments.Quoted(string.Create(CultureInfo.InvariantCulture, $"{trade.Id}={trade.Amount}"))}";
    }
}
