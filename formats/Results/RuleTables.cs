using RiskGrid.Analytics.Problems;
using static RiskGrid.Formats.Results.Shown;

namespace RiskGrid.Formats.Results;

/// <summary>The tables of benchmarks, funds' tests and FRTB.</summary>
internal static class RuleTables
{
    public static ResultTable Active(RunResult run) => ResultTable.Of(
        "active", run.Portfolios.Where(portfolio => portfolio.Nav is not null),
        new("id", "Portfolio", Text, p => p.Id),
        new("nav", "NAV", Whole, p => p.Nav),
        new("shareOfNav", "VaR of NAV", Percent, p => p.ShareOfNav),
        new("benchmark", "Benchmark", Text, p => p.Active?.Benchmark),
        new("beta", "Beta", Number, p => p.Active?.Beta),
        new("trackingError", "Tracking error", Percent, p => p.Active?.TrackingError),
        new("var", "Active VaR", Whole, p => p.Active?.Var),
        new("es", "Active ES", Whole, p => p.Active?.Es));

    public static ResultTable ActivePositions(RunResult run) => ResultTable.Of(
        "active-positions", run.Portfolios.SelectMany(p => p.Active?.Positions ?? [], (p, position) => (Of: p.Id, Row: position)),
        new("portfolio", "Portfolio", Text, a => a.Of),
        new("instrument", "Instrument", Text, a => a.Row.Instrument),
        new("value", "Active value", Whole, a => a.Row.Value),
        new("componentVar", "Component VaR", Whole, a => a.Row.ComponentVar),
        new("componentEs", "Component ES", Whole, a => a.Row.ComponentEs));

    public static List<ResultTable> Of(FundResult funds) =>
    [
        ResultTable.Of(
            "portfolios", funds.Portfolios,
            new("id", "Fund", Text, f => f.Id),
            new("nav", "NAV", Whole, f => f.Nav),
            new("var", "VaR", Whole, f => f.Var),
            new("shareOfNav", "Of NAV", Percent, f => f.ShareOfNav),
            new("benchmarkVar", "Benchmark's VaR", Whole, f => f.BenchmarkVar),
            new("ratio", "Ratio", Number, f => f.Ratio),
            new("headroom", "Headroom", Whole, f => f.Headroom),
            new("leverage", "Leverage", Percent, f => f.Leverage),
            new("breaches", "Breaches", Whole, f => f.Breaches),
            new("compliant", "Passes", Verdict, f => f.Compliant)),
        ResultTable.Of(
            "breaches", funds.Portfolios.SelectMany(fund => fund.BreachDates ?? [], (fund, date) => (fund.Id, Date: date)),
            new("portfolio", "Fund", Text, b => b.Id),
            new("date", "Date", Date, b => b.Date)),
    ];

