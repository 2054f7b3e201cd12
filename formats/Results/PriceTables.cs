using static RiskGrid.Formats.Results.Shown;

namespace RiskGrid.Formats.Results;

/// <summary>The tables of prices, yields and sensitivities.</summary>
internal static class PriceTables
{
    public static ResultTable Instruments(PriceResult prices) => ResultTable.Of(
        "instruments", prices.Instruments,
        new("id", "Instrument", Text, i => i.Id),
        new("type", "Type", Text, i => i.Type),
        new("currency", "Ccy", Text, i => i.Currency.Code),
        new("value", "Value", Quote, i => i.Value),
        new("settlement", "Settles", Date, i => i.Settlement),
        new("cleanPrice", "Clean", Quote, i => i.CleanPrice),
        new("accrued", "Accrued", Quote, i => i.Accrued),
        new("dirtyPrice", "Dirty", Quote, i => i.DirtyPrice),
        new("yield", "Yield %", Quote, i => i.Yield),
        new("yieldToWorst", "To worst %", Quote, i => i.YieldToWorst),
        new("duration", "Duration", Quote, i => i.Duration),
        new("convexity", "Convexity", Quote, i => i.Convexity),
        new("spread", "Spread %", Quote, i => i.Spread),
        new("indexRatio", "Index ratio", Quote, i => i.IndexRatio),
        new("pv01", "PV01", Number, i => i.Pv01),
        new("spreadPv01", "Spread PV01", Number, i => i.SpreadPv01),
        new("premium", "Premium", Quote, i => i.Premium),
        new("impliedVolatility", "Volatility %", Quote, i => i.ImpliedVolatility),
        new("delta", "Delta", Number, i => i.Delta),
        new("gamma", "Gamma", Number, i => i.Gamma),
        new("vega", "Vega", Number, i => i.Vega),
        new("theta", "Theta", Number, i => i.Theta),
        new("rho", "Rho", Number, i => i.Rho));

    public static ResultTable Bonds(RunResult run) => ResultTable.Of(
        "bonds", run.Portfolios.SelectMany(p => p.Positions.Where(position => position.Bond is not null), (p, position) => (Of: p.Id, Row: position)),
        new("portfolio", "Portfolio", Text, b => b.Of),
        new("instrument", "Instrument", Text, b => b.Row.Instrument),
        new("value", "Value", Whole, b => b.Row.Value),
        new("cleanPrice", "Clean", Quote, b => b.Row.Bond!.CleanPrice),
        new("accrued", "Accrued", Quote, b => b.Row.Bond!.Accrued),
        new("yield", "Yield %", Quote, b => b.Row.Bond!.Yield),
        new("yieldToWorst", "To worst %", Quote, b => b.Row.Bond!.YieldToWorst),
        new("duration", "Duration", Quote, b => b.Row.Bond!.Duration),
        new("convexity", "Convexity", Quote, b => b.Row.Bond!.Convexity),
        new("spread", "Spread %", Quote, b => b.Row.Bond!.Spread),
        new("pv01", "PV01", Whole, b => b.Row.Pv01),
        new("spreadPv01", "Spread PV01", Whole, b => b.Row.SpreadPv01));

    public static ResultTable BondTotals(RunResult run) => ResultTable.Of(
        "bond-totals", run.Portfolios.Where(portfolio => portfolio.Bonds is not null),
        new("id", "Portfolio", Text, p => p.Id),
        new("value", "Bonds", Whole, p => p.Bonds!.Value),
        new("accrued", "Accrued", Whole, p => p.Bonds!.Accrued),
        new("yield", "Yield %", Quote, p => p.Bonds!.Yield),
        new("yieldToWorst", "To worst %", Quote, p => p.Bonds!.YieldToWorst),
        new("duration", "Duration", Quote, p => p.Bonds!.Duration),
        new("convexity", "Convexity", Quote, p => p.Bonds!.Convexity),
        new("spread", "Spread %", Quote, p => p.Bonds!.Spread),
        new("pv01", "PV01", Whole, p => p.Pv01),
        new("spreadPv01", "Spread PV01", Whole, p => p.SpreadPv01));
}
