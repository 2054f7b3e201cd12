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
        string NotFinite(int day) => $"{model.Name} gives no finite VaR for {history.DateOf(day):O}. Check the prices before that day for extreme values.";
        var forecaster = model.Roll(history, holdings, alpha);
        var pnl = holdings.Pnl(history.Last(count));
        return Over(forecaster, pnl, history.Count - count, model.Need.Minimum, NotFinite, cancellation);
    }

    /// <summary>Forecasts the days from <paramref name="start"/> on, one for each P&amp;L.</summary>
    /// <param name="firstDay">The first day that has enough history for a forecast.</param>
    /// <param name="notFinite">The message for a day without a finite forecast.</param>
    public static RollingForecast Over(
        IForecaster forecaster, double[] pnl, int start, int firstDay, Func<int, string> notFinite, CancellationToken cancellation = default)
    {
        var vars = new double[pnl.Length];
        var shortfalls = new double[pnl.Length];
        List<string> choices = [];
        for (var i = 0; i < pnl.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            (vars[i], shortfalls[i]) = NextFinite(forecaster, start + i, firstDay, notFinite);
            if (forecaster.Choice is { } choice)
                choices.Add(choice);
        }

        return new(pnl, vars, shortfalls, forecaster.FailedFits, [.. choices]);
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

    /// <summary>As <see cref="Next"/>, but refuses a forecast that is not finite.</summary>
    public static RiskFigures NextFinite(IForecaster forecaster, int day, int firstDay, Func<int, string> notFinite)
    {
        var figures = Next(forecaster, day, firstDay);
        return double.IsFinite(figures.Var + figures.Es) ? figures : throw new ComputationException(notFinite(day));
    }

    /// <summary>The days that lost more than their VaR, counted from the first that was forecast.</summary>
    public int[] BreachDays() => [.. Enumerable.Range(0, Pnl.Length).Where(t => Pnl[t] < -Var[t])];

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
