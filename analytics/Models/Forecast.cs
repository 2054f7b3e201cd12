using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics.Models;

/// <summary>A model on the history up to a day, at a level: all that a VaR depends on, but for the holdings. Safe to share between threads.</summary>
internal sealed class Forecast
{
    private readonly MarketHistory history;
    private readonly RiskLevel level;

    /// <param name="mostRepricedBytes">Of the instruments' rows that are kept for further portfolios.</param>
    public Forecast(RiskModel model, MarketHistory history, RiskLevel level, long mostRepricedBytes)
    {
        Model = model.At(level);
        this.history = history;
        this.level = level;
        Shared = Model.IsPortfolioSpecific ? null : Model.Fit(history, new([]), level);
        Shared?.Scenarios.Repriced.MostBytes = mostRepricedBytes;
    }

    public RiskModel Model { get; }

    /// <summary>The fit whose scenarios serve every portfolio, or null for a model that makes them for each.</summary>
    public FittedModel? Shared { get; }

    /// <summary>What its simulated paths and repriced rows take.</summary>
    public long Bytes => Shared?.Scenarios.Bytes ?? 0;

    public FittedModel Fit(Holdings holdings) => Shared?.For(holdings) ?? Model.Fit(history, holdings, level);

    /// <inheritdoc cref="MarketHistory.Check"/>
    public List<string> Check(FactorId[] factors) => history.Last(Model.Need.Lookback).Check(factors, history.End - Model.Need.Window);
}
