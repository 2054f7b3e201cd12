using RiskGrid.Analytics.Books;

namespace RiskGrid.Analytics.Models;

/// <summary>One model's daily forecasts for consecutive days.</summary>
/// <param name="Choices">For a model that chooses among others, its choice on each day.</param>
internal sealed record RollingForecast(double[] Pnl, double[] Var, double[] Es, int FailedFits, string[] Choices)
{
    /// <summary>Forecasts the last <paramref name="count"/> days of the history, each from the days before it.</summary>
    public static RollingForecast Of(
        RiskModel model, MarketHistory history, Holdings holdings, double alpha, int count, CancellationToken cancellation = default)
    {
        var forecaster = model.Roll(history, holdings, alpha);
        double[] vars = new double[count], shortfalls = new double[count];
        List<string> choices = [];
        for (var i = 0; i < count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            var day = history.Count - count + i;
            (vars[i], shortfalls[i]) = Next(forecaster, day, model.Need.Minimum);
            if (!double.IsFinite(vars[i] + shortfalls[i]))
            {
                throw new ComputationException(
                    $"{model.Name} gives no finite VaR for {history.DateOf(day):O}. Check the prices before that day for extreme values.");
            }

            if (forecaster.Choice is { } choice)
                choices.Add(choice);
        }

        return new(holdings.Pnl(history.Last(count)), vars, shortfalls, forecaster.FailedFits, [.. choices]);
    }

    /// <summary>Consecutive slices as one.</summary>
    public static RollingForecast Join(IReadOnlyList<RollingForecast> slices) => new(
        [.. slices.SelectMany(slice => slice.Pnl)],
        [.. slices.SelectMany(slice => slice.Var)],
        [.. slices.SelectMany(slice => slice.Es)],
        slices.Sum(slice => slice.FailedFits),
        [.. slices.SelectMany(slice => slice.Choices)]);

    /// <summary>A day's forecast. If the very first fit fails, the last good parameters are those of the latest earlier day that fits.</summary>
    public static RiskFigures Next(IForecaster forecaster, int day, int firstDay)
    {
        try
        {
            return forecaster.Forecast(day);
        }
        catch (ComputationException) when (day > firstDay)
        {
            var earlier = day - 1;
            while (earlier >= firstDay && !Fits(forecaster, earlier))
                earlier--;
            return forecaster.Forecast(day);
        }
    }

    private static bool Fits(IForecaster forecaster, int day)
    {
        try
        {
            forecaster.Forecast(day);
            return true;
        }
        catch (ComputationException)
        {
            return false;
        }
    }
}
