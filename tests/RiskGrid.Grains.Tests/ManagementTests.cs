using RiskGrid.Analytics.Stress;

namespace RiskGrid.Grains.Tests;

/// <summary>Stress, capital, explain, replay and correlations, each against figures worked out another way.</summary>
public class ManagementTests
{
    [Fact]
    public async Task A_hedge_of_shortfall_aims_at_the_limit_on_shortfall_and_a_replay_at_the_standing_one_on_var()
    {
        RiskLimit[] limits =
            [new("Europe") { Amount = 70_000, Raise = new(80_000, new(2099, 1, 1)) }, new("Europe", LimitMeasure.Es) { Amount = 90_000 }];
        var book = await Load(Simulated.Firm with { Settings = Simulated.Firm.Settings with { Limits = limits } });
        Assert.Equal(80_000, (await TestGrid.Client.HedgeAsync(book, new() { Portfolio = "Europe" })).Limit);
        Assert.Equal(90_000, (await TestGrid.Client.HedgeAsync(book, new() { Portfolio = "Europe", Target = HedgeTarget.Es })).Limit);
        Assert.Equal(70_000, (await TestGrid.Client.ReplayAsync(book, new() { Portfolio = "Europe", From = new(2024, 12, 20) })).Limit);
    }

    [Fact]
    public async Task A_date_range_compounds_returns_and_an_uncovered_episode_says_so()
    {
        var plain = Simulated.Stocks(1, 2, 700);
        var stress = await TestGrid.Client.StressAsync(await Load(plain));
        var (from, to) = (Array.IndexOf(Simulated.Weekdays(701), new(2020, 2, 19)), Array.IndexOf(Simulated.Weekdays(701), new(2020, 3, 23)));
        var expected = plain.Market.Select(series => series.Values.ToArray()).Sum(prices => 1000 * prices[^1] * ((prices[to] / prices[from]) - 1));
        Close.Relative(expected, stress.Scenarios.Single(scenario => scenario.Covered).Portfolios[0].Pnl, 1e-10);
        Assert.Contains("starts on 2018-01-01", stress.Scenarios[0].NotCovered);
        Assert.Contains("after the as-of date", stress.Scenarios[^1].NotCovered);
    }

    [Fact]
    public async Task Shocks_move_named_factors_and_the_others_by_their_conditional_expectation()
    {
        var shock = new StressScenario("Fall") { Shocks = new Dictionary<string, double> { ["EUROPE50"] = -0.1, ["RATE:EUR"] = 50 } };
        var conditional = Shock("EUROPE50", -0.1) with { Others = OtherFactors.Conditional };
        var stress = await TestGrid.Client.StressAsync(await Demo, new() { Scenarios = [shock, conditional], Revaluation = Revaluation.Full });
        var run = await TestGrid.Client.RunAsync(await Demo);
        PortfolioStress Outcome(int scenario, string id) => stress.Scenarios[scenario].Portfolios.Single(portfolio => portfolio.Id == id);
        var euroRates = run.Portfolios.Single(p => p.Id == "Euro Rates").Factors.Where(factor => factor.Id.StartsWith("RATE:EUR:", StringComparison.Ordinal));
        Close.Relative(50 * euroRates.Sum(factor => factor.Exposure), Outcome(0, "Euro Rates").Pnl, 1e-12);
        Assert.Equal((0, "EUR-2040"), (Outcome(0, "Europe").Pnl, Outcome(0, "Euro Rates").Worst[0].Instrument));
        Assert.Contains(stress.Warnings, warning => warning.Contains("stand still"));
        var betaWeighted = run.Portfolios.Single(p => p.Id == "Europe").Positions.Sum(position => position.Value * position.Beta.Value);
        Close.Relative(-0.1 * betaWeighted, Outcome(1, "Europe").Pnl, 1e-9);
        Close.Relative(stress.Scenarios[1].Portfolios.Where(p => p.Parent == "Firm").Sum(p => p.Pnl), Outcome(1, "Firm").Pnl, 1e-12);
    }

    [Theory]
    [InlineData(Mapping.Index, true)]
    [InlineData(Mapping.Own, false)]
    public async Task A_shock_to_a_stock_that_is_mapped_to_its_index_warns_that_it_misses(Mapping mapping, bool misses)
    {
        var stress = await TestGrid.Client.StressAsync(await Demo, new() { Portfolio = "Europe", Mapping = mapping, Scenarios = [Shock("ALDER", -0.5)] });
        Assert.Equal(misses, stress.Scenarios[0].Portfolios[0].Pnl == 0);
        Assert.Equal(misses, stress.Warnings.Any(warning => warning.Contains("--mapping own")));
    }

