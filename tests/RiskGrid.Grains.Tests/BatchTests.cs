using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace RiskGrid.Grains.Tests;

public class BatchTests
{
    [Fact]
    public async Task Items_that_wait_are_computed_together_and_a_failure_stays_with_its_item()
    {
        using var queue = new ComputeQueue(Options.Create(new GridOptions { Parallelism = 1 }), TestGrid.Services.GetRequiredService<GridMetrics>());
        using var allWaiting = new ManualResetEventSlim();
        List<int> sizes = [];
        var batcher = new Batcher<int, int>(queue, most: 8, items =>
        {
            allWaiting.Wait();
            sizes.Add(items.Length);
            return Array.ConvertAll(items, item => 100 / item);
        });

        var answers = Enumerable.Range(-10, 21).ToDictionary(item => item, batcher.Compute);
        allWaiting.Set();
        await Assert.ThrowsAsync<DivideByZeroException>(() => answers[0]);
        foreach (var (item, answer) in answers.Where(entry => entry.Key != 0))
            Assert.Equal(100 / item, await answer);
        Assert.Equal(8, sizes.Max());
    }

    [Theory]
    [InlineData("qr")]
    [InlineData("auto")]
    [InlineData("mc:paths=2000")]
    public async Task A_portfolio_has_the_same_digits_alone_as_among_many(string model)
    {
        var (stocks, random) = (Simulated.Stocks(1, 40, 1500), new Random(1));
        Portfolio Drawn(int number) =>
            new($"P{number}", null, null,
                [.. stocks.Instruments.Where(_ => random.Next(2) == 0).Select(stock => new Position(stock.Id, random.Next(-500, 1000)))]);
        var book = await Load(stocks with { Portfolios = [.. Enumerable.Range(0, 150).Select(Drawn)] });
        var together = await TestGrid.Client.RunAsync(book, new() { Model = model });
        foreach (var portfolio in together.Portfolios.Where((_, i) => i % 30 == 29))
        {
            var alone = await TestGrid.Client.RunAsync(book, new() { Model = model, Portfolio = portfolio.Id });
            Assert.Equal(Digits.Of(alone), Digits.Of(alone with { Portfolios = [portfolio] }));
        }
    }
}
