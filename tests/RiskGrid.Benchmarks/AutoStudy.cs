using RiskGrid.Embedded;

namespace RiskGrid.Benchmarks;

/// <summary>How well models forecast random stock portfolios from 2013 to 2024, at 99%.</summary>
internal static class AutoStudy
{
    private static readonly string[] Models = ["normal", "hs:window=260", "qr", "hs:vol=gjr", "auto"];

    public static async Task Run()
    {
        await using var grid = await EmbeddedGrid.StartAsync();
        foreach (var (name, firstSeed) in new[] { ("The 40 portfolios that auto was tuned on", 1000), ("40 others", 2000), ("40 more", 3000) })
        {
            await grid.Client.LoadAsync("study", Portfolios(firstSeed));
            var results = (await grid.Client.BacktestAsync("study", new() { From = new(2013, 1, 1), Models = Models, AllPortfolios = true })).Results;
            var normal = results.Where(result => result.Model == "normal").ToDictionary(result => result.Portfolio, result => result.Losses.Pinball);
            Console.WriteLine($"  {name}: the share that passes Kupiec and conditional coverage, and the pinball loss relative to normal");
            foreach (var model in Models.Select(model => results.Where(result => result.Model == model).ToList()))
            {
                var passing = model.Count(result => result.Kupiec.Passed && result.ConditionalCoverage.Passed) / (double)model.Count;
                Console.WriteLine(
                    $"    {model[0].Model,-14} {passing,6:0.0%}  {model.Average(result => result.Losses.Pinball / normal[result.Portfolio]):0.000}");
            }
        }
    }

    // 5 to 60 stocks with a whole history. Every other portfolio is long and short.
    private static Book Portfolios(int firstSeed)
    {
        var stocks = StockFirm.Universe.Market.Where(series => series.Id != "GSPC" && series.Dates.Span[0] == StockFirm.Dates[0]).ToList();
        return StockFirm.Universe with
        {
            Portfolios = [.. Enumerable.Range(0, 40).Select(p =>
            {
                var random = new Random(firstSeed + p);
                var count = random.Next(5, 61);
                var picked = stocks.OrderBy(_ => random.Next()).Take(count).ToList();
                return new Portfolio($"P{p}", null, null, picked.ConvertAll(
                    stock => new Position(stock.Id, 0, 1e5 * (0.2 + random.NextDouble()) * (p % 2 == 1 && random.Next(2) == 0 ? -1 : 1))));
            })],
        };
    }
}
