using RiskGrid.Analytics.Models;

namespace RiskGrid.Analytics.Backtesting;

/// <summary>A model's forecasts for the days of a backtest.</summary>
internal sealed record ForecastRecord(string Model, IReadOnlyList<DailyForecast> Days)
{
    public int FailedFits { get; init; }

    public IReadOnlyList<string> Choices { get; init; } = [];
}

/// <summary>Tests and ranks records of one length at one level. Its simulated distributions serve them all.</summary>
internal sealed class Backtester(int days, double alpha)
{
    private readonly TimingTests timing = new(days, alpha);
    private readonly ShortfallTests shortfall = new(days, alpha);

    /// <summary>
    /// Of the models that pass Kupiec at 5%, prefers those that pass BCP at every lag, then the lowest pinball loss.
    /// </summary>
    public BacktestResult Rank(string portfolio, IReadOnlyList<ForecastRecord> records, bool keepDaily)
    {
        if (records.Count == 0)
            return new(default, default, [], []);
        double[][] losses = [.. records.Select(record => record.Days.Select(day => Losses.Pinball(day.Pnl, day.Var, alpha)).ToArray())];
        var lowest = losses.MinBy(loss => loss.Sum())!;
        var confidenceSet = records.Count > 1 ? ModelComparison.ConfidenceSet(losses) : null;
        ModelBacktest[] ranked = [.. records
            .Select((record, m) => Test(portfolio, record) with
            {
                DieboldMariano = losses[m] == lowest ? null : ModelComparison.DieboldMariano(losses[m], lowest),
                ConfidenceSetPValue = confidenceSet?[m],
                Daily = keepDaily ? record.Days : null,
            })
            .OrderByDescending(result => result.Kupiec.Passed)
            .ThenByDescending(result => result.Kupiec.Passed && result.BcpPassed)
            .ThenBy(result => result.Losses.Pinball)
            .Select((result, i) => result with { Rank = i + 1 })];

        var period = records[0].Days;
        var diagnostics = Diagnostics.Of([.. period.Select(day => day.Pnl)]);
        var selection = period.All(day => day.Pnl == 0)
            ? new ModelSelection(portfolio, null, "The P&L is zero on every day, so there is nothing to test.", diagnostics)
            : new ModelSelection(portfolio, Chosen(ranked[0]), Reason(ranked), diagnostics);
        return new(period[0].Date, period[^1].Date, ranked, [selection]);
    }

    public ModelBacktest Test(string portfolio, ForecastRecord record)
    {
        var all = record.Days;
        bool[] breaches = [.. all.Select(day => day.IsBreach)];
        int[] breachDays = [.. Enumerable.Range(0, days).Where(t => breaches[t])];
        var whole = Period(0, all);
        return new()
        {
            Portfolio = portfolio,
            Model = record.Model,
            Observations = days,
            Breaches = whole.Breaches,
            ExpectedBreaches = days * alpha,
            MeanVar = all.Average(day => day.Var),
            Kupiec = whole.Kupiec,
            Independence = whole.Independence,
            ConditionalCoverage = whole.ConditionalCoverage,
            BcpPValues = Array.ConvertAll(CoverageTests.Bcp(breaches), test => test.PValue),
            Binomial = CoverageTests.BinomialZ(whole.Breaches, days, alpha),
            TrafficLight = whole.TrafficLight,
            TimeUntilFirstFailure = timing.TimeUntilFirstFailure(breachDays),
            TimeBetweenFailures = timing.TimeBetweenFailures(breachDays),
            Duration = timing.DurationTest(breachDays),
            DynamicQuantile = timing.DynamicQuantile(breachDays, [.. all.Select(day => day.Var)]),
            Shortfall = shortfall.Test(all),
            Losses = new(
                whole.Pinball,
                all.Average(day => Losses.Lopez(day.Pnl, day.Var)),
                all.Average(day => day.Excess),
                all.All(day => day.Es > 0) ? all.Average(day => Losses.FisslerZiegel(day.Pnl, day.Var, day.Es!.Value, alpha)) : null),
            FailedFits = record.FailedFits,
            Choices = record.Choices.Count == 0 ? null : record.Choices.CountBy(choice => choice).OrderByDescending(choice => choice.Value).ToDictionary(),
            Years = [.. all.GroupBy(day => day.Date.Year).Select(year => Period(year.Key, [.. year]))],
            BreachDays = Array.ConvertAll(breachDays, t => all[t]),
        };
    }

    /// <summary>What a reader of these results should know.</summary>
    public IEnumerable<string> Caveats(string portfolio, IEnumerable<ForecastRecord> records)
    {
        if (days * alpha < 2)
            yield return $"{days:N0} days are expected to hold only {days * alpha:0.##} breaches, so the tests can tell little.";
        foreach (var record in records.Where(record => record.Days.Any(day => day.Pnl != 0)))
        {
            var nonPositive = record.Days.Where(day => day.Var <= 0).ToList();
            if (nonPositive.Count > 0)
            {
                yield return $"{record.Model} gives {portfolio} a VaR at or below zero on {nonPositive.Count:N0} of the days, "
                    + $"first on {nonPositive[0].Date:O}.";
            }

            if (record.FailedFits > 0)
                yield return FailedFitsWarning(record.FailedFits, record.Model, portfolio);
        }
    }

    public static string FailedFitsWarning(int count, string model, string portfolio) =>
        $"{count:N0} daily fits of {model} failed for {portfolio}. Each kept the last good parameters.";

    private static string? Chosen(ModelBacktest best) => best.Kupiec.Passed ? best.Model : null;

    private static string Reason(ModelBacktest[] ranked)
    {
        var best = ranked[0];
        var count = $"{best.Breaches:N0} breaches where {best.ExpectedBreaches:0.#} are expected";
        if (ranked.Length == 1)
        {
            if (!best.Kupiec.Passed)
                return $"{best.Model} fails Kupiec's test at 5%, with {count}. Don't rely on it.";
            return best.BcpPassed
                ? $"{best.Model} passes Kupiec's test at 5%, with {count}, and BCP at every lag."
                : $"{best.Model} passes Kupiec's test at 5%, with {count}, but its breaches come in clusters: it fails BCP at some lag.";
        }

        var passed = Array.FindAll(ranked, result => result.Kupiec.Passed);
        if (passed.Length == 0)
            return $"No model passes Kupiec's test at 5%. {best.Model} has the lowest pinball loss, with {count}.";
        var unclustered = passed.Count(result => result.BcpPassed);
        var clustering = unclustered == 0
            ? "but none of those passes BCP at every lag, so all have clustered breaches"
            : $"and {unclustered} of those also BCP at every lag";
        return $"{passed.Length} of {ranked.Length} models pass Kupiec's test at 5%, {clustering}. Of them, {best.Model} has the lowest pinball loss.";
    }

    private YearBacktest Period(int year, IReadOnlyList<DailyForecast> period)
    {
        var breaches = period.Count(day => day.IsBreach);
        var kupiec = CoverageTests.Kupiec(breaches, period.Count, alpha);
        var independence = CoverageTests.Independence([.. period.Select(day => day.IsBreach)]);
        return new(
            year,
            period.Count,
            breaches,
            kupiec,
            independence,
            CoverageTests.ConditionalCoverage(kupiec, independence),
            CoverageTests.TrafficLight(breaches, period.Count, alpha),
            Pinball: period.Average(day => Losses.Pinball(day.Pnl, day.Var, alpha)),
            ShortfallTests.AcerbiSzekely(period, alpha));
    }
}
