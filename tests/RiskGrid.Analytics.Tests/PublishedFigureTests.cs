using RiskGrid.Analytics.Backtesting;
using RiskGrid.Analytics.Capital;

namespace RiskGrid.Analytics.Tests;

/// <summary>Statistics as their sources print them.</summary>
public class PublishedFigureTests
{
    [Theory]
    [InlineData(32, 253, 0.05, 22.298, 5e-4)] // Kauhanen 2021 (LUT)
    [InlineData(0, 256, 0.05, 26.262, 5e-4)]
    [InlineData(9, 250, 0.01, 10.2290, 5e-5)] // Addamiano 2022 (LUISS)
    [InlineData(3, 250, 0.01, 0.09494, 5e-6)]
    [InlineData(1, 250, 0.01, 1.17649, 5e-6)]
    public void Kupiec_statistic(int breaches, int days, double alpha, double expected, double tolerance) =>
        Close.Absolute(expected, CoverageTests.Kupiec(breaches, days, alpha).Statistic, tolerance);

    [Theory]
    [InlineData(28, 0.6970)] // Celestine (ISCTE)
    [InlineData(36, 0.0625)]
    [InlineData(43, 0.0022)]
    public void Kupiec_p_value(int breaches, double expected) => Close.Absolute(expected, CoverageTests.Kupiec(breaches, 2600, 0.01).PValue, 5e-5);

    [Fact]
    public void BCP_with_one_adjacent_pair_as_in_Celestine()
    {
        var tests = CoverageTests.Bcp([.. Enumerable.Range(0, 2600).Select(t => (t % 90 == 50 && t < 2400) || t == 51)]);
        Close.Absolute(0.1983, tests[0].PValue, 5e-5);
        Close.Absolute(0.3746, tests[1].PValue, 5e-5);
    }

    [Theory]
    [InlineData(11, 193, 0.05, 0.7397, Zone.Green)] // Zhang 2019 (LUISS)
    [InlineData(32, 468, 0.05, 0.9684, Zone.Yellow)]
    [InlineData(37, 468, 0.05, 0.9974, Zone.Yellow)]
    [InlineData(4, 250, 0.01, 0.8922, Zone.Green)] // Basel Committee 1996
    [InlineData(5, 250, 0.01, 0.9588, Zone.Yellow)]
    [InlineData(10, 250, 0.01, 0.9999, Zone.Red)]
    public void Traffic_light(int breaches, int days, double alpha, double probability, Zone zone)
    {
        Close.Absolute(probability, CoverageTests.TrafficLight(breaches, days, alpha).Probability, 5e-5);
        Assert.Equal(zone, CoverageTests.TrafficLight(breaches, days, alpha).Zone);
    }

    [Theory]
    [InlineData(239, 4, 4, 2, 8.1365)] // From Addamiano's counts
    [InlineData(241, 4, 4, 0, 0.1306)]
    public void Christoffersen_independence(int n00, int n01, int n10, int n11, double expected) =>
        Close.Absolute(expected, CoverageTests.Independence(n00, n01, n10, n11).Statistic, 5e-5);

    [Fact]
    public void Acerbi_Szekely_critical_value_as_in_Zhang()
    {
        DailyForecast[] days = [.. Simulated.Weekdays(468).Select(date => new DailyForecast(date, 0, 1, 2))];
        Close.Absolute(-0.35, new ShortfallTests(468, 0.05).Test(days).AcerbiSzekely.CriticalNormal, 0.015);
    }

    [Fact]
    public void The_Basel_multipliers() =>
        Assert.Equal([3, 3, 3.4, 3.5, 3.65, 3.75, 3.85, 4, 4], new[] { 0, 4, 5, 6, 7, 8, 9, 10, 30 }.Select(BaselCapital.Multiplier));
}