    public static List<ResultTable> Of(FrtbResult frtb)
    {
        StandardisedCapital[] all = frtb.Combined is { } combined ? [.. frtb.Portfolios, combined] : [.. frtb.Portfolios];
        var classes = all.SelectMany(capital => capital.Classes, (capital, charge) => (capital.Id, Of: charge));
        List<ResultTable> tables =
        [
            ResultTable.Of(
                "portfolios", all,
                new("id", "Portfolio", Text, p => p.Id),
                new("low", "Low", Whole, p => p.Scenarios.Low),
                new("medium", "Medium", Whole, p => p.Scenarios.Medium),
                new("high", "High", Whole, p => p.Scenarios.High),
                new("sensitivitiesCharge", "Sensitivities", Whole, p => p.SensitivitiesCharge),
                new("defaultCharge", "Default", Whole, p => p.DefaultCharge),
                new("residualCharge", "Residual", Whole, p => p.ResidualCharge),
                new("total", "Capital", Whole, p => p.Total)),
            ResultTable.Of(
                "classes", classes,
                new("portfolio", "Portfolio", Text, c => c.Id),
                new("class", "Class", Text, c => Keyword.Of(c.Of.Class)),
                new("measure", "Measure", Text, c => MeasureOf(c.Of.Class, c.Of.Measure)),
                new("charge", "Charge", Whole, c => c.Of.Charge)),
            ResultTable.Of(
                "buckets", classes.SelectMany(charge => charge.Of.Buckets, (charge, bucket) => (charge.Id, charge.Of, Row: bucket)),
                new("portfolio", "Portfolio", Text, b => b.Id),
                new("class", "Class", Text, b => Keyword.Of(b.Of.Class)),
                new("measure", "Measure", Text, b => MeasureOf(b.Of.Class, b.Of.Measure)),
                new("bucket", "Bucket", Text, b => b.Row.Bucket),
                new("charge", "Alone", Whole, b => b.Row.Charge),
                new("allocated", "Allocated", Whole, b => b.Row.Allocated)),
            ResultTable.Of(
                "positions", all.SelectMany(capital => capital.Positions, (capital, position) => (capital.Id, Row: position)),
                new("portfolio", "Portfolio", Text, p => p.Id),
                new("instrument", "Instrument", Text, p => p.Row.Instrument),
                new("capital", "Capital", Whole, p => p.Row.Capital)),
            ResultTable.Of(
                "assumptions", frtb.Assumptions,
                new("instrument", "Instrument", Text, a => a.Instrument),
                new("assumed", "Taken as", Text, a => a.Assumed)),
            Sensitivities(frtb),
            ResultTable.Of(
                "desks", frtb.Desks,
                new("id", "Desk", Text, d => d.Id),
                new("es", "ES now", Whole, d => d.Es),
                new("stressedEs", "Stressed ES", Whole, d => d.StressedEs),
                new("stressedFrom", "From", Date, d => d.StressedFrom),
                new("undiversifiedEs", "Undiversified", Whole, d => d.UndiversifiedEs),
                new("charge", "Charge", Whole, d => d.Charge),
                new("breaches99", "At 99%", Whole, d => d.Breaches99),
                new("breaches975", "At 97.5%", Whole, d => d.Breaches975),
                new("passesBacktest", "Passes", Verdict, d => d.PassesBacktest)),
        ];
        tables.Insert(all.Length == 0 ? 0 : tables.Count, ResultTable.Of(
            "attribution", frtb.Attribution,
            new("id", "Desk", Text, a => a.Id),
            new("observations", "Days", Whole, a => a.Observations),
            new("spearman", "Spearman", Quote, a => a.Spearman),
            new("kolmogorovSmirnov", "Kolmogorov-Smirnov", Quote, a => a.KolmogorovSmirnov),
            new("zone", "Zone", Text, a => a.Zone)));
        return tables;
    }

    private static string? MeasureOf(RiskClass riskClass, SensitivityMeasure measure) => riskClass < RiskClass.Default ? Keyword.Of(measure) : null;

    private static ResultTable Sensitivities(FrtbResult frtb)
    {
        static bool IsCurvature(Sensitivity row) => row.Factor.Measure == SensitivityMeasure.Curvature;
        return ResultTable.Of(
            "sensitivities", frtb.Sensitivities,
            new("portfolio", "Portfolio", Text, s => s.Portfolio),
            new("instrument", "Instrument", Text, s => s.Instrument),
            new("class", "Class", Text, s => Keyword.Of(s.Factor.Class)),
            new("measure", "Measure", Text, s => MeasureOf(s.Factor.Class, s.Factor.Measure)),
            new("bucket", "Bucket", Text, s => s.Factor.Bucket),
            new("name", "Name", Text, s => s.Factor.Name),
            new("kind", "Kind", Text, s => s.Factor.Kind),
            new("rating", "Rating", Text, s => s.Factor.Rating),
            new("tenor", "Tenor", Number, s => s.Factor.Tenor),
            new("amount", "Amount", Number, s => IsCurvature(s) ? null : s.Amount),
            new("up", "Up", Number, s => IsCurvature(s) ? s.Amount : null),
            new("down", "Down", Number, s => IsCurvature(s) ? s.Down : null));
    }
}
