using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Repricing;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Models;

/// <summary>A model that looks only at the P&amp;L history of today's holdings.</summary>
internal abstract class PnlModel : RiskModel
{
    public override PnlModel WithoutFactors => this;

    public abstract IPnlForecaster Start(double[] pnl, double alpha);

    public override FittedModel Fit(MarketHistory history, Holdings holdings, RiskLevel level)
    {
        var model = history.Count >= Need.Lookback ? Settled() : this;
        return model.Over(history.Last(model.Need.Lookback), level);
    }

    public override IForecaster Roll(MarketHistory history, Holdings holdings, double alpha) => Start(holdings.Pnl(history), alpha);

    /// <summary>The model over any scenarios that are consecutive days.</summary>
    /// <param name="refit">Gives the fit for other holdings, if the model takes another form for them.</param>
    public FittedModel Over(Scenarios days, RiskLevel level, Func<Holdings, FittedModel>? refit = null) => new Fitted(this, days, level, refit);

    /// <summary>The same model on <see cref="IVolatilityFilter.Settled"/> filters.</summary>
    protected virtual PnlModel Settled() => this;

    private sealed class Fitted(PnlModel model, Scenarios days, RiskLevel level, Func<Holdings, FittedModel>? refit)
        : FittedModel(days, Math.Sqrt(level.Horizon))
    {
        public override bool DependsOnHoldings => refit is not null;

        public override FittedModel For(Holdings holdings) => refit?.Invoke(holdings) ?? this;

        protected override RiskFigures Estimate(double[] pnl) => model.Start(pnl, level.Alpha).Forecast(pnl.Length);

        protected override (RiskFigures, RiskGradient) EstimateWithGradient(double[] pnl, Attribution attribution)
        {
            var forecaster = model.Start(pnl, level.Alpha);
            return (forecaster.Forecast(pnl.Length), forecaster.Differentiate(attribution));
        }
    }
}

/// <summary>A forecaster that can differentiate its forecast by the P&amp;L history.</summary>
internal interface IPnlForecaster : IForecaster
{
    /// <summary>The gradient of the latest forecast.</summary>
    RiskGradient Differentiate(Attribution attribution);
}
