using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using RiskGrid.Formats.Books;

namespace RiskGrid.Grains.Tests;

/// <summary>Versions of a book, and changes to it.</summary>
public class BookTests
{
    [Fact]
    public async Task New_closes_update_the_factor_grains_and_give_the_digits_of_a_rebuild()
    {
        var whole = Simulated.Stocks(1, 3, 1230);
        var book = await Load(
            whole with { Market = [.. whole.Market.Select(series => series with { Dates = series.Dates[..1210], Values = series.Values[..1210] })] });
        await TestGrid.Client.CorrelationsAsync(book);
        var (updated, rebuilt) = (0L, 0L);
        using var listener = Listen("riskgrid.covariance.entries", (count, method) => _ = method == "update" ? updated += count : rebuilt += count);

        // These days cross a cut of old history, at day 1219, where the recursion starts afresh.
        CorrelationResult latest = null;
        for (var day = 1210; day <= 1230; day++)
        {
            await TestGrid.Client.ChangeAsync(book,
                new() { Closes = [new(whole.Market[0].Dates.Span[day], whole.Market.ToDictionary(series => series.Id, series => series.Values.Span[day]))] });
            latest = await TestGrid.Client.CorrelationsAsync(book);
        }

        Assert.Equal((20 * 9, 9), (updated, rebuilt));
        var fresh = await Load(whole);
        Assert.Equal(Digits.Of(await TestGrid.Client.CorrelationsAsync(fresh)), Digits.Of(latest));
        Assert.Equal(Digits.Of(await TestGrid.Client.RunAsync(fresh)), Digits.Of(await TestGrid.Client.RunAsync(book)));
    }

    [Fact]
    public async Task A_correction_restates_the_factor_grains_and_old_versions_keep_their_digits()
    {
        var wrong = Simulated.Stocks(2, 2, 1100);
        var (book, values) = (await Load(wrong), wrong.Market[0].Values.ToArray());
        var before = Digits.Of(await TestGrid.Client.CorrelationsAsync(book));
        await TestGrid.Client.ChangeAsync(
            book, new() { Corrections = [new(wrong.Market[0].Dates.Span[1090], new Dictionary<string, double> { ["s0"] = values[1090] *= 1.03 })] });
        var right = await Load(wrong with { Market = [wrong.Market[0] with { Values = values }, wrong.Market[1]] });
        Assert.Equal(Digits.Of(await TestGrid.Client.CorrelationsAsync(right)), Digits.Of(await TestGrid.Client.CorrelationsAsync(book)));
        Assert.NotEqual(before, Digits.Of(await TestGrid.Client.CorrelationsAsync(book)));
        Assert.Equal(before, Digits.Of(await TestGrid.Client.CorrelationsAsync(book, new() { Version = 1 })));
    }

    [Fact]
    public async Task A_key_repeats_a_load_or_a_run_and_is_refused_for_another()
    {
        var (book, options) = (Guid.NewGuid().ToString("N"), new ChangeOptions { IdempotencyKey = "evening" });
        Assert.Equal(await TestGrid.Client.LoadAsync(book, Simulated.Stocks(1, 2, 1100), options),
            await TestGrid.Client.LoadAsync(book, Simulated.Stocks(1, 2, 1100), options));
        await Assert.ThrowsAsync<InputException>(() => TestGrid.Client.LoadAsync(book, Simulated.Stocks(2, 2, 1100), options));
        Assert.Equal((await TestGrid.Client.StartAsync(book, new RunRequest(), "a")).StartedAt,
            (await TestGrid.Client.StartAsync(book, new RunRequest(), "a")).StartedAt);
        await Assert.ThrowsAsync<InputException>(() => TestGrid.Client.StartAsync(book, new RunRequest { Model = "hs" }, "a"));
        Assert.True((await Top(book)).Var > 0);
    }

