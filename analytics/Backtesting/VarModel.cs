using RiskGrid.Analytics.Backtesting;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>The next day's Value at Risk and Expected Shortfall, as positive amounts for losses.</summary>
public sealed record VarForecast(double Var, double? Es, IReadOnlyList<string> Warnings);

/// <summary>A model of the catalogue, for a series of daily P&amp;L with the oldest day first. Safe to share between threads.</summary>
public sealed class VarModel
{
    private static readonly Place ModelPlace = new("model");
    private static readonly Place PnlPlace = new("pnl");

    private readonly RiskModel named;
    private readonly PnlModel model;

    /// <param name="name">As the command line takes it, such as <c>qr</c> or <c>hs:vol=ewma,window=260</c>.</param>
    /// <param name="confidence">By default, 99%.</param>
    /// <exception cref="InputException">There is no such model, it needs a book's factors, or it can't work at this confidence.</exception>
    public VarModel(string name = ModelCatalogue.Default, Confidence? confidence = null)
    {
        named = ModelCatalogue.Parse(name, ModelPlace);
        model = named.WithoutFactors
            ?? throw new InputException(ModelPlace, $"{named.Name} needs a book's factors. Run it on a grid, or choose a model such as qr, hs or auto.");
        Confidence = confidence ?? Confidence.Default;
        Caveats = CaveatsOf(named, Confidence);
    }

    public string Name => named.Name;

    public Confidence Confidence { get; }

    /// <summary>The days of P&amp;L that a forecast needs.</summary>
    public int MinimumDays => model.Need.Minimum;

    private string[] Caveats { get; }

    private string NotFinite => $"{Name} gives no finite VaR. Check the P&L for extreme values.";

    /// <summary>The forecast for the day after the series.</summary>
    /// <exception cref="InputException">The series is too short, or a value is no number.</exception>
    /// <exception cref="ComputationException">The model can't be fitted.</exception>
    public VarForecast Forecast(IReadOnlyList<double> pnl)
    {
        var days = Checked(pnl, MinimumDays);
        var recent = days[^Math.Min(days.Length, model.Need.Lookback)..];
        var forecaster = model.Start(recent, Confidence.Alpha);
        var figures = RollingForecast.NextFinite(forecaster, recent.Length, MinimumDays, _ => NotFinite);
        return new(figures.Var, Shortfall(figures.Es), Warnings(forecaster));
    }

    /// <summary>
    /// Forecasts every day after the first <see cref="MinimumDays"/>, each from the days before it. <see cref="Backtest"/> reports failed fits.
    /// </summary>
    /// <param name="dates">Ascending, with one for each P&amp;L.</param>
    /// <inheritdoc cref="Forecast" path="/exception"/>
    public IReadOnlyList<DailyForecast> Roll(IReadOnlyList<DateOnly> dates, IReadOnlyList<double> pnl) => Rolled(dates, pnl).Value;

    /// <summary>Runs every test on the forecasts of <see cref="Roll"/>.</summary>
    /// <inheritdoc cref="Forecast" path="/exception"/>
    public BacktestResult Backtest(IReadOnlyList<DateOnly> dates, IReadOnlyList<double> pnl)
    {
        var (days, warnings) = Rolled(dates, pnl);
        var result = new Validation(days) { Confidence = Confidence, Model = Name }.Run();
        return result with { Warnings = [.. warnings, .. result.Warnings] };
    }

    // A model's refusals name the command line's flag, which a program doesn't have.
    private static string[] CaveatsOf(RiskModel model, Confidence confidence)
    {
        try
        {
            return [.. model.Caveats(new(confidence.Alpha))];
        }
        catch (InputException refusal)
        {
            Problem[] problems = [.. refusal.Problems.Select(problem => problem with { Place = ModelPlace })];
            throw new InputException(problems, refusal.Reason);
        }
    }

    private static void CheckDates(IReadOnlyList<DateOnly> dates, int days)
    {
        if (dates.Count != days)
            throw new InputException(new Place("dates"), $"there are {dates.Count:N0} dates for {days:N0} days of P&L. Give one for each.");
        for (var day = 1; day < days; day++)
        {
            if (dates[day] <= dates[day - 1])
                throw new InputException(new Place("dates"), $"{dates[day]:O} follows {dates[day - 1]:O}. Give each day once, with the oldest first.");
        }
    }

    private WithWarnings<List<DailyForecast>> Rolled(IReadOnlyList<DateOnly> dates, IReadOnlyList<double> pnl)
    {
        var days = Checked(pnl, MinimumDays + 1);
        CheckDates(dates, days.Length);
        var forecaster = model.Start(days, Confidence.Alpha);
        var rolled = RollingForecast.Over(forecaster, days[MinimumDays..], start: MinimumDays, firstDay: MinimumDays, _ => NotFinite);
        DailyForecast Day(int t) => new(dates[MinimumDays + t], rolled.Pnl[t], rolled.Var[t], Shortfall(rolled.Es[t]));
        var forecasts = Enumerable.Range(0, rolled.Pnl.Length).Select(Day).ToList();
        return new(forecasts, Warnings(forecaster));
    }

    private List<string> Warnings(IForecaster forecaster) =>
        forecaster.FailedFits > 0 ? [.. Caveats, Backtester.FailedFitsWarning(forecaster.FailedFits, Name, "the series")] : [.. Caveats];

    private double[] Checked(IReadOnlyList<double> pnl, int fewest)
    {
        double[] days = [.. pnl];
        if (Array.FindIndex(days, amount => !(Math.Abs(amount) <= Limits.Amount)) is >= 0 and var wild)
            throw new InputException(PnlPlace, $"the value at index {wild} is {days[wild]}. Give a number no larger than {Limits.Amount:0e0} for every day.");
        if (days.Length >= fewest)
            return days;
        var shorter = days.Length > 20 ? $", or use a model such as {HistoryNeed.ModelThatFits(days.Length - (fewest - MinimumDays))}" : "";
        throw new InputException(PnlPlace, $"{Name} needs {fewest:N0} days, and there are {days.Length:N0}. Add earlier days{shorter}.");
    }

    private double? Shortfall(double es) => named.HasShortfall ? es : null;
}