    [Fact]
    public async Task A_factor_that_is_shocked_under_two_names_is_refused_but_a_vertex_overrides_its_curve()
    {
        var book = await Demo;
        var twice = new StressScenario("Twice") { Shocks = new Dictionary<string, double> { ["ALDER"] = -0.1, ["alder"] = -0.2 } };
        Assert.Contains("Keep one", (await Assert.ThrowsAsync<InputException>(() => TestGrid.Client.StressAsync(book, new() { Scenarios = [twice] }))).Message);

        var steeper = new StressScenario("Steeper") { Shocks = new Dictionary<string, double> { ["RATE:EUR:10Y"] = 80, ["RATE:EUR"] = 20 } };
        var moves = StressMoves.Named(steeper, new(Simulated.Firm));
        Assert.All(moves.Factors.Zip(moves.Changes), move => Assert.Equal(move.First.Name == "RATE:EUR:10Y" ? 80 : 20, move.Second));
    }

    [Fact]
    public async Task Correlations_come_in_the_order_in_which_their_factors_were_named()
    {
        string[] names = ["RATE:EUR:10Y", "FX:USD", "ALDER", "EUROPE50"];
        var asked = await TestGrid.Client.CorrelationsAsync(await Demo, new() { Factors = names });
        var reversed = await TestGrid.Client.CorrelationsAsync(await Demo, new() { Factors = [.. Enumerable.Reverse(names)] });
        Assert.Equal(names, asked.Factors);
        Assert.Equal(asked.Correlations[0], reversed.Correlations[^1].Reverse());
    }

    [Fact]
    public async Task Capital_refuses_a_tail_that_ends_short_of_its_ES()
    {
        var book = await Demo;
        var refusal = await Assert.ThrowsAsync<InputException>(() => TestGrid.Client.CapitalAsync(book, new() { Model = "evt:vol=none,tail=0.02" }));
        Assert.Contains("tail=0.025", refusal.Message);
    }

    [Fact]
    public async Task Capital_counts_the_fits_that_failed_in_its_backtest()
    {
        // While the crash is in the window, the expansion is not monotone.
        var returns = Simulated.Pnl(9, 1100, 0, 0, 0, 9).Select((x, t) => t == 500 ? -0.4 : x / 100);
        var book = await Load(Simulated.Book(Simulated.Prices("S", returns)));
        var capital = await TestGrid.Client.CapitalAsync(book, new() { Model = "cf:vol=none,window=450" });
        Assert.Contains(capital.Warnings, warning => warning.Contains("daily fits of cf:vol=none,window=450 failed"));
    }

    [Fact]
    public async Task Capital_follows_from_the_run_the_backtest_and_the_worst_window()
    {
        var book = await Demo;
        var capital = (await TestGrid.Client.CapitalAsync(book, new() { SpecificRisk = 1000 })).Portfolios[0];
        var history = await TestGrid.Client.PnlHistoryAsync(book, new() { AllDays = true });
        var backtest = (await TestGrid.Client.BacktestAsync(book, new() { From = history.Dates[^250], Daily = true })).Results[0];
        var (latest, pnl) = ((await Top(book)).Var.Value, history.Portfolios[0].Pnl.ToArray());

        // Rank 0.01 × 251 = 2.51.
        var windows = Enumerable.Range(0, pnl.Length - 249).Select(first => pnl[first..(first + 250)].Order().ToArray());
        var stressed = Math.Sqrt(10) * windows.Max(sorted => (-0.49 * sorted[1]) - (0.51 * sorted[2]));
        var mean = Math.Sqrt(10) * backtest.Daily.TakeLast(59).Select(day => day.Var).Append(latest).Average();
        Assert.Equal(backtest.Breaches, capital.Breaches);
        double[] window = [.. pnl.Where((_, t) => history.Dates[t] >= capital.StressedFrom && history.Dates[t] <= capital.StressedTo).Order()];
        Assert.Equal(250, window.Length);
        Close.Relative(stressed, Math.Sqrt(10) * ((-0.49 * window[1]) - (0.51 * window[2])), 1e-9);
        Close.Relative(stressed, capital.StressedVar, 1e-9);
        Close.Relative(Math.Max(Math.Sqrt(10) * latest, capital.Multiplier * mean) + (capital.Multiplier * stressed) + 1000, capital.Charge, 1e-9);
        Close.Relative((await Top(book, new() { Confidence = new(0.975), Horizon = 10 })).Es.Value, capital.Es, 1e-12);
    }