    [Fact]
    public async Task A_position_stated_by_value_keeps_its_quantity_through_new_closes()
    {
        var stocks = Simulated.Stocks(4, 1, 1100);
        var (book, last) = (await Load(stocks with { Portfolios = [new("Fund", null, null, [new("S0", 0, 100_000)])] }), stocks.Market[0].Dates.Span[^1]);
        var held = (await Top(book)).Positions[0].Quantity;
        await TestGrid.Client.ChangeAsync(book, new() { Closes = [new(last.AddDays(7), new Dictionary<string, double> { ["S0"] = 1.1 * 100_000 / held })] });
        Assert.Equal(held, (await Top(book)).Positions[0].Quantity);
        await TestGrid.Client.ChangeAsync(book, new() { Trades = [new("Fund", "S0", -held)] });
        Assert.Empty((await Top(book)).Positions);
        var mistyped = new BookChange { Closes = [new(last.AddYears(900), new Dictionary<string, double> { ["S0"] = 1 })] };
        Assert.Contains("in the future", (await Assert.ThrowsAsync<InputException>(() => TestGrid.Client.ChangeAsync(book, mistyped))).Message);
    }

    [Fact]
    public async Task Closes_of_a_par_curve_are_bootstrapped_as_its_file_is()
    {
        using var folder = new TempFolder();
        folder.Write("positions.csv", "instrument,quantity\nT,1000000");
        folder.Write("instruments.csv", "id,type,currency,coupon,maturity,frequency\nT,bond,USD,4,2027-06-15,2");
        var days = Simulated.Weekdays(131);
        Book Read(int count)
        {
            folder.Write("market/curves/treasury.csv",
                $"Date,1 Yr,10 Yr\n{string.Join('\n', days[..count].Select((day, t) => $"{day:O},{3 + (t % 4 / 8.0)},{5 + (t % 3 / 8.0)}"))}");
            return BookFolder.Read(folder.Path).Book;
        }

        var (book, request, yields) =
            (await Load(Read(130)), new RunRequest { Model = "hs:window=100" }, new Dictionary<string, double> { ["RATE:USD:10Y"] = 5.125 });
        Assert.Contains("RATE:USD:1Y is missing",
            (await Assert.ThrowsAsync<InputException>(() => TestGrid.Client.ChangeAsync(book, new() { Closes = [new(days[130], yields)] }))).Message);
        await TestGrid.Client.ChangeAsync(book, new() { Closes = [new(days[130], new Dictionary<string, double>(yields) { ["RATE:USD:1Y"] = 3.25 })] });
        Assert.Equal(Digits.Of(await TestGrid.Client.RunAsync(await Load(Read(131)), request)), Digits.Of(await TestGrid.Client.RunAsync(book, request)));
    }

    [Fact]
    public async Task A_percent_shock_is_refused_for_a_price_that_moves_by_differences()
    {
        var book = await Load(Simulated.Stocks(5, 1, 100) with { Instruments = [new Equity { Id = "S0", Currency = Simulated.Eur, Moves = Moves.Absolute }] });
        var fall = new StressScenario("Fall") { Shocks = new Dictionary<string, double> { ["S0"] = -0.2 } };
        Close.Relative(-200, (await TestGrid.Client.StressAsync(book, new() { Scenarios = [fall] })).Scenarios[0].Portfolios[0].Pnl, 1e-12);
        await Assert.ThrowsAsync<InputException>(() => TestGrid.Client.StressAsync(book, new() { Scenarios = [fall with { InPercent = ["S0"] }] }));
    }

