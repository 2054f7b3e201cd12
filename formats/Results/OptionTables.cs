using static RiskGrid.Formats.Results.Shown;

namespace RiskGrid.Formats.Results;

/// <summary>The tables of options' greeks.</summary>
internal static class OptionTables
{
    public static ResultTable Totals(RunResult run) => ResultTable.Of(
        "option-totals", run.Portfolios.Where(portfolio => portfolio.Options is not null),
        [new("id", "Portfolio", Text, p => p.Id), .. Sums<PortfolioRisk>(p => p.Options!)]);

    public static ResultTable Underlyings(GreeksResult greeks) => ResultTable.Of(
        "underlyings", greeks.Underlyings,
        [new("id", "Underlying", Text, u => u.Id), new("netDelta", "Net delta", Whole, u => u.NetDelta), .. Sums<UnderlyingGreeks>(u => u.Options)]);

    public static ResultTable VegaLadder(GreeksResult greeks) => ResultTable.Of(
        "vega-ladder", greeks.VegaLadder,
        new("id", "Volatility", Text, step => step.Id),
        new("vega", "Vega", Whole, step => step.Vega));

    public static ResultTable Grid(GreeksResult greeks) => new(
        "grid",
        [new("volatilityShock", "Points", Number), .. greeks.Grid.SpotShocks.Select(SpotColumn)],
        greeks.Grid.VolatilityShocks.Select((points, i) => (object?[])[points, .. greeks.Grid.Pnl[i]]));

    private static ResultColumn SpotColumn(double shock) =>
        new(shock.ToString(CultureInfo.InvariantCulture), shock.ToString("+0.##%;-0.##%;0%", CultureInfo.InvariantCulture), Whole);

    private static ResultColumn<T>[] Sums<T>(Func<T, OptionTotals> of) =>
    [
        new("value", "Options", Whole, row => of(row).Value),
        new("cashDelta", "Delta", Whole, row => of(row).CashDelta),
        new("cashGamma", "Gamma", Whole, row => of(row).CashGamma),
        new("vega", "Vega", Whole, row => of(row).Vega),
        new("theta", "Theta", Whole, row => of(row).Theta),
        new("rho", "Rho", Whole, row => of(row).Rho),
    ];
}
