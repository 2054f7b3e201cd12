using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Tests;

/// <summary>Runs a model that needs only a P&amp;L history.</summary>
internal static class Forecasts
{
    public static FittedModel Fit(string model, int days, double alpha = 0.01) =>
        ((PnlModel)ModelCatalogue.Parse(model)).Over(new ExplicitScenarios(days, new Dictionary<FactorId, double[]>()), new(alpha));

    public static RiskFigures Of(string model, double[] pnl, double alpha = 0.01) => Fit(model, pnl.Length, alpha).Measure(pnl);
}
