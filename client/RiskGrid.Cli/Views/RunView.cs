using RiskGrid.Analytics.Problems;
using RiskGrid.Cli.Verbs;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Views;

/// <summary>A run on one screen: who is over the limit, what drives it, and the command that finds the hedge.</summary>
internal static class RunView
{
    private const int MostBreaches = 4;
    private const int MostGroups = 30;

    public static void Show(RunResult run, Screen screen, Suggest suggest)
    {
        screen.Title("VaR and ES", run);
        Breaches(run, screen, suggest);

        var table = ResultTables.Table(run, "portfolios")
            .Select("id", "value", "var", "change", "standardError", "specificVar", "totalVar", "es", "limit", "limitUse");
        var marked = table with
        {
            Columns = [.. table.Columns, new("mark", "", Shown.Text)],
            Rows = table.Rows.Zip(run.Portfolios, (row, portfolio) => (object?[])[.. row, Mark(portfolio)]),
        };
        List<(string, string?)> nodes = [.. run.Portfolios.Select(portfolio => (portfolio.Id, portfolio.Parent))];
        screen.Tree(marked.WithoutEmptyColumns(), nodes, row => row[^1] is "OVER" or "failed" or "incomplete");
        var others = run.Portfolios.Select(portfolio => portfolio with { Limit = null, Limits = [.. (portfolio.Limits ?? []).Where(IsNotable)] });
        var limits = ResultTables.Table(run with { Portfolios = [.. others] }, "limits");
        if (limits.Rows.Any())
            screen.Table(limits.WithoutEmptyColumns(), row => row[^1] is "over");
        if (run.Portfolios[0] is { Var: not null, Factors.Count: > 0 } top)
            Drivers(run, top, screen);
    }

    private static string? Mark(PortfolioRisk portfolio) => portfolio switch
    {
        { OverLimit: true } => "OVER",
        { Error: not null } => "failed",
        { Unmeasured: not null } => "incomplete",
        { Limits: [{ State: LimitState.Warning }, ..] } => "warning",
        _ => null,
    };

    private static bool IsNotable(LimitCheck limit) => limit.Measure != LimitMeasure.Var && limit.State != LimitState.Within;

    private static bool IsSurelyWithin(PortfolioRisk portfolio) =>
        portfolio is { OverLimit: false, Error: null, Unmeasured: null } && (portfolio.Limits ?? []).All(limit => limit.State < LimitState.Over);

    private static void Breaches(RunResult run, Screen screen, Suggest suggest)
    {
        var over = run.Portfolios.Where(portfolio => portfolio.OverLimit).OrderByDescending(portfolio => portfolio.Var / portfolio.Limit).ToList();
        foreach (var portfolio in over.Take(MostBreaches))
        {
            screen.Alert($"{portfolio.Id} is over its limit by {portfolio.Var - portfolio.Limit:N0}: VaR {portfolio.Var:N0} against {portfolio.Limit:N0}.");
            screen.Line($"  Driven by  {Largest(portfolio, 3)}");
            screen.Line($"  To hedge   {suggest("hedge", portfolio.Id)}");
        }

        if (over.Count > MostBreaches)
            screen.Alert($"{over.Count - MostBreaches:N0} more portfolios are over their limits.");
        if (!run.Portfolios.Any(portfolio => portfolio.Limit is not null))
            return;
        if (run.Portfolios.All(IsSurelyWithin))
            screen.Line("No portfolio is over its limit.");
        screen.Line();
    }

    private static string Largest(PortfolioRisk portfolio, int count)
    {
        var largest = portfolio.Factors.OrderByDescending(factor => factor.ComponentVar).Take(count);
        return string.Join(", ", largest.Select(factor => $"{factor.Id} {factor.ComponentVar / portfolio.Var:0%}"));
    }

    private static void Drivers(RunResult run, PortfolioRisk top, Screen screen)
    {
        ResultTable Of(PortfolioRisk portfolio, string name) => ResultTables.Table(run with { Portfolios = [portfolio] }, name);
        foreach (var grouping in top.Groups.GroupBy(group => group.By))
        {
            var groups = Of(top with { Groups = [.. grouping.Take(MostGroups)] }, "groups").Without("portfolio", "by");
            screen.Table((groups with { Columns = [new("name", $"{top.Id} by {grouping.Key}", Shown.Text), .. groups.Columns.Skip(1)] }).WithoutEmptyColumns());
            if (grouping.Count() > MostGroups)
                screen.Note($"{MostGroups} of {grouping.Count():N0} groups are shown. --table groups gives them all.");
        }

        if (top.Groups.Count == 0 && run.Portfolios.Count == 1)
        {
            var largest = top.Factors.OrderByDescending(factor => Math.Abs(factor.ComponentVar)).Take(10);
            screen.Table(Of(top with { Factors = [.. largest] }, "factors").Select("id", "exposure", "componentVar", "share"));
        }
        else if (top.Groups.Count == 0 && top.Var > 0)
        {
            screen.Line($"{top.Id} is driven by {Largest(top, 5)}.");
        }

        if (top.GrossVar is { } gross && top.Positions.Count > 1 && top.Diversification >= 0.5)
            screen.Line($"Its parts alone have a gross VaR of {gross:N0}, so diversification saves {top.Diversification:N0}.");
        if (top.Bonds is { } bonds && run.Portfolios.Count == 1)
        {
            var spreads = top.SpreadPv01 is { } credit ? $", and its spread PV01 {credit:N0}" : "";
            screen.Line($"Its bonds yield {bonds.YieldToWorst:N2}% to worst, with a duration of {bonds.Duration:N2}. Its PV01 is {top.Pv01:N0}{spreads}.");
        }

        if (top.Active is { } active)
        {
            screen.Line($"Against {active.Benchmark}, it has a beta of {active.Beta:N2}, a tracking error of {active.TrackingError * 100:N1}% "
                + $"and an active VaR of {active.Var:N0}.");
        }

        if (run.Portfolios.Skip(1).Any(portfolio => portfolio.Nav is not null) || top is { Nav: not null, Active: null })
            screen.Note("--table active gives risk against net asset values and benchmarks.");
        if (top.Options is { } options && run.Portfolios.Count == 1)
            screen.Line($"Its options have a delta of {options.CashDelta:N0}, a vega of {options.Vega:N0} and a theta of {options.Theta:N0} a day.");
        if (top.QuantileDays.Count > 0 && run.Portfolios.Count == 1)
            screen.Line($"The quantile rests on {Spelling.List([.. top.QuantileDays.Select(day => $"{day.Date:O} (P&L {day.Pnl:N0})")], 2)}.");
        if (top.ChosenModel is { } chosen)
            screen.Line($"The model chose {chosen}.");
    }
}
