using CsCheck;
using RiskGrid.Analytics.Models.Tails;

namespace RiskGrid.Grains.Tests;

public class RunTests
{
    private static readonly string[] Groupings = ["factor-type", "factor", "index", "asset-class", "currency", "position", "portfolio", "sector"];

    [Theory]
    [InlineData("qr", Mapping.Own, Attribution.Exact)]
    [InlineData("qr", Mapping.Index, Attribution.Smooth)]
    [InlineData("hs:vol=gjr", Mapping.Own, Attribution.Smooth)]
    [InlineData("auto", Mapping.Own, Attribution.Exact)]
    [InlineData("mc:paths=4000,rates=vasicek,commodities=reverting", Mapping.Own, Attribution.Exact)]
    [InlineData("bvar:paths=4000", Mapping.Index, Attribution.Exact)]
    [InlineData("commit:candidates=qr+normal", Mapping.Own, Attribution.Exact)]
    public async Task Components_add_up_in_every_grouping_of_every_portfolio(string model, Mapping mapping, Attribution attribution)
    {
        var run = await TestGrid.Client.RunAsync(await Demo, new() { Model = model, Mapping = mapping, Attribution = attribution, By = Groupings });
        foreach (var portfolio in run.Portfolios)
        {
            Close.Relative(portfolio.Var.Value, portfolio.Factors.Sum(factor => factor.ComponentVar), 1e-9, portfolio.Id);
            Close.Relative(portfolio.Var.Value, portfolio.Positions.Sum(position => position.ComponentVar), 1e-9, portfolio.Id);
            Close.Relative(portfolio.Es.Value, portfolio.Positions.Sum(position => position.ComponentEs), 1e-9, portfolio.Id);
            Assert.All(Groupings, by => Close.Relative(
                portfolio.Var.Value, portfolio.Groups.Where(group => group.By == by).Sum(group => group.ComponentVar), 1e-9, $"{portfolio.Id} by {by}"));
        }

        Assert.NotEqual(0, run.Portfolios[0].Factors.Single(factor => factor.Id == FactorRisk.Nonlinear).ComponentVar);
    }

    [Fact]
    public async Task An_options_component_is_the_slope_of_VaR_in_its_quantity()
    {
        var (book, request) = (await Demo, new RunRequest { Portfolio = "Options" });
        var put = (await Top(book, request)).Positions.Single(position => position.Instrument == "AMERICA-PUT");
        var change = (await TestGrid.Client.WhatIfAsync(book,
            new() { Portfolio = "Options", Trades = new Dictionary<string, double> { [put.Instrument] = 1e-6 * put.Quantity } })).Portfolios[0];
        Close.Relative((change.After.Var - change.Before.Var) / 1e-6, put.ComponentVar, 1e-4);
        Assert.True(put.Greeks is { Delta: > 0, Gamma: < 0, Vega: < 0 });
    }

    [Fact]
    public async Task Stand_alone_gross_and_incremental_VaR_are_full_recomputations()
    {
        var run = await TestGrid.Client.RunAsync(await Demo, new() { By = ["portfolio", "position"], StandAlone = true, Incremental = true });
        var (equities, europe) = (run.Portfolios.Single(p => p.Id == "Equities"), run.Portfolios.Single(p => p.Id == "Europe"));
        var group = equities.Groups.Single(g => g.Name == "Europe");
        var sold = await TestGrid.Client.WhatIfAsync(
            await Demo, new() { Portfolio = "Europe", Trades = europe.Positions.ToDictionary(p => p.Instrument, p => -p.Quantity) });
        Close.Relative(europe.Var.Value, group.StandAloneVar, 1e-12);
        Close.Relative(equities.Var.Value - sold.Portfolios[1].After.Var, group.IncrementalVar, 1e-9);
        Close.Relative(run.Portfolios.Where(p => p.Parent == "Equities").Sum(p => p.Var.Value), equities.GrossVar, 1e-12);
        Close.Relative(europe.Groups.Where(g => g.By == "position").Sum(g => g.StandAloneVar.Value), europe.GrossVar, 1e-12);
        Assert.Equal(["Europe", "Equities", "Firm"], sold.Portfolios.Select(p => p.Id));
    }

    [Fact]
    public async Task The_factor_grains_covariance_gives_the_EWMA_variance_of_the_PnL()
    {
        foreach (var seed in Enumerable.Range(1, 6).Select(i => new PCG((uint)i, 7)))
        {
            var (stocks, days, quantities) = Gen.Select(Gen.Int[1, 8], Gen.Int[260, 1500], Gen.Double[-1000, 1000].Array[8]).Generate(seed, null, out _);
            var plain = Simulated.Stocks(days, stocks, days);
            Position[] held = [.. plain.Instruments.Zip(quantities, (stock, quantity) => new Position(stock.Id, quantity))];
            var book = await Load(plain with { Portfolios = [new("Fund", null, null, held)] });
            var matrix = await TestGrid.Client.CorrelationsAsync(book);
            var variance = matrix.Covariances.Select((row, i) => matrix.Exposures[i] * row.Zip(matrix.Exposures, (c, theta) => c * theta).Sum()).Sum();
            Close.Relative(Math.Pow((await Top(book, new() { Model = "normal" })).Var.Value / NormalTail.At(0.01).Var, 2), variance, 1e-9);
        }
    }

