namespace RiskGrid.Grains.Tests;

public class BatchTests
{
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
            var untraded = await TestGrid.Client.WhatIfAsync(book, new() { Model = model, Portfolio = portfolio.Id });
            Assert.Equal(portfolio.Var, untraded.Portfolios[0].Before.Var);
        }
    }
}
