using RiskGrid.Analytics.Models.Tails;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Simulation;

/// <summary>VaR and ES read from simulated paths.</summary>
internal sealed class SimulatedFit(SimulatedScenarios paths, double alpha, double scale) : FittedModel(paths, scale)
{
    /// <summary>
    /// The quantile as an average of the paths around rank α(n + 1). One path would give the same VaR within its standard error,
    /// but its marginals would be that path's noise.
    /// </summary>
    public static EquallyLikelyFit Quantile(double alpha) =>
        new(alpha, static (alpha, count) => new(alpha, count, QuantileWeights.Neighbourhood(alpha * (count + 1), count)));

    /// <summary>Refuses too few paths for the level.</summary>
    public static void CheckPaths(string model, int paths, double alpha)
    {
        if (alpha * paths < 10)
        {
            throw new InputException(
                new Place("--model"), $"{model} leaves fewer than 10 of its {paths:N0} paths beyond VaR. Set paths={Math.Ceiling(10 / alpha)} or more.");
        }
    }

    protected override RiskFigures Estimate(double[] pnl) => Quantile(alpha).Fit(pnl);

    protected override (RiskFigures, RiskGradient) EstimateWithGradient(double[] pnl, Attribution attribution)
    {
        var quantile = Quantile(alpha);
        return (quantile.Fit(pnl), quantile.Differentiate(pnl, Attribution.Exact));
    }

    // The quantile's rank has standard deviation √(nα(1 − α)). The P&L per rank is measured over two of those on each side.
    protected override double? SamplingError(double[] pnl)
    {
        var deviation = Math.Sqrt(pnl.Length * alpha * (1 - alpha));
        var low = (int)Math.Max((alpha * pnl.Length) - (2 * deviation), 0);
        var high = (int)((alpha * pnl.Length) + (2 * deviation));
        var lowest = Ranking.Smallest(pnl, high + 1);
        return (pnl[lowest[high]] - pnl[lowest[low]]) / (high - low) * deviation;
    }
}
