using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Books;
using static RiskGrid.Formats.Results.Shown;

namespace RiskGrid.Formats.Results;

/// <summary>Lays each kind of result out as tables. The first is the one that CSV gives by default.</summary>
internal static class ResultTables
{
    public static List<ResultTable> Of(RiskResult result) => result switch
    {
        RunResult run => Run(run),
        WhatIfResult whatIf => [Changes(whatIf.Portfolios), Trades(whatIf.Portfolios[0].Id, whatIf.Trades), Limits(whatIf.Portfolios)],
        HedgeResult hedge => [Trades(hedge.Portfolio, hedge.Trades), Changes(hedge.Portfolios), Limits(hedge.Portfolios)],
        PriceResult prices => [PriceTables.Instruments(prices)],
        GreeksResult greeks => [OptionTables.Underlyings(greeks), OptionTables.VegaLadder(greeks), OptionTables.Grid(greeks)],
        CorrelationResult matrix => [Matrix("correlations", matrix, matrix.Correlations), Matrix("covariances", matrix, matrix.Covariances)],
        PnlHistoryResult history => [History(history)],
        BacktestResult backtest => BacktestTables.Of(backtest),
        ReplayResult replay => Replay(replay),
        StressResult stress => Stress(stress),
        CapitalResult capital => [Capital(capital)],
        FundResult funds => RuleTables.Of(funds),
        FrtbResult frtb => RuleTables.Of(frtb),
        ExplainResult explain => [Explain(explain), .. Causes(explain)],
        CheckResult check => Check(check),
        _ => throw new ArgumentException($"No tables for {result.GetType().Name}.", nameof(result)),
    };

    public static ResultTable Table(RiskResult result, string name) => Of(result).First(table => table.Name == name);

