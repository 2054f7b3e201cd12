using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models.Tails;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Simulation;

/// <summary>
/// A Bayesian vector autoregression on the factors' changes, with draws from its posterior predictive distribution.
/// Above 30 factors, every factor is regressed on the lags of their first ten principal components instead of on each other's.
/// </summary>
/// <param name="lags">Null to choose them by the Bayesian information criterion.</param>
/// <param name="tightness">The prior's standard deviation for a first lag, in standard units.</param>
internal sealed class BayesianVar(int window, int? lags, double tightness, int paths, int seed) : RiskModel
{
    public const int MostLags = 10;

    private const int MostFactors = 30;
    private const int Components = 10;

    public override HistoryNeed Need { get; } = new(window, window, window);

    public override bool IsPortfolioSpecific => true;

    public override IEnumerable<string> Caveats(RiskLevel level)
    {
        SimulatedFit.CheckPaths(Name, paths, level.Alpha);
        return [];
    }

    public override FittedModel Fit(MarketHistory history, Holdings holdings, RiskLevel level) =>
        new SimulatedFit(Predict(history.Last(window), holdings).Paths, level.Alpha, Math.Sqrt(level.Horizon));

    public override IForecaster Roll(MarketHistory history, Holdings holdings, double alpha) => new Forecaster(this, history, holdings, alpha);

    private (SimulatedScenarios Paths, Draws Draws) Predict(MarketHistory sample, Holdings holdings)
    {
        // In order of name, so that the order of the positions doesn't matter.
        double[][] state = [.. holdings.Factors.Where((_, i) => holdings.Exposures[i] != 0)
            .OrderBy(factor => factor.Name, StringComparer.Ordinal)
            .Select(factor => MinnesotaPosterior.Standardise(sample.Changes(factor).Span))];
        if (state.Length > MostFactors)
            state = PrincipalComponents.Scores(state, Components);

        var posterior = new MinnesotaPosterior(state, window, lags ?? MinnesotaPosterior.LagsByBic(state, window, tightness), tightness);
        var draws = Draws.For(seed, posterior.Depth);
        var plan = new SimulationPlan(draws, paths, Days: 1, posterior.Freedom);
        var predicted = new SimulatedScenarios(plan, factor => posterior.Predictive(factor, sample.Changes(factor).Span));
        return (predicted, draws);
    }

    private sealed class Forecaster(BayesianVar model, MarketHistory history, Holdings holdings, double alpha) : IForecaster
    {
        private readonly EquallyLikelyFit quantile = SimulatedFit.Quantile(alpha);

        // Held, so that the next day finds the same random numbers without drawing them again.
        private readonly HashSet<Draws> used = [];

        public RiskFigures Forecast(int day)
        {
            var (paths, draws) = model.Predict(history.First(day).Last(model.Need.Window), holdings);
            used.Add(draws);
            return quantile.Fit(paths.StreamPnl(holdings));
        }
    }
}
