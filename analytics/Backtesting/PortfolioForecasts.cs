using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;

namespace RiskGrid.Analytics.Backtesting;

/// <summary>A model's forecasts for the days of a backtest, or why it gave none.</summary>
internal sealed record ModelForecasts(string Model, bool HasShortfall, RollingForecast? Forecast, string? Error);

/// <summary>What each model of a backtest forecast for one portfolio.</summary>
/// <param name="FirstDay">The calendar's day of the first forecast.</param>
internal sealed record PortfolioForecasts(string Portfolio, int FirstDay, ModelForecasts[] Models)
{
    public IReadOnlyList<ModelFailure> Failures() =>
        [.. Models.Where(model => model.Error is not null).Select(model => new ModelFailure(Portfolio, model.Model, model.Error!))];

    public IReadOnlyList<ForecastRecord> Records(TradingCalendar calendar) =>
        [.. Models.Where(model => model.Error is null).Select(model => Record(model, calendar))];

    private ForecastRecord Record(ModelForecasts model, TradingCalendar calendar)
    {
        var (pnl, var, es, failedFits, choices) = model.Forecast!;

        // Adding zero turns a negative zero into zero.
        DailyForecast Day(int t) => new(calendar[FirstDay + t], pnl[t], var[t] + 0.0, model.HasShortfall ? es[t] + 0.0 : null);
        return new(model.Model, [.. Enumerable.Range(0, pnl.Length).Select(Day)]) { FailedFits = failedFits, Choices = choices };
    }
}