    /// <summary>The table that a user named, or else the first.</summary>
    public static ResultTable Choose(RiskResult result, string? name)
    {
        var tables = Of(result);
        return tables.Find(table => name is null || table.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? throw new InputException(
            new Place("--table"), $"this result has no table \"{name}\". {Spelling.Remedy(name!, tables.Select(table => table.Name))}");
    }

    /// <summary>The three positions of the top portfolio that lose most, each with its P&amp;L.</summary>
    public static string WorstPositions(ScenarioResult scenario) =>
        string.Join(", ", scenario.Portfolios[0].Worst.Take(3).Select(position => $"{position.Instrument} {position.Pnl:N0}"));

    /// <summary>Each portfolio's P&amp;L with a column for each scenario, six to a table.</summary>
    public static IEnumerable<ResultTable> ByScenario(IEnumerable<ScenarioResult> covered) => covered.Chunk(6).Select(some => new ResultTable(
        "pnl",
        [new("id", "Portfolio", Text), .. some.Select(scenario => new ResultColumn(scenario.Name, scenario.Name, Whole))],
        some[0].Portfolios.Select((portfolio, p) => (object?[])[portfolio.Id, .. some.Select(scenario => scenario.Portfolios[p].Pnl)])));

    private static List<ResultTable> Run(RunResult run)
    {
        IEnumerable<(PortfolioRisk Of, T Row)> Each<T>(Func<PortfolioRisk, IEnumerable<T>> rows) =>
            run.Portfolios.SelectMany(rows, (portfolio, row) => (portfolio, row));
        List<ResultTable> tables =
        [
            ResultTable.Of(
                "portfolios", run.Portfolios,
                new("id", "Portfolio", Text, p => p.Id),
                new("parent", "Parent", Text, p => p.Parent),
                new("value", "Value", Whole, p => p.Value),
                new("var", "VaR", Whole, p => p.Var),
                new("es", "ES", Whole, p => p.Es),
                new("limit", "Limit", Whole, p => p.Limit),
                new("limitUse", "Limit use", Percent, p => p.LimitUse),
                new("overLimit", "Over limit", YesNo, p => p.OverLimit),
                new("grossVar", "Gross VaR", Whole, p => p.GrossVar),
                new("diversification", "Diversification", Whole, p => p.Diversification),
                new("specificVar", "Specific VaR", Whole, p => p.SpecificVar),
                new("totalVar", "Total VaR", Whole, p => p.TotalVar),
                new("standardError", "Std error", Whole, p => p.StandardError),
                new("chosenModel", "Chosen model", Text, p => p.ChosenModel),
                new("error", "Error", Text, p => p.Error),
                new("pv01", "PV01", Whole, p => p.Pv01),
                new("spreadPv01", "Spread PV01", Whole, p => p.SpreadPv01),
                new("change", "Change", Whole, p => p.Var - p.PreviousVar),
                new("unmeasured", "Leaves out", Text, p => p.Unmeasured is null ? null : string.Join(' ', p.Unmeasured))),
            ResultTable.Of(
                "factors", Each(p => p.Factors),
                new("portfolio", "Portfolio", Text, f => f.Of.Id),
                new("id", "Factor", Text, f => f.Row.Id),
                new("exposure", "Exposure", Number, f => f.Row.Exposure),
                new("marginalVar", "Marginal VaR", Number, f => f.Row.MarginalVar),
                new("componentVar", "Component VaR", Whole, f => f.Row.ComponentVar),
                new("share", "Share", Percent, f => Share(f.Row.ComponentVar, f.Of)),
                new("componentEs", "Component ES", Whole, f => f.Row.ComponentEs),
                new("presentValue", "PV", Whole, f => f.Row.PresentValue)),
            ResultTable.Of(
                "positions", Each(p => p.Positions),
                new("portfolio", "Portfolio", Text, h => h.Of.Id),
                new("instrument", "Instrument", Text, h => h.Row.Instrument),
                new("quantity", "Quantity", Number, h => h.Row.Quantity),
                new("value", "Value", Whole, h => h.Row.Value),
                new("beta", "Beta", Number, h => h.Row.Beta),
                new("componentVar", "Component VaR", Whole, h => h.Row.ComponentVar),
                new("share", "Share", Percent, h => Share(h.Row.ComponentVar, h.Of)),
                new("componentEs", "Component ES", Whole, h => h.Row.ComponentEs),
                new("systematicVar", "Systematic", Whole, h => h.Row.SystematicVar),
                new("specificVar", "Specific", Whole, h => h.Row.SpecificVar),
                new("delta", "Delta", Number, h => h.Row.Greeks?.Delta),
                new("gamma", "Gamma", Number, h => h.Row.Greeks?.Gamma),
                new("vega", "Vega", Number, h => h.Row.Greeks?.Vega),
                new("pv01", "PV01", Number, h => h.Row.Pv01),
                new("spreadPv01", "Spread PV01", Number, h => h.Row.SpreadPv01),
                new("theta", "Theta", Number, h => h.Row.Greeks?.Theta),
                new("rho", "Rho", Number, h => h.Row.Greeks?.Rho),
                new("impliedVolatility", "Volatility %", Number, h => h.Row.Greeks?.ImpliedVolatility)),
            ResultTable.Of(
                "days", Each(p => p.QuantileDays),
                new("portfolio", "Portfolio", Text, d => d.Of.Id),
                new("date", "Date", Date, d => d.Row.Date),
                new("pnl", "P&L", Whole, d => d.Row.Pnl),
                new("weight", "Weight", Percent, d => d.Row.Weight)),
        ];
        tables.Insert(run.Portfolios.Any(p => p.Groups.Count > 0) ? 0 : tables.Count, ResultTable.Of(
            "groups", Each(p => p.Groups),
            new("portfolio", "Portfolio", Text, g => g.Of.Id),
            new("by", "By", Text, g => g.Row.By),
            new("name", "Group", Text, g => g.Row.Name),
            new("componentVar", "Component VaR", Whole, g => g.Row.ComponentVar),
            new("share", "Share", Percent, g => Share(g.Row.ComponentVar, g.Of)),
            new("componentEs", "Component ES", Whole, g => g.Row.ComponentEs),
            new("standAloneVar", "Stand-alone", Whole, g => g.Row.StandAloneVar),
            new("incrementalVar", "Incremental", Whole, g => g.Row.IncrementalVar)));
        tables.AddRange(
            PriceTables.Bonds(run),
            PriceTables.BondTotals(run),
            Limits(run.Portfolios.Select(p => (p.Id, p.AllLimits))),
            OptionTables.Totals(run),
            RuleTables.Active(run),
            RuleTables.ActivePositions(run));
        return tables;
    }

    private static double? Share(double component, PortfolioRisk of) => of.Var > 0 ? component / of.Var : null;

    private static ResultTable Changes(IReadOnlyList<PortfolioChange> changes) => ResultTable.Of(
        "portfolios", changes,
        new("id", "Portfolio", Text, p => p.Id),
        new("varBefore", "VaR before", Whole, p => p.Before.Var),
        new("varAfter", "VaR after", Whole, p => p.After.Var),
        new("change", "Change", Whole, p => p.After.Var - p.Before.Var),
        new("esBefore", "ES before", Whole, p => p.Before.Es),
        new("esAfter", "ES after", Whole, p => p.After.Es),
        new("limit", "Limit", Whole, p => p.Limit),
        new("overLimit", "Over limit", YesNo, p => p.OverLimit));

    private static ResultTable Limits(IEnumerable<PortfolioChange> changes) => Limits(changes.Select(change => (change.Id, change.Limits ?? [])));

    private static ResultTable Limits(IEnumerable<(string Id, IReadOnlyList<LimitCheck> Limits)> portfolios) => ResultTable.Of(
        "limits", portfolios.SelectMany(portfolio => portfolio.Limits, (portfolio, limit) => (portfolio.Id, Of: limit)),
        new("portfolio", "Portfolio", Text, l => l.Id),
        new("measure", "Measure", Text, l => Keyword.Of(l.Of.Measure)),
        new("subject", "Of", Text, l => l.Of.Subject),
        new("value", "Figure", Whole, l => l.Of.Value),
        new("limit", "Limit", Whole, l => l.Of.Limit),
        new("use", "Use", Percent, l => l.Of.Use),
        new("warning", "Warns at", Percent, l => l.Of.Warning),
        new("raisedUntil", "Raised until", Date, l => l.Of.RaisedUntil),
        new("state", "State", Text, l => Keyword.Of(l.Of.State)));

    private static ResultTable Trades(string portfolio, IReadOnlyList<Trade> trades) => ResultTable.Of(
        "trades", trades,
        new("id", "Trade", Text, t => t.Id),
        new("amount", "Amount", Number, t => t.Amount),
        new("kind", "Kind", Text, t => Keyword.Of(t.Kind)),
        new("notional", "Notional", Whole, t => t.Notional),
        new("portfolio", "Portfolio", Text, _ => portfolio));

    private static ResultTable Matrix(string name, CorrelationResult result, IReadOnlyList<IReadOnlyList<double>> values) => new(
        name,
        [new("factor", "Factor", Text), .. result.Factors.Select(factor => new ResultColumn(factor, factor, Number))],
        result.Factors.Select((factor, i) => (object?[])[factor, .. values[i]]));

    private static ResultTable History(PnlHistoryResult history) => new(
        "pnl",
        [new("date", "Date", Date), .. history.Portfolios.Select(portfolio => new ResultColumn(portfolio.Id, portfolio.Id, Number))],
        history.Dates.Select((date, t) => (object?[])[date, .. history.Portfolios.Select(portfolio => portfolio.Pnl[t])]));

    private static List<ResultTable> Replay(ReplayResult replay) =>
    [
        ResultTable.Of(
            "daily", replay.Daily,
            new("evening", "Evening", Date, d => d.Evening),
            new("date", "Next day", Date, d => d.Date),
            new("var", "VaR", Whole, d => d.Var),
            new("pnl", "P&L", Whole, d => d.Pnl),
            new("hedgedVar", "Hedged VaR", Whole, d => d.HedgedVar),
            new("hedgedPnl", "Hedged P&L", Whole, d => d.HedgedPnl),
            new("notional", "Hedge notional", Whole, d => d.Notional),
            new("cost", "Cost", Whole, d => d.Cost)),
        ResultTable.Of<(string Name, ReplayTotals Of)>(
            "totals", [("unhedged", replay.Unhedged), ("hedged", replay.Hedged)],
            new("policy", "Policy", Text, t => t.Name),
            new("pnl", "P&L", Whole, t => t.Of.Pnl),
            new("capital", "Capital (Σ VaR)", Whole, t => t.Of.Capital),
            new("rorac", "RORAC", Percent, t => t.Of.Rorac),
            new("daysOverLimit", "Over limit", Whole, t => t.Of.DaysOverLimit),
            new("breaches", "Breaches", Whole, t => t.Of.Breaches),
            new("cost", "Cost", Whole, t => t.Of.Cost)),
        ResultTable.Of(
            "trades", replay.Daily.SelectMany(day => day.Trades, (day, trade) => (day.Evening, Of: trade)),
            new("evening", "Evening", Date, t => t.Evening),
            new("id", "Trade", Text, t => t.Of.Id),
            new("amount", "Amount", Number, t => t.Of.Amount),
            new("notional", "Notional", Whole, t => t.Of.Notional)),
    ];

    private static List<ResultTable> Stress(StressResult stress)
    {
        var cells = stress.Scenarios
            .SelectMany(scenario => scenario.Portfolios.DefaultIfEmpty(), (scenario, portfolio) => (In: scenario, Of: portfolio))
            .ToList();
        return
        [
            ResultTable.Of(
                "scenarios", cells,
                new("scenario", "Scenario", Text, c => c.In.Name),
                new("from", "From", Date, c => c.In.From),
                new("to", "To", Date, c => c.In.To),
                new("portfolio", "Portfolio", Text, c => c.Of?.Id),
                new("value", "Value", Whole, c => c.Of?.Value),
                new("pnl", "P&L", Whole, c => c.Of?.Pnl),
                new("missingFactors", "Not yet quoted", Text, c => c.Of?.MissingFactors is [_, ..] missing ? string.Join(' ', missing) : null),
                new("notCovered", "Not covered", Text, c => c.In.NotCovered)),
            ResultTable.Of(
                "worst", cells.SelectMany(c => c.Of?.Worst ?? [], (c, position) => (c.In, c.Of, Row: position)),
                new("scenario", "Scenario", Text, w => w.In.Name),
                new("portfolio", "Portfolio", Text, w => w.Of!.Id),
                new("instrument", "Instrument", Text, w => w.Row.Instrument),
                new("pnl", "P&L", Whole, w => w.Row.Pnl)),
            ResultTable.Of(
                "defaults", stress.Defaults,
                new("portfolio", "Portfolio", Text, d => d.Portfolio),
                new("issuer", "Issuer", Text, d => d.Issuer),
                new("positions", "Positions", Whole, d => d.Positions),
                new("face", "Face value", Whole, d => d.Face),
                new("value", "Value", Whole, d => d.Value),
                new("loss", "Loss", Whole, d => d.Loss)),
        ];
    }

    private static ResultTable Capital(CapitalResult capital) => ResultTable.Of(
        "portfolios", capital.Portfolios,
        new("id", "Portfolio", Text, p => p.Id),
        new("var", "VaR", Whole, p => p.Var),
        new("meanVar", "60-day mean", Whole, p => p.MeanVar),
        new("stressedVar", "Stressed VaR", Whole, p => p.StressedVar),
        new("stressedFrom", "Stressed from", Date, p => p.StressedFrom),
        new("stressedTo", "To", Date, p => p.StressedTo),
        new("breaches", "Breaches", Whole, p => p.Breaches),
        new("zone", "Zone", Text, p => Keyword.Of(p.TrafficLight.Zone)),
        new("multiplier", "Multiplier", Number, p => p.Multiplier),
        new("varCharge", "VaR charge", Whole, p => p.VarCharge),
        new("stressedCharge", "Stressed charge", Whole, p => p.StressedCharge),
        new("specificRisk", "Specific risk", Whole, p => p.SpecificRisk),
        new("charge", "Charge", Whole, p => p.Charge),
        new("es", "97.5% ES", Whole, p => p.Es),
        new("stressedEs", "Stressed ES", Whole, p => p.StressedEs));

    private static ResultTable Explain(ExplainResult explain) => ResultTable.Of(
        "portfolios", explain.Portfolios,
        new("id", "Portfolio", Text, p => p.Id),
        new("before", "VaR before", Whole, p => p.Before),
        new("trades", "Trades", Whole, p => p.Trades),
        new("marketLevels", "Market levels", Whole, p => p.MarketLevels),
        new("volatility", "Volatility", Whole, p => p.Volatility),
        new("after", "VaR after", Whole, p => p.After));

    private static List<ResultTable> Causes(ExplainResult explain) =>
    [
        ResultTable.Of(
            "trades", explain.Trades,
            new("instrument", "Traded", Text, t => t.Instrument),
            new("quantity", "Quantity", Number, t => t.Quantity),
            new("effect", "Effect on VaR", Whole, t => t.Effect)),
        ResultTable.Of(
            "factors", explain.Factors,
            new("id", "Factor", Text, f => f.Id),
            new("before", "Component before", Whole, f => f.Before),
            new("after", "Component after", Whole, f => f.After),
            new("change", "Change", Whole, f => f.Change)),
    ];

    private static List<ResultTable> Check(CheckResult check) =>
    [
        ResultTable.Of(
            "series", check.Series,
            new("id", "Series", Text, s => s.Id),
            new("observations", "Values", Whole, s => s.Observations),
            new("firstDate", "First", Date, s => s.FirstDate),
            new("firstValue", "Value", Number, s => s.FirstValue),
            new("lastDate", "Last", Date, s => s.LastDate),
            new("lastValue", "Value", Number, s => s.LastValue),
            new("held", "Held", YesNo, s => s.Held),
            new("file", "File", Text, s => s.File)),
        ResultTable.Of("files", check.Files, new("file", "File", Text, f => f.File), new("how", "Read as", Text, f => string.Join("; ", f.How))),
        ResultTable.Of(
            "rows", check.Rows,
            new("file", "File", Text, r => r.File),
            new("line", "Line", Text, r => r.Line),
            new("name", "Row", Text, r => r.Name),
            new("use", "Became", Text, r => Keyword.Of(r.Use)),
            new("statedValue", "Stated value", Whole, r => r.StatedValue),
            new("value", "Our value", Whole, r => r.Value),
            new("detail", "Detail", Text, r => r.Detail)),
        ResultTable.Of(
            "columns", check.Columns,
            new("file", "File", Text, c => c.File),
            new("heading", "Column", Text, c => c.Heading),
            new("use", "Read as", Text, c => c.Use)),
    ];
}