    [Fact]
    public async Task Explain_goes_from_one_run_to_the_other_and_puts_each_change_in_its_place()
    {
        var (book, since) = (await Load(Simulated.Firm), new DateOnly(2024, 11, 29));
        await TestGrid.Client.ChangeAsync(book, new() { Trades = [new("Europe", "ALDER", -40_000)] });
        var (then, now) = (await Top(book, new() { AsOf = since, Version = 1 }), await Top(book));

        var both = await TestGrid.Client.ExplainAsync(book, new() { Since = since, SinceVersion = 1 });
        Assert.Equal((then.Var, now.Var), (both.Portfolios[0].Before, both.Portfolios[0].After));
        Assert.All(both.Portfolios, change => Close.Absolute(change.Change, change.Trades + change.MarketLevels + change.Volatility, 1e-12 * change.After));
        Assert.True(both.Portfolios.Single(change => change.Id == "Europe") is { Trades: < 0, MarketLevels: not 0, Volatility: not 0 });
        Assert.Equal(0, both.Portfolios.Single(change => change.Id == "Japan").Trades);
        Assert.All((await TestGrid.Client.ExplainAsync(book, new() { Since = since })).Portfolios, change => Assert.Equal(0, change.Trades));
        var sameDay = await TestGrid.Client.ExplainAsync(book, new() { SinceVersion = 1 });
        Assert.All(sameDay.Portfolios, change => Assert.Equal((0, 0), (change.MarketLevels, change.Volatility)));
    }

    [Fact]
    public async Task A_price_that_doubles_doubles_VaR_through_market_levels()
    {
        var book = await Load(Simulated.Book(Simulated.Prices("S", [.. Simulated.Pnl(1, 1100).Select(x => x / 100), 1])));
        var change = (await TestGrid.Client.ExplainAsync(book, new() { Since = Simulated.Weekdays(1101)[^1] })).Portfolios[0];
        Close.Relative(change.Before, change.MarketLevels, 1e-12);
    }

    [Fact]
    public async Task A_replay_uses_no_later_data_and_charges_for_what_it_trades()
    {
        var request = new ReplayRequest { Portfolio = "Europe", From = new(2024, 12, 2), Limit = 300_000, With = ["EUROPE50"], Cost = 2 };
        var (whole, cut) = (Simulated.Firm, new DateOnly(2024, 12, 16));
        var early = whole with { Market = [.. whole.Market.Select(series => series with { Dates = series.Dates[..^11], Values = series.Values[..^11] })] };
        var (replay, shorter) = (await TestGrid.Client.ReplayAsync(await Demo, request), await TestGrid.Client.ReplayAsync(await Load(early), request));
        Assert.Equal(cut, shorter.To);
        static (double, double, double) Figures(ReplayDay day) => (day.Var, day.HedgedPnl, day.Notional);
        Assert.Equal(shorter.Daily.Select(Figures), replay.Daily.Take(shorter.Days).Select(Figures));

        var (sizes, index) = (replay.Daily.Select(day => day.Notional).ToList(), whole.Market.Single(series => series.Id == "EUROPE50").Values.ToArray());
        Close.Relative(2e-4 * sizes.Zip(sizes.Prepend(0), (today, yesterday) => Math.Abs(today - yesterday)).Sum(), replay.Hedged.Cost, 1e-12);
        Close.Relative(replay.Daily[^1].Pnl - (sizes[^1] * ((index[^1] / index[^2]) - 1)) - replay.Daily[^1].Cost, replay.Daily[^1].HedgedPnl, 1e-9);
        Assert.True(sizes[^1] > 0);
    }

    [Fact]
    public async Task A_replay_carries_bonds_over_coupons_and_lets_them_mature()
    {
        var bond = new Bond { Id = "SHORT", Currency = Simulated.Usd, Coupon = 5, Frequency = 12, Maturity = new(2024, 12, 13), Price = 99.9 };
        var book = await Load(Simulated.Firm with { Instruments = [bond], Portfolios = [new("Fund", null, 1e9, [new("SHORT", 1e6)])] });
        var replay = await TestGrid.Client.ReplayAsync(book, new() { From = new(2024, 11, 1) });
        Assert.All(replay.Daily, day => Assert.Equal(day.Evening < bond.Maturity, day.Var > 0));
        Assert.Contains("matured on 2024-12-13", (await Assert.ThrowsAsync<InputException>(() => Top(book))).Message);
    }

    [Fact]
    public async Task A_backtest_can_be_cancelled_and_reports_how_often_each_candidate_was_chosen()
    {
        var book = await Demo;
        var run = await TestGrid.Client.StartAsync(book, new BacktestRequest { Model = "commit", AllPortfolios = true });
        await TestGrid.Client.CancelAsync(book, run.Id);
        await Assert.ThrowsAsync<OperationCanceledException>(() => TestGrid.Client.WaitAsync(book, run.Id));

        var result = (await TestGrid.Client.BacktestAsync(book, new() { Model = "commit:candidates=qr+hs" })).Results[0];
        Assert.Equal(["hs", "qr"], result.Choices.Keys.Order());
        Assert.Equal(result.Observations, result.Choices.Values.Sum());
    }

    private static StressScenario Shock(string factor, double size) => new(factor) { Shocks = new Dictionary<string, double> { [factor] = size } };
}
