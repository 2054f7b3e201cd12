namespace RiskGrid.Analytics.Models;

/// <summary>Forecasts one day after another. It may keep one day's fit to start the next from.</summary>
internal interface IForecaster
{
    /// <summary>Fits that failed, for which the last good parameters were kept.</summary>
    int FailedFits => 0;

    /// <summary>For a model that chooses among others, the one behind the latest forecast.</summary>
    string? Choice => null;

    /// <summary>The forecast for a day of the history, or for the day after it, from earlier days only.</summary>
    RiskFigures Forecast(int day);
}
