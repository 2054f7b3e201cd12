using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics.Tests;

public class SeriesCheckTests
{
    private static readonly Series Stock = Simulated.Prices("ACME", Simulated.Normal(1, 400).Select(z => 0.012 * z));

    [Fact]
    public void A_sound_series_and_a_crash_that_raises_volatility_are_not_doubted()
    {
        Assert.Empty(Doubts(Stock));
        Assert.Empty(Doubts(Simulated.Prices("BANK", Simulated.Normal(1, 400).Select((z, t) => t == 200 ? -0.5 : (t is > 200 and < 230 ? 0.12 : 0.02) * z))));
    }

    [Theory]
    [InlineData(0.5, 400, "2-for-1 split")]
    [InlineData(0.25, 400, "4-for-1 split")]
    [InlineData(10, 400, "1-for-10 split")]
    [InlineData(0.01, 400, "pence and pounds")]
    [InlineData(1000, 400, "change of unit")]
    [InlineData(1.3, 200, "spike")]
    [InlineData(0.1, 200, "spike")]
    public void A_jump_is_named_with_its_date(double factor, int until, string name)
    {
        var doubt = Assert.Single(Doubts(Changed((value, t) => t >= 200 && t <= until ? factor * value : value)));
        Assert.Contains(name, doubt);
        Assert.Contains($"{Stock.Dates.Span[200]:O}", doubt);
    }

    [Fact]
    public void Stale_gapped_short_and_weekly_series_are_doubted()
    {
        static Series Keep(Func<int, bool> keep) => Stock with
        {
            Dates = Stock.Dates.ToArray().Where((_, t) => keep(t)).ToArray(),
            Values = Stock.Values.ToArray().Where((_, t) => keep(t)).ToArray(),
        };
        Assert.Contains("stale", Assert.Single(Doubts(Changed((value, t) => t is > 100 and < 115 ? Stock.Values.Span[100] : value))));
        Assert.Contains("gap", Assert.Single(Doubts(Keep(t => t is < 100 or > 115))));
        Assert.Contains("ends early", Assert.Single(Doubts(Keep(t => t < 390))));
        Assert.Contains("daily data", Assert.Single(Doubts(Keep(t => t % 5 == 0))));
    }

    [Theory]
    [InlineData(SeriesKind.Rate, "EUR:5Y", 0.03, 3, "decimals")]
    [InlineData(SeriesKind.Volatility, "VIX", 0.2, 20, "decimal")]
    [InlineData(SeriesKind.Fx, "EURUSD", 1 / 1.1, 1.1, "inverted")]
    [InlineData(SeriesKind.Fx, "USDJPY", 1 / 140.0, 140, "inverted")]
    [InlineData(SeriesKind.Fx, "GBPUSD", 1 / 1.3, 1.3, "inverted")]
    public void A_wrong_unit_is_doubted_and_the_right_one_is_not(SeriesKind kind, string id, double wrong, double right, string word)
    {
        Series At(double level) => Simulated.Prices(id, Simulated.Normal(2, 400).Select(z => 0.001 * z), kind, level);
        Assert.Contains(word, Assert.Single(Doubts(At(wrong))));
        Assert.Empty(Doubts(At(right)));
    }

    private static Series Changed(Func<double, int, double> change) => Stock with { Values = Stock.Values.ToArray().Select(change).ToArray() };

    private static IEnumerable<string> Doubts(Series series) =>
        SeriesChecks.Within(series.Id, SeriesChecks.All(series, Moves.Relative, [series]), DateOnly.MinValue, Stock.Dates.Span[^1]);
}