    [Fact]
    public async Task Index_mapping_reports_specific_risk_and_own_mapping_splits_each_stock()
    {
        var indexed = await Top(await Demo, new() { Portfolio = "Europe", Mapping = Mapping.Index, Model = "normal" });
        var own = await Top(await Demo, new() { Portfolio = "Europe", Model = "normal", By = ["index"] });
        Assert.Equal("EUROPE50", indexed.Factors.Single().Id);

        // EWMA betas leave residuals that are uncorrelated with the index, so the normal model's total is exact.
        Close.Relative(own.Var.Value, indexed.TotalVar, 1e-9);
        Close.Relative(own.Positions.Sum(position => position.SystematicVar.Value), own.Groups.Single(group => group.Name == "EUROPE50").ComponentVar, 1e-9);
    }

    [Fact]
    public async Task A_longer_horizon_scales_by_its_root_and_says_so()
    {
        var run = await TestGrid.Client.RunAsync(await Demo, new() { Horizon = 10 });
        Close.Relative(Math.Sqrt(10) * (await Top(await Demo)).Var.Value, run.Portfolios[0].Var, 1e-12);
        Assert.Contains(run.Warnings, warning => warning.Contains("√10"));
    }

    [Fact]
    public async Task A_young_stock_takes_its_indexs_returns_with_a_warning_and_without_an_index_is_refused()
    {
        var whole = Simulated.Stocks(1, 2, 1200);
        var young = whole.Market[1] with { Dates = whole.Market[1].Dates[900..], Values = whole.Market[1].Values[900..] };
        var book = whole with { Market = [whole.Market[0], young], Portfolios = [new("Fund", null, null, [new("S1", 0, 1e6)])] };
        Assert.Matches(
            "S1 has 300 daily changes.* 800 are needed.*index", (await Assert.ThrowsAsync<InputException>(async () => await Top(await Load(book)))).Message);

        var linked = await Load(book with { Instruments = [new Equity { Id = "S1", Currency = Simulated.Eur, Index = "S0" }] });
        var history = await TestGrid.Client.PnlHistoryAsync(linked);
        var index = whole.Market[0].Values.ToArray();
        Close.Relative(1e6 * (await Top(linked)).Positions[0].Beta.Value * ((index[900] / index[899]) - 1), history.Portfolios[0].Pnl[899], 1e-12);
        Assert.Contains("beta times", Assert.Single(history.Warnings));
        await Assert.ThrowsAsync<InputException>(() => Top(linked, new() { Strict = true }));
    }

    [Fact]
    public async Task A_model_that_fails_for_one_portfolio_still_reports_the_others()
    {
        var book = Simulated.Book(Simulated.Prices("SOUND", Simulated.Pnl(9, 1000, 0, 0, 0, 9).Select(x => x / 100)),
            Simulated.Prices("EVEN", Enumerable.Range(0, 1000).Select(t => (t % 2) - 0.5).Select(x => x / 100)));
        Portfolio[] both = [new("A", null, null, [new("SOUND", 1)]), new("B", null, null, [new("EVEN", 1)])];
        var run = await TestGrid.Client.RunAsync(await Load(book with { Portfolios = both }), new() { Model = "cf:vol=none" });
        Assert.True(run.Portfolios is [{ Var: > 0, Error: null }, { Var: null, Error: not null }]);
    }

    [Theory]
    [InlineData("qr")]
    [InlineData("sgt:vol=gjr")]
    [InlineData("auto")]
    [InlineData("mc:paths=4000")]
    [InlineData("bvar:paths=4000")]
    [InlineData("commit:candidates=qr+normal+hs")]
    public async Task A_hedge_passed_to_what_if_or_booked_brings_VaR_to_the_limit(string model)
    {
        var book = await Load(Simulated.Firm);
        var limit = 0.8 * (await Top(book, new() { Portfolio = "America", Model = model })).Var;
        var hedge = await TestGrid.Client.HedgeAsync(
            book, new() { Portfolio = "America", Model = model, Limit = limit, With = ["AMERICA-FUTURE", "USD-FORWARD"] });
        var trades = Amounts(hedge, TradeKind.Instrument);
        var whatIf = await TestGrid.Client.WhatIfAsync(book, new() { Portfolio = "America", Model = model, Trades = trades });
        Assert.True(hedge.Reached && whatIf.Portfolios[0].After.Var <= limit);
        Assert.Equal(0, trades["AMERICA-FUTURE"] % 1);
        Assert.Equal(whatIf.Portfolios, hedge.Portfolios);

        await TestGrid.Client.ChangeAsync(book, new() { Trades = [.. trades.Select(trade => new BookedTrade("America", trade.Key, trade.Value))] });
        Close.Relative(hedge.After.Var, (await Top(book, new() { Portfolio = "America", Model = model })).Var, 1e-6);
        Close.Relative(hedge.Portfolios[^1].After.Var, (await Top(book, new() { Model = model })).Var, 1e-6);
    }

    [Fact]
    public async Task The_default_candidates_are_the_indices_currencies_and_vertices_and_a_vertex_counts_as_its_zero_coupon_bond()
    {
        Assert.Equal(["AMERICA500", "FX:USD"], (await TestGrid.Client.HedgeAsync(await Demo, new() { Portfolio = "America" })).Candidates);
        var trade =
            (await TestGrid.Client.HedgeAsync(await Demo, new() { Portfolio = "Euro Rates", Limit = 100_000, With = ["RATE:EUR:10Y"] })).Trades.Single();
        Close.Relative(-trade.Amount / 10e-4, trade.Notional, 1e-12);
    }
}
