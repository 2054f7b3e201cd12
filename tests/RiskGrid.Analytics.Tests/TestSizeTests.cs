using MathNet.Numerics.LinearAlgebra;
using RiskGrid.Analytics.Backtesting;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Models.Tails;

namespace RiskGrid.Analytics.Tests;

/// <summary>Each statistical test rejects a right model about one time in twenty, and a wrong one mostly.</summary>
public class TestSizeTests
{
    private const int Days = 1500, Trials = 400;
    private const double Alpha = 0.025;

    private static readonly TimingTests Timing = new(Days, Alpha);
    private static readonly ShortfallTests Shortfall = new(Days, Alpha);
    private static readonly DateOnly[] Dates = Simulated.Weekdays(Days);
    private static readonly RiskFigures Right = NormalTail.At(Alpha);

    // Each test, and the fault that it is meant to find.
    private static readonly Dictionary<string, (Func<DailyForecast[], bool> Rejects, Func<int, double[]> Wrong)> Tests = new()
    {
        ["Kupiec"] = (days => !Kupiec(days).Passed, TooWide),
        ["binomial"] = (days => !CoverageTests.BinomialZ(Record(days).Length, Days, Alpha).Passed, TooWide),
        ["traffic light"] = (days => CoverageTests.TrafficLight(Record(days).Length, Days, Alpha).Zone != Zone.Green, TooWide),
        ["independence"] = (days => !CoverageTests.Independence(Hits(days)).Passed, Clustered),
        ["conditional coverage"] = (days => !CoverageTests.ConditionalCoverage(Kupiec(days), CoverageTests.Independence(Hits(days))).Passed, Clustered),
        ["BCP"] = (days => !CoverageTests.Bcp(Hits(days))[4].Passed, Clustered),
        ["first failure"] = (days => !Timing.TimeUntilFirstFailure(Record(days)).Passed, seed => Array.ConvertAll(Simulated.Normal(seed, Days), z => z - 3)),
        ["between failures"] = (days => !Timing.TimeBetweenFailures(Record(days)).Passed, Clustered),
        ["duration"] = (days => !Timing.DurationTest(Record(days)).Passed, Clustered),
        ["dynamic quantile"] = (days => !Timing.DynamicQuantile(Record(days), [.. days.Select(day => day.Var)]).Passed, Clustered),
        ["Acerbi-Szekely"] = (days => !Shortfall.Test(days).AcerbiSzekely.PassedNormal, TooWide),
        ["Acerbi-Szekely conditional"] = (days => !Shortfall.Test(days).AcerbiSzekelyConditional.PassedNormal, FatTailed),
        ["McNeil-Frey"] = (days => !Shortfall.Test(days).McNeilFrey.Passed, FatTailed),
        ["Jarque-Bera"] = (days => !Diagnose(days).JarqueBera.Passed, FatTailed),
        ["Kolmogorov-Smirnov"] = (days => !Diagnose(days).KolmogorovSmirnov.Passed, seed => Simulated.Pnl(seed, Days, 0, 0, 0, 4)),
        ["Ljung-Box"] = (days => !Diagnose(days).LjungBox.Passed, Clustered),
        ["ARCH"] = (days => !Diagnose(days).Arch.Passed, seed => Simulated.Pnl(seed, Days)),
    };

