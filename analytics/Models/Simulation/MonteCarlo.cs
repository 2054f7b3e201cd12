using MathNet.Numerics.LinearRegression;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models.Tails;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Models.Simulation;

/// <summary>Where a simulation's volatilities and correlations come from.</summary>
internal enum FactorVolatility
{
    /// <summary>The window's sample covariance.</summary>
    Sma,

    /// <summary>The EWMA covariance.</summary>
    Ewma,

    /// <summary>A GARCH(1,1) for each factor, with the window's sample correlation.</summary>
    Garch,
}

/// <summary>The settings of <see cref="MonteCarlo"/>.</summary>
/// <param name="Freedom">The degrees of freedom of Student t shocks, or null for normal ones.</param>
/// <param name="SimulatesDays">Whether a longer horizon is simulated day by day, or scaled by √days.</param>
internal sealed record MonteCarloSettings(
    FactorVolatility Volatility, int Window, double Decay, int Paths, int Seed, double? Freedom, bool Vasicek, bool RevertingCommodities, bool SimulatesDays);

/// <summary>
/// Correlated factor paths, repriced. Prices follow geometric Brownian motion, and rates move by normal steps.
/// A factor's shock is Σ w(t) x(t) ε(t): its own weighted history times one standard normal for each day. Two such shocks have exactly the
/// weighted covariance Σ w² x y, with no matrix to factorise, so a singular covariance is no special case and P&amp;L adds up through the tree.
/// </summary>
internal sealed class MonteCarlo(MonteCarloSettings settings) : RiskModel
{
    public override HistoryNeed Need { get; } = new(settings.Window, settings.Window, settings.Window);

    public override bool HasShortfall => !(settings.Freedom <= 1);

    public override bool SimulatesHorizon => settings.SimulatesDays;

    public override IEnumerable<string> Caveats(RiskLevel level)
    {
        SimulatedFit.CheckPaths(Name, settings.Paths, level.Alpha);
        return settings.Freedom switch
        {
            <= 1 => ["With dof at or below 1 the shocks have no mean, so there is no ES."],
            <= 2 => ["With dof at or below 2 the shocks have no variance. Volatility is their scale, and ES rests on a few extreme paths."],
            _ => [],
        };
    }

    public override FittedModel Fit(MarketHistory history, Holdings holdings, RiskLevel level)
    {
        var days = settings.SimulatesDays && level.Simulated ? level.Horizon : 1;
        var calibration = new Calibration(settings, history.Last(settings.Window));
        var paths = new SimulatedScenarios(Plan(days), factor => calibration.Process(factor, settings.Window));
        return new SimulatedFit(paths, level.Alpha, Math.Sqrt((double)level.Horizon / days));
    }

    public override IForecaster Roll(MarketHistory history, Holdings holdings, double alpha) =>
        new Forecaster(Plan(1), new(settings, history), holdings, alpha);

    private SimulationPlan Plan(int days) => new(Draws.For(settings.Seed, settings.Window), settings.Paths, days, settings.Freedom);

    private sealed class Forecaster(SimulationPlan plan, Calibration calibration, Holdings holdings, double alpha) : IForecaster
    {
        private readonly EquallyLikelyFit quantile = SimulatedFit.Quantile(alpha);

        public int FailedFits => calibration.FailedFits;

        public RiskFigures Forecast(int day) => quantile.Fit(new SimulatedScenarios(plan, factor => calibration.Process(factor, day)).StreamPnl(holdings));
    }

    /// <summary>Estimates each factor's process from the window before a day.</summary>
    internal sealed class Calibration(MonteCarloSettings settings, MarketHistory history)
    {
        private readonly Dictionary<FactorId, (double[] Shocks, GarchTrack Track)> garch = [];
        private readonly double[] rootWeights = RootWeights(settings);

        public int FailedFits => garch.Values.Sum(fit => fit.Track.FailedFits);

        public FactorProcess Process(FactorId factor, int day)
        {
            var isLogarithm = history[factor].Moves == Moves.Relative;
            var moves = history.Changes(factor).Span.Slice(day - settings.Window, settings.Window).ToArray();
            var reverts = history.Book.TypeOf(factor) switch
            {
                FactorType.Rates => settings.Vasicek,
                FactorType.Commodity => settings.RevertingCommodities,
                _ => false,
            };
            var (drift, speed) = reverts ? RemoveReversion(moves, isLogarithm) : (0, 0);

            var loadings = new double[moves.Length];
            TensorPrimitives.AddMultiply(moves, settings.Volatility == FactorVolatility.Ewma ? 0 : -Moments.Of(moves).Mean, rootWeights, loadings);
            var sigma = Math.Sqrt(Kernels.Dot(loadings, loadings));

            // Student's t has variance ν/(ν − 2). The newest day comes first, so that it meets the same random numbers in any window.
            var toUnitVariance = settings.Freedom is > 2 and var freedom ? Math.Sqrt((freedom - 2) / freedom) : 1;
            TensorPrimitives.Multiply(loadings, sigma > 0 ? toUnitVariance / sigma : 0, loadings);
            Array.Reverse(loadings);
            var process = new FactorProcess(factor, loadings, sigma) { Drift = drift, Speed = speed, IsLogarithm = isLogarithm };
            return settings.Volatility == FactorVolatility.Garch && sigma > 0 ? WithGarch(process, moves) : process;
        }

        // AR(1) on the level: move = drift − speed × (level less today's) + shock. The moves are replaced by the shocks.
        // A slope of one or more shows no reversion, and leaves the factor a random walk.
        private static (double Drift, double Speed) RemoveReversion(double[] moves, bool isLogarithm)
        {
            var steps = Array.ConvertAll(moves, move => isLogarithm ? Math.Log(Math.Max(1 + move, 1e-9)) : move);
            var levels = new double[steps.Length];
            var level = 0.0;
            for (var t = steps.Length - 1; t >= 0; t--)
            {
                level -= steps[t];
                levels[t] = level;
            }

            var (drift, slope) = SimpleRegression.Fit(levels, steps);
            if (!(slope < 0))
                return (0, 0);
            for (var t = 0; t < moves.Length; t++)
                moves[t] = steps[t] - drift - (slope * levels[t]);
            return (drift, -slope);
        }

        private static double[] RootWeights(MonteCarloSettings settings)
        {
            if (settings.Volatility != FactorVolatility.Ewma)
                return [.. Enumerable.Repeat(1 / Math.Sqrt(settings.Window - 1), settings.Window)];
            var newest = (1 - settings.Decay) / (1 - Math.Pow(settings.Decay, settings.Window));
            return [.. Enumerable.Range(0, settings.Window).Reverse().Select(age => Math.Sqrt(newest * Math.Pow(settings.Decay, age)))];
        }

        private FactorProcess WithGarch(FactorProcess process, double[] moves)
        {
            if (!garch.TryGetValue(process.Id, out var fit))
            {
                var shocks = new double[moves.Length];
                fit = (shocks, new GarchTrack(new Garch(Asymmetric: false), shocks, moves.Length));
                garch[process.Id] = fit;
            }

            moves.CopyTo(fit.Shocks, 0);
            var sigma = fit.Track.At(moves.Length).Span[^1];
            var unit = fit.Track.Unit;
            var parameters = fit.Track.Parameters;
            return process with { Sigma = sigma, Garch = (Omega: parameters[0] * unit * unit, A: parameters[2], Beta: parameters[1]) };
        }
    }
}
