using RiskGrid.Analytics.Backtesting;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Models.Tails;
using RiskGrid.Analytics.Problems;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Capital;

/// <summary>The market-risk charge of Basel 2.5, with today's exposures held fixed.</summary>
internal static class BaselCapital
{
    public const int BacktestDays = 250;
    public const int Horizon = 10;
    public const double Alpha = 0.01;
    public const double ShortfallAlpha = 0.025;

    private const int MeanDays = 60;

    /// <summary>Three, plus what the breaches in 250 days add.</summary>
    public static double Multiplier(int breaches) => 3 + breaches switch { <= 4 => 0, 5 => 0.40, 6 => 0.50, 7 => 0.65, 8 => 0.75, 9 => 0.85, _ => 1 };

    /// <summary>The 250 consecutive days with the highest historical VaR. Among equals, the one with the highest ES, then the earliest.</summary>
    public static int WorstWindow(double[] pnl)
    {
        var historical = Historical(pnl, Alpha);
        var ends = Enumerable.Range(BacktestDays, pnl.Length - BacktestDays + 1);
        var worstEnd = ends.MaxBy(end =>
        {
            var figures = historical.Forecast(end);
            return (figures.Var, figures.Es);
        });
        return worstEnd - BacktestDays;
    }

    /// <param name="history">All days up to the as-of date.</param>
    public static PortfolioCapital Of(
        Portfolio portfolio, Holdings holdings, RiskModel model, MarketHistory history, double specificRisk, List<string> warnings,
        CancellationToken cancellation = default)
    {
        var scale = Math.Sqrt(Horizon);
        var record = RollingForecast.Of(model, history, holdings, Alpha, BacktestDays, cancellation);
        var breaches = record.BreachDays().Length;
        if (record.FailedFits > 0)
            warnings.Add(Backtester.FailedFitsWarning(record.FailedFits, model.Name, portfolio.Id));

        RiskFigures Latest(double alpha) => model.Fit(history, holdings, new(alpha, Horizon, Simulated: false)).Measure(holdings);
        var latestVar = Latest(Alpha).Var;
        var meanVar = (latestVar + (scale * record.Var[^(MeanDays - 1)..].Sum())) / MeanDays;

        var pnl = holdings.Pnl(history);
        var first = WorstWindow(pnl);
        RiskFigures Stressed(double alpha) => Historical(pnl, alpha).Forecast(first + BacktestDays) * scale;
        warnings.AddRange(LateHistoryWarnings(holdings, history, "stressed VaR"));

        // Adding zero turns a negative zero into zero.
        return new(
            portfolio.Id,
            portfolio.Parent,
            latestVar,
            meanVar,
            StressedVar: Stressed(Alpha).Var + 0.0,
            StressedFrom: history.DateOf(first),
            StressedTo: history.DateOf(first + BacktestDays - 1),
            breaches,
            CoverageTests.TrafficLight(breaches, BacktestDays, Alpha),
            Multiplier(breaches),
            specificRisk,
            Es: model.HasShortfall ? Latest(ShortfallAlpha).Es : null,
            StressedEs: Stressed(ShortfallAlpha).Es + 0.0);
    }

    /// <summary>One warning if some held factors start after the history that is searched for a stressed window, and otherwise none.</summary>
    /// <param name="figure">What that may understate.</param>
    public static string[] LateHistoryWarnings(Holdings holdings, MarketHistory history, string figure)
    {
        string[] late = [.. holdings.Factors.Where(factor => history[factor].FirstChange > history.Start).Select(factor => factor.Name)];
        if (late.Length == 0)
            return [];
        return [$"The search for a stressed window takes {Spelling.List(late, 5)} as still before its history starts, which may understate {figure}."];
    }

    /// <summary>Historical simulation on 250 days.</summary>
    public static IPnlForecaster Historical(double[] pnl, double alpha) =>
        new FilteredModel(new NoVolatility(), new EmpiricalTail(QuantileRule.Exc), BacktestDays).Start(pnl, alpha);
}