    public static TheoryData<string> Names => [.. Tests.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Has_about_its_nominal_size_and_rejects_a_wrong_model(string name)
    {
        var (rejects, wrong) = Tests[name];
        Assert.InRange(Enumerable.Range(0, Trials).Count(seed => rejects(Forecast(Simulated.Normal(seed, Days)))) / (double)Trials, 0.015, 0.09);
        Assert.InRange(Enumerable.Range(0, 30).Count(seed => rejects(Forecast(wrong(seed)))), 24, 30);
    }

    [Fact]
    public void Diebold_Mariano_and_the_confidence_set_keep_equal_models_and_drop_a_worse_one()
    {
        double[] Loss(int seed, double extra = 0) => Array.ConvertAll(Simulated.Normal(seed, 400), z => (z * z) + extra);
        var unequal = Enumerable.Range(0, Trials).Count(seed => !ModelComparison.DieboldMariano(Loss(seed), Loss(~seed)).Passed);
        Assert.InRange(unequal / (double)Trials, 0.015, 0.09);
        var dropped = Enumerable.Range(0, 200).Count(seed => ModelComparison.ConfidenceSet([Loss(seed), Loss(~seed), Loss(seed + 1000)]).Min() < 0.05);
        Assert.InRange(dropped / 200.0, 0.015, 0.1);
        Assert.True(ModelComparison.DieboldMariano(Loss(1, 0.5), Loss(2)) is { Statistic: > 0, Passed: false });
        Assert.True(ModelComparison.ConfidenceSet([Loss(1), Loss(2, 0.5), Loss(1)]) is [> 0.05, < 0.01, > 0.05]);
    }

    [Fact]
    public void The_dynamic_quantile_statistic_is_that_of_the_full_regression()
    {
        var days = Forecast(Clustered(1));
        var hits = days.Select(day => (day.IsBreach ? 1 : 0) - Alpha).ToArray();
        var design = Matrix<double>.Build.Dense(Days - 4, 6, (t, j) => j == 0 ? 1 : j == 1 ? days[t + 4].Var : hits[t + 5 - j]);
        var fitted = design * design.QR().Solve(Vector<double>.Build.Dense(hits[4..]));
        Close.Relative(fitted * fitted / (Alpha * (1 - Alpha)), Timing.DynamicQuantile(Record(days), [.. days.Select(day => day.Var)]).Statistic, 1e-8);
    }

    [Theory]
    [InlineData(0.5, 0, 256, 26.262)]
    [InlineData(-2, 256, 256, 1533.815)]
    [InlineData(-2, 2, 2, 11.983)]
    public void No_breaches_and_all_breaches_give_finite_figures_and_no_choice(double pnl, int breaches, int days, double kupiec)
    {
        var result = new Validation([.. Dates.Take(days).Select(date => new DailyForecast(date, pnl, 1, 1.2))]) { Confidence = new(0.95) }.Run();
        Assert.Equal(breaches, result.Results[0].Breaches);
        Close.Absolute(kupiec, result.Results[0].Kupiec.Statistic, 1e-3);
        Assert.Null(result.Selections[0].Model);
        Assert.DoesNotContain("NaN", System.Text.Json.JsonSerializer.Serialize(result, RiskJson.Options));
    }

    [Fact]
    public void Selection_prefers_unclustered_breaches_to_a_lower_loss_and_needs_the_right_number()
    {
        ForecastRecord Model(string name, double usual, Func<int, bool> breached) =>
            new(name, [.. Dates.Select((date, t) => new DailyForecast(date, -1, breached(t) ? 0.9 : usual))]);
        ForecastRecord[] records = [Model("never", 1, _ => false), Model("clustered", 1.1, t => t < 38), Model("spread", 2, t => t % 40 == 0)];
        var result = new Backtester(Days, Alpha).Rank("Fund", records, false);
        Assert.Equal(["spread", "clustered", "never"], result.Results.Select(model => model.Model));
        Assert.Equal("spread", result.Selections[0].Model);
    }

    [Fact]
    public void Losses_worked_by_hand()
    {
        Assert.Equal((0.05 * 3, 0.95 * 3), (Losses.Pinball(1, 2, 0.05), Losses.Pinball(-5, 2, 0.05)));
        Assert.Equal((0, 10), (Losses.Lopez(-2, 2), Losses.Lopez(-5, 2)));
        Close.Relative(15 + 0.5 + Math.Log(4) - 1, Losses.FisslerZiegel(-5, 2, 4, 0.05), 1e-14);
    }

    // The volatility varies and the model knows it, so that VaR is a regressor worth having.
    private static DailyForecast[] Forecast(double[] z) => [.. z.Select((value, t) => (Scale: 1 + (0.3 * Math.Sin(t / 40.0)), value, t))
        .Select(day => new DailyForecast(Dates[day.t], day.Scale * day.value, day.Scale * Right.Var, day.Scale * Right.Es))];

    private static PnlDiagnostics Diagnose(DailyForecast[] days) => Diagnostics.Of([.. days.Select(day => day.Pnl / day.Var)]);

    private static TestResult Kupiec(DailyForecast[] days) => CoverageTests.Kupiec(Record(days).Length, Days, Alpha);

    private static bool[] Hits(DailyForecast[] days) => Array.ConvertAll(days, day => day.IsBreach);

    private static int[] Record(DailyForecast[] days) => [.. Enumerable.Range(0, Days).Where(t => days[t].IsBreach)];

    private static double[] TooWide(int seed) => Array.ConvertAll(Simulated.Normal(seed, Days), z => 1.2 * z);

    private static double[] FatTailed(int seed) => Array.ConvertAll(Simulated.Normal(seed, Days), z => z < -Right.Var ? -Right.Var + (3 * (z + Right.Var)) : z);

    private static double[] Clustered(int seed)
    {
        var last = 0.0;
        return Array.ConvertAll(Simulated.Normal(seed, Days), z => last = (0.8 * last) + (0.6 * z));
    }
}
