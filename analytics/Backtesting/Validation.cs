using RiskGrid.Analytics.Backtesting;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>A VaR series that was made elsewhere, to be backtested.</summary>
/// <param name="Days">In any order. VaR and ES are positive amounts for losses.</param>
public sealed record Validation(IReadOnlyList<DailyForecast> Days)
{
    private const int MostDays = 100_000;
    private const int FewestDaysForScale = 20;

    /// <summary>The level that the VaR is for.</summary>
    public Confidence Confidence { get; init; } = Confidence.Default;

    /// <summary>What the result calls the model.</summary>
    public string Model { get; init; } = "model";

    public string Portfolio { get; init; } = "portfolio";

    /// <summary>Whether the result repeats every day.</summary>
    public bool Daily { get; init; }

    /// <summary>Runs every test.</summary>
    /// <exception cref="InputException">There are too few days, a date repeats, or VaR has the wrong sign.</exception>
    public BacktestResult Run()
    {
        var sorted = CheckedDays();
        var backtester = new Backtester(sorted.Length, Confidence.Alpha);
        ForecastRecord[] records = [new(Model, sorted)];
        List<string> warnings = [.. backtester.Caveats(Portfolio, records)];
        if (sorted.Length >= FewestDaysForScale && Scale(sorted) is (> 30 or (> 0 and < 0.1)) and var scale && double.IsFinite(scale))
        {
            var size = scale > 1 ? $"{scale:N0} times" : $"1/{1 / scale:N0} of";
            warnings.Add($"VaR is {size} the usual P&L, where two or three times is normal. Check that both are in the same unit.");
        }

        var low = sorted.Count(day => day.Es < day.Var);
        if (low > 0)
            warnings.Add($"ES is below VaR on {low:N0} of the days, which no distribution allows.");
        var missing = sorted.Count(day => day.Es is null);
        if (missing > 0 && missing < sorted.Length)
            warnings.Add($"ES is missing on {missing:N0} of the days, so it is not tested.");
        return backtester.Rank(Portfolio, records, Daily) with { AsOf = sorted[^1].Date, Confidence = Confidence, Model = Model, Warnings = warnings };
    }

    private static double Scale(DailyForecast[] days) => days.Average(day => day.Var) / Math.Sqrt(days.Average(day => day.Pnl * day.Pnl));

    private DailyForecast[] CheckedDays()
    {
        var place = new Place(Model);
        if (Days.Count > MostDays)
            throw new InputException(place, $"there are more than {MostDays:N0} days. Test a shorter period.", Refusal.TooLarge);
        DailyForecast[] sorted = [.. Days.OrderBy(day => day.Date)];
        var problems = new ProblemList();
        if (sorted.Length < 2)
            problems.Add(place, $"there are {sorted.Length} days. A backtest needs at least two, and a few hundred to tell much.");
        foreach (var repeated in sorted.CountBy(day => day.Date).Where(date => date.Value > 1).Take(10))
            problems.Add(place, $"{repeated.Key:O} appears {repeated.Value} times. Keep one row for each day.");
        if (sorted.Count(day => day.Var < 0) > sorted.Length / 2)
            problems.Add(place, "VaR is mostly negative. Write it as a positive amount: a VaR of 100 is breached by a P&L below -100.");
        if (Array.Find(sorted, day => !(Math.Abs(day.Pnl) + Math.Abs(day.Var) + Math.Abs(day.Es ?? 0) <= Limits.Amount)) is { } wild)
            problems.Add(place, $"the amounts of {wild.Date:O} must be numbers no larger than {Limits.Amount:0e0}.");
        problems.ThrowIfAny();
        return sorted;
    }
}
