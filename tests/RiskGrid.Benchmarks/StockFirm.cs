using RiskGrid.Analytics.Market;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Market;

namespace RiskGrid.Benchmarks;

/// <summary>Seeded books on the S&amp;P 500's stocks, and the same figures as plain arrays for a peer.</summary>
internal static class StockFirm
{
    public static Book Universe => field ??= Read();

    public static DateOnly[] Dates => field ??= TradingCalendar.OfPrices(Universe.Market, weekends: false).Dates.ToArray();

    /// <summary>Portfolios of so many stocks, a fifth of them short.</summary>
    public static Book Of(int portfolios, int each = 200)
    {
        var random = new Random(1);
        return Universe with
        {
            Portfolios = [.. Enumerable.Range(0, portfolios).Select(p => new Portfolio($"P{p}", null, 1e6, [.. Universe.Instruments
                .OrderBy(_ => random.Next()).Take(each).Select(stock => new Position(stock.Id, random.Next(1, 1000) * (random.Next(5) == 0 ? -1 : 1)))]))],
        };
    }

    /// <summary>A row of returns for each stock over the days that qr looks at, stand-ins included, and a row of exposures for each portfolio.</summary>
    public static Dictionary<string, double[]> Arrays(Book book)
    {
        var mapped = new MappedBook(book);
        var (index, day) = (mapped.Factors[new("GSPC")], mapped.Basis.Day);
        var stocks = book.Instruments.Select(stock => mapped.Factors[new(stock.Id)]).ToList();
        return new()
        {
            ["returns"] = [.. stocks.SelectMany(stock => stock.WithStandIn(index, stock.Beta(index, day).Value)
                .ChangesFrom(0)[^ModelCatalogue.Parse("qr").Need.Lookback..])],
            ["exposures"] =
                [.. book.Portfolios.Select(portfolio => portfolio.Positions.ToLookup(position => position.Instrument, position => position.Quantity))
                .SelectMany(held => stocks.Select(stock => held[stock.Id.Name].Sum() * stock.Levels[day]))],
        };
    }

    // The stocks that were listed in the last half year are left out, so that any of its dates can be run.
    private static Book Read()
    {
        var market = MarketFolder.Read(FileTree.Open(Shared.Path("markets")), "sp500", _ => new(), new())
            .Series.ConvertAll(found => found.Series).FindAll(series => series.Dates.Length > 130);
        return new(new() { BaseCurrency = Simulated.Usd }, market,
            [.. market.Where(series => series.Id != "GSPC").Select(series => new Equity { Id = series.Id, Currency = Simulated.Usd, Index = "GSPC" })], []);
    }
}
