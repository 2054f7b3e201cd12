using MathNet.Numerics.Distributions;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Formats.Books;
using RiskGrid.Formats.Demo;

namespace RiskGrid.Testing;

/// <summary>Seeded series and books for tests.</summary>
internal static class Simulated
{
    public static Currency Eur { get; } = Currency.Parse("EUR");

    public static Currency Usd { get; } = Currency.Parse("USD");

    public static double[] Normal(int seed, int count) => [.. MathNet.Numerics.Distributions.Normal.Samples(RandomStreams.For(seed, "test"), 0, 1).Take(count)];

    /// <summary>A GJR-GARCH P&amp;L with unit variance, and with Student t shocks if they are given degrees of freedom.</summary>
    public static double[] Pnl(int seed, int count, double gain = 0.03, double loss = 0.13, double beta = 0.88, double? freedom = 7)
    {
        var shocks = freedom is { } nu
            ? [.. StudentT.Samples(RandomStreams.For(seed, "test"), 0, Math.Sqrt((nu - 2) / nu), nu).Take(count)]
            : Normal(seed, count);
        var variance = 1.0;
        return Array.ConvertAll(shocks, shock =>
        {
            var pnl = Math.Sqrt(variance) * shock;
            variance = 1 - ((gain + loss) / 2) - beta + ((pnl < 0 ? loss : gain) * pnl * pnl) + (beta * variance);
            return pnl;
        });
    }

    public static DateOnly[] Weekdays(int count) =>
        [.. Enumerable.Range(0, 2 * count + 7).Select(new DateOnly(2018, 1, 1).AddDays)
            .Where(date => date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)).Take(count)];

    /// <summary>A series from 100, with one more value than returns.</summary>
    public static Series Prices(string id, IEnumerable<double> returns, SeriesKind kind = SeriesKind.Price, double start = 100)
    {
        double[] levels = [start, .. returns.Select(change => start *= 1 + change)];
        return new(kind, id, Weekdays(levels.Length), levels);
    }

    public static Series Constant(SeriesKind kind, string id, double value, int days) =>
        new(kind, id, Weekdays(days), Enumerable.Repeat(value, days).ToArray());

    /// <summary>One portfolio, "Fund", that holds 1,000 of each series as an equity in euros.</summary>
    public static Book Book(params Series[] market) => new(
        new() { BaseCurrency = Eur },
        market,
        [.. market.Select(series => new Equity { Id = series.Id, Currency = Eur })],
        [new("Fund", null, null, [.. market.Select(series => new Position(series.Id, 1000))])]);

    /// <summary>Stocks S0, S1, … that share a market factor.</summary>
    public static Book Stocks(int seed, int stocks, int days)
    {
        var market = Pnl(seed, days);
        return Book([.. Enumerable.Range(0, stocks)
            .Select(i => Prices($"S{i}", Pnl((seed * 1000) + i + 1, days).Zip(market, (own, common) => (0.008 * own) + (0.01 * common))))]);
    }

    /// <summary>The demo firm, which holds every kind of instrument.</summary>
    public static Book Firm => field ??= ReadDemo();

    private static Book ReadDemo()
    {
        using var folder = new TempFolder();
        DemoBook.Write(folder.Path);
        return BookFolder.Read(folder.Path).Book;
    }
}