    [Fact]
    public async Task A_change_is_all_or_nothing_safe_to_repeat_and_refused_when_stale()
    {
        var book = await Load(Simulated.Stocks(3, 2, 1100));
        var change = new BookChange { Trades = [new("Fund", "S0", 5)], Limits = new Dictionary<string, double?> { ["Fund"] = 7 } };
        await Assert.ThrowsAsync<InputException>(() => TestGrid.Client.ChangeAsync(book, change with { Trades = [.. change.Trades, new("Fund", "NOPE", 1)] }));
        await Assert.ThrowsAsync<InputException>(
            () => TestGrid.Client.ChangeAsync(book, change with { Limits = new Dictionary<string, double?> { ["Fund"] = -1 } }));
        await Assert.ThrowsAsync<InputException>(
            () => TestGrid.Client.ChangeAsync(book, new() { Closes = [new(new(2019, 1, 2), new Dictionary<string, double> { ["S0"] = 1 })] }));

        var options = new ChangeOptions { IfVersion = 1, IdempotencyKey = "ticket-1" };
        Assert.Equal(await TestGrid.Client.ChangeAsync(book, change, options), await TestGrid.Client.ChangeAsync(book, change, options));
        await Assert.ThrowsAsync<InputException>(() => TestGrid.Client.ChangeAsync(book, new() { Trades = change.Trades }, options));
        Assert.Equal(
            Refusal.Stale, (await Assert.ThrowsAsync<InputException>(() => TestGrid.Client.ChangeAsync(book, change, new() { IfVersion = 1 }))).Reason);
        Assert.True(await Top(book) is { Limit: 7, Positions: [{ Quantity: 1005 }, _] });
        Assert.Equal("Fund traded 5 S0, limit of Fund set to 7", (await TestGrid.Client.ListVersionsAsync(book))[0].Change);
    }

    [Fact]
    public async Task Every_one_of_many_versions_stays_whole()
    {
        var plain = Simulated.Stocks(4, 1, 30);
        var (book, dates) = (await Load(plain), Simulated.Weekdays(1200));
        for (var i = 1; i <= 1100; i++)
            await TestGrid.Client.ChangeAsync(
                book, new() { Trades = [new("Fund", "S0", 1)], Closes = [new(dates[30 + i], new Dictionary<string, double> { ["S0"] = i })] });
        Assert.Equal(Enumerable.Range(1, 1101).Reverse(), (await TestGrid.Client.ListVersionsAsync(book, count: 2000)).Select(version => version.Version));
        foreach (var version in new[] { 2, 49, 50, 500, 501, 1101 })
            Assert.Equal((999.0 + version) * (version - 1), (await Top(book, new() { Version = version, Model = "normal:vol=sma,window=10" })).Value);
    }

    [Fact]
    public async Task Stored_runs_are_backtested_against_what_their_own_positions_made_next()
    {
        var plain = Simulated.Stocks(5, 1, 1100);
        var (book, dates, prices) = (await Load(plain), Simulated.Weekdays(1101), plain.Market[0].Values.ToArray());
        List<DailyForecast> expected = [];
        for (var day = 1095; day <= 1100; day++)
        {
            await TestGrid.Client.RunAsync(book, new() { AsOf = dates[day] });
            await TestGrid.Client.ChangeAsync(book, new() { Trades = [new("Fund", "S0", 100)] });
            var last = await Top(book, new() { AsOf = dates[day] });
            await TestGrid.Client.RunAsync(book, new() { AsOf = dates[day], Model = "hs" });
            if (day < 1100)
                expected.Add(new(dates[day + 1], Math.Round(last.Positions[0].Quantity * (prices[day + 1] - prices[day]), 6), last.Var.Value, last.Es));
        }

        var tested = (await TestGrid.Client.BacktestAsync(book, new() { Stored = true, Daily = true })).Results[0];
        Assert.Equal(expected, tested.Daily.Select(day => day with { Pnl = Math.Round(day.Pnl, 6) }));
    }

    // Other tests use the same silo, and a measurement is reported in the context of the call that caused it.
    private static MeterListener Listen(string name, Action<long, string> heard)
    {
        var (factory, mine) = (TestGrid.Services.GetRequiredService<IMeterFactory>(), Guid.NewGuid());
        RequestContext.Set("test", mine);
        var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, self) =>
        {
            if (instrument.Name == name && instrument.Meter.Scope == factory)
                self.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<long>((_, count, tags, _) =>
        {
            lock (listener)
                heard(mine.Equals(RequestContext.Get("test")) ? count : 0, (string)tags[0].Value);
        });
        listener.Start();
        return listener;
    }
}
