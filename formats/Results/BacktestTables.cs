using RiskGrid.Analytics.Problems;
using static RiskGrid.Formats.Results.Shown;

namespace RiskGrid.Formats.Results;

/// <summary>Lays a backtest out as tables.</summary>
internal static class BacktestTables
{
    /// <summary>One model's tests, each with its verdict.</summary>
    public static ResultTable Verdicts(ModelBacktest model)
    {
        (string Name, TestResult? Test)[] tests =
        [
            ("Number of breaches (Kupiec)", model.Kupiec),
            ("Number of breaches (binomial z)", model.Binomial),
            ("Independence (Christoffersen)", model.Independence),
            ("Conditional coverage", model.ConditionalCoverage),
            ("No clusters within ten days (BCP, worst lag)", model.BcpPValues.Count == 0 ? null : new(double.NaN, model.BcpPValues.Min())),
            ("Time until first failure", model.TimeUntilFirstFailure),
            ("Time between failures (Haas)", model.TimeBetweenFailures),
            ("Duration (Christoffersen-Pelletier)", model.Duration),
            ("Dynamic quantile (Engle-Manganelli)", model.DynamicQuantile),
            ("ES (McNeil-Frey)", model.Shortfall?.McNeilFrey),
        ];
        return ResultTable.Of(
            "tests", tests.Where(test => test.Test is not null),
            new("test", $"Tests of {model.Model}", Text, t => t.Name),
            new("statistic", "Statistic", Number, t => double.IsNaN(t.Test!.Statistic) ? null : t.Test.Statistic),
            new("pValue", "p", Percent, t => t.Test!.PValue),
            new("verdict", "At 5%", Text, t => t.Test!.Passed ? "passes" : "fails"));
    }

    public static List<ResultTable> Of(BacktestResult backtest)
    {
        IEnumerable<(ModelBacktest Of, T Row)> Each<T>(Func<ModelBacktest, IEnumerable<T>?> rows) =>
            backtest.Results.SelectMany(result => rows(result) ?? [], (result, row) => (result, row));
        return
        [
            ResultTable.Of(
                "results", backtest.Results,
                new("portfolio", "Portfolio", Text, r => r.Portfolio),
                new("rank", "#", Whole, r => r.Rank),
                new("model", "Model", Text, r => r.Model),
                new("observations", "Days", Whole, r => r.Observations),
                new("breaches", "Breaches", Whole, r => r.Breaches),
                new("kupiec", "Kupiec p", Percent, r => r.Kupiec.PValue),
                new("independence", "Independence p", Percent, r => r.Independence.PValue),
                new("conditionalCoverage", "Cond. cov. p", Percent, r => r.ConditionalCoverage.PValue),
                new("bcp", "Least BCP p", Percent, r => r.BcpPValues.Min()),
                new("binomial", "Binomial p", Percent, r => r.Binomial.PValue),
                new("zone", "Zone", Text, r => Keyword.Of(r.TrafficLight.Zone)),
                new("timeUntilFirstFailure", "First failure p", Percent, r => r.TimeUntilFirstFailure?.PValue),
                new("timeBetweenFailures", "Between failures p", Percent, r => r.TimeBetweenFailures?.PValue),
                new("duration", "Duration p", Percent, r => r.Duration?.PValue),
                new("dynamicQuantile", "Dynamic quantile p", Percent, r => r.DynamicQuantile?.PValue),
                new("acerbiSzekely", "Acerbi-Szekely Z", Number, r => r.Shortfall?.AcerbiSzekely.Statistic),
                new("mcNeilFrey", "McNeil-Frey p", Percent, r => r.Shortfall?.McNeilFrey?.PValue),
                new("meanVar", "Mean VaR", Number, r => r.MeanVar),
                new("pinball", "Pinball", Number, r => r.Losses.Pinball),
                new("lopez", "Lopez", Number, r => r.Losses.Lopez),
                new("excess", "Excess", Number, r => r.Losses.Excess),
                new("fisslerZiegel", "Fissler-Ziegel", Number, r => r.Losses.FisslerZiegel),
                new("dieboldMariano", "Diebold-Mariano p", Percent, r => r.DieboldMariano?.PValue),
                new("confidenceSetPValue", "MCS p", Percent, r => r.ConfidenceSetPValue),
                new("failedFits", "Failed fits", Whole, r => r.FailedFits)),
            ResultTable.Of(
                "years", Each(r => r.Years),
                new("portfolio", "Portfolio", Text, y => y.Of.Portfolio),
                new("model", "Model", Text, y => y.Of.Model),
                new("year", "Year", Text, y => y.Row.Year),
                new("observations", "Days", Whole, y => y.Row.Observations),
                new("breaches", "Breaches", Whole, y => y.Row.Breaches),
                new("kupiec", "Kupiec p", Percent, y => y.Row.Kupiec.PValue),
                new("conditionalCoverage", "Cond. cov. p", Percent, y => y.Row.ConditionalCoverage.PValue),
                new("zone", "Zone", Text, y => Keyword.Of(y.Row.TrafficLight.Zone)),
                new("pinball", "Pinball", Number, y => y.Row.Pinball)),
            ResultTable.Of(
                "breaches", Each(r => r.BreachDays),
                new("date", "Date", Date, d => d.Row.Date),
                new("portfolio", "Portfolio", Text, d => d.Of.Portfolio),
                new("model", "Model", Text, d => d.Of.Model),
                new("pnl", "P&L", Number, d => d.Row.Pnl),
                new("var", "VaR", Number, d => d.Row.Var),
                new("excess", "Beyond VaR", Number, d => d.Row.Excess),
                new("severity", "Loss/VaR", Percent, d => d.Row.Var > 0 ? -d.Row.Pnl / d.Row.Var : null)),
            ResultTable.Of(
                "daily", Each(r => r.Daily),
                new("date", "Date", Date, d => d.Row.Date),
                new("portfolio", "Portfolio", Text, d => d.Of.Portfolio),
                new("model", "Model", Text, d => d.Of.Model),
                new("pnl", "P&L", Number, d => d.Row.Pnl),
                new("var", "VaR", Number, d => d.Row.Var),
                new("es", "ES", Number, d => d.Row.Es)),
            ResultTable.Of(
                "selections", backtest.Selections,
                new("portfolio", "Portfolio", Text, s => s.Portfolio),
                new("model", "Model", Text, s => s.Model),
                new("reason", "Reason", Text, s => s.Reason)),
        ];
    }
}
