using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models;

/// <summary>A weighted mean of models' quantiles. The mean of quantile functions is one itself, so VaR and ES still come from one distribution.</summary>
internal sealed class Combination(params (PnlModel Model, double Weight)[] members) : PnlModel
{
    public override HistoryNeed Need { get; } = HistoryNeed.Largest(members.Select(member => member.Model.Need));

    public override IPnlForecaster Start(double[] pnl, double alpha) =>
        new Forecaster(Array.ConvertAll(members, member => (member.Model.Start(pnl, alpha), member.Weight)), pnl.Length);

    private sealed class Forecaster((IPnlForecaster Forecaster, double Weight)[] members, int days) : IPnlForecaster
    {
        public int FailedFits => members.Sum(member => member.Forecaster.FailedFits);

        public RiskFigures Forecast(int day)
        {
            var sum = default(RiskFigures);
            foreach (var (forecaster, weight) in members)
                sum += forecaster.Forecast(day) * weight;
            return sum;
        }

        public RiskGradient Differentiate(Attribution attribution)
        {
            var sum = new RiskGradient(days);
            foreach (var (forecaster, weight) in members)
            {
                var gradient = forecaster.Differentiate(attribution);
                Kernels.AddWeighted(gradient.Var, weight, sum.Var);
                Kernels.AddWeighted(gradient.Es, weight, sum.Es);
            }

            return sum;
        }
    }
}
