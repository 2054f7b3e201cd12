using RiskGrid.Embedded;
using RiskGrid.Requests;

namespace RiskGrid.Cli.Tests;

public class EmbeddedTests
{
    [Fact]
    public async Task A_program_gets_the_commands_prices_and_greeks()
    {
        await using var grid = await EmbeddedGrid.StartAsync();
        await grid.Client.LoadAsync("firm", BookFiles.Read(Riskgrid.Demo));
        var prices = (await Riskgrid.Run("price DEMO --format json")).Json["instruments"].AsArray();
        Assert.Contains(prices, one => (double?)one["delta"] is not null);
        Assert.Equal(prices.Select(one => (double?)one["delta"]), (await grid.Client.PriceAsync("firm")).Instruments.Select(one => one.Delta));
        var greeks = (await Riskgrid.Run("greeks DEMO --format json")).Json["underlyings"].AsArray();
        Assert.NotEmpty(greeks);
        Assert.Equal(greeks.Select(one => (string)one["id"]), (await grid.Client.GreeksAsync("firm")).Underlyings.Select(one => one.Id));
    }

    [Fact]
    public async Task A_program_gets_the_commands_digits_from_a_folder_and_from_a_portfolios_PnL()
    {
        await using var grid = await EmbeddedGrid.StartAsync();
        await grid.Client.LoadAsync("firm", BookFiles.Read(Riskgrid.Demo, new() { AsOf = new(2024, 6, 28) }));
        var printed = (await Riskgrid.Run("run DEMO --as-of 2024-06-28 --format json")).Json["portfolios"].AsArray();
        Assert.Equal(printed.Select(one => (double?)one["var"]), (await grid.Client.RunAsync("firm", new RunRequest())).Portfolios.Select(one => one.Var));

        foreach (var model in new[] { "qr", "hs:vol=gjr", "auto" })
        {
            var run = await grid.Client.RunAsync("firm", new RunRequest { Portfolio = "Rates", Model = model });
            var history = await grid.Client.PnlHistoryAsync("firm", new PnlHistoryRequest { Portfolio = "Rates", AllDays = true });
            Close.Relative(run.Portfolios[0].Var.Value, new VarModel(model).Forecast(history.Portfolios[0].Pnl.ToArray()).Var, 1e-9);
        }
    }
}
