using static RiskGrid.Testing.Simulated;

namespace RiskGrid.Grains.Tests;

/// <summary>What a result says about the data behind it, and the days that it uses.</summary>
public class CoverageTests
{
    private static readonly RunRequest Historical = new() { Model = "hs:window=200" };

    private static readonly Series Index = Prices("IDX", Pnl(1, 300).Select(shock => 0.01 * shock));

    [Fact]
    public async Task Two_kinds_of_slip_in_one_column_each_get_a_warning()
    {
        var book = Book(Index);
        var spot = Index.Values.Span[^1];
        Instrument Call(string id, double price) => new EuropeanOption
        {
            Id = id,
            Currency = Eur,
            Underlying = book.Instruments[0],
            Right = OptionRight.Call,
            Strike = spot,
            Maturity = Index.Dates.Span[^1].AddYears(1),
            Multiplier = 1,
            Rate = 0,
            Volatility = 20,
            Price = price * spot,
        };
        Instrument[] calls = [Call("DEAR", 0.8), Call("DEARER", 0.9), Call("IMPOSSIBLE", 2)];
        book = book with { Instruments = calls, Portfolios = [new("Fund", null, null, [.. calls.Select(call => new Position(call.Id, 1))])] };
        var warnings = (await TestGrid.Client.RunAsync(await Load(book), Historical)).Warnings;
        Assert.Contains(warnings, warning => warning.Contains("\"DEAR\" implies") && warning.Contains(" 1 other instrument likewise."));
        Assert.Contains(warnings, warning => warning.Contains("no-arbitrage bounds"));
    }

    [Fact]
    public async Task Coverage_splits_the_gross_value_and_a_proxy_has_beta_one()
    {
        var last = Index.Values.Span[^1];
        var book = Book(Index);
        book = book with
        {
            Instruments = [.. book.Instruments, new Equity { Id = "NEW", Currency = Eur, Proxy = "IDX", StatedPrice = last }],
            Portfolios = [new("Fund", null, null, [new("IDX", 5), new("NEW", -3)]) { LeftOut = [new("B1", 2 * last, "a bond without terms")] }],
        };
        var run = await TestGrid.Client.RunAsync(await Load(book), Historical);
        Assert.Equal([0.5, 0.3, 0.2], new[] { run.Coverage.Own, run.Coverage.Proxied, run.Coverage.LeftOut }.Select(share => Math.Round(share, 12)));
        Assert.Equal(("NEW", "B1"), (run.Coverage.LargestProxied[0].Name, run.Coverage.LargestLeftOut[0].Name));
        Assert.Equal(2, run.Warnings.Count);
        Close.Relative((await Top(await Load(Book(Index)), Historical)).Var.Value * 2 / 1000, run.Portfolios[0].Var, 1e-12);
    }

    [Fact]
    public async Task A_new_listing_has_its_proxys_returns_times_its_beta_before_its_own()
    {
        var twice = Prices("NEW", Pnl(1, 300).Select(shock => 0.02 * shock));
        var whole = await Top(await Load(Book(twice)), Historical);
        var young = Book(twice with { Dates = twice.Dates[^40..], Values = twice.Values[^40..] });
        young = young with { Market = [.. young.Market, Index] };
        Assert.Contains("--proxy", (await Assert.ThrowsAsync<InputException>(async () => await Top(await Load(young), Historical))).Message);

        var proxied = young with { Instruments = [new Equity { Id = "NEW", Currency = Eur, Proxy = "IDX" }] };
        Close.Relative(whole.Var.Value, (await Top(await Load(proxied), Historical)).Var, 1e-9);
    }

    [Fact]
    public async Task A_series_that_nobody_holds_does_not_move_the_date()
    {
        var alone = await TestGrid.Client.RunAsync(await Load(Book(Index)), Historical);
        var beside = await TestGrid.Client.RunAsync(await Load(Book(Index) with { Market = [Index, Constant(SeriesKind.Price, "LATER", 1, 306)] }), Historical);
        Assert.Equal((alone.AsOf, alone.Portfolios[0].Var), (beside.AsOf, beside.Portfolios[0].Var));
    }

    [Fact]
    public async Task Filled_closes_are_counted_and_a_shared_calendar_has_none()
    {
        int[] kept = [.. Enumerable.Range(0, 301).Where(day => day % 20 != 0)];
        var twin = new Series(
            SeriesKind.Price, "TWIN", kept.Select(day => Index.Dates.Span[day]).ToArray(), kept.Select(day => Index.Values.Span[day]).ToArray());
        var hedged = Book(Index, twin) with { Portfolios = [new("Fund", null, null, [new("IDX", 1), new("TWIN", -1)])] };
        var filled = await TestGrid.Client.RunAsync(await Load(hedged), Historical);
        Assert.Equal((2, 1, 200, 10), (filled.Closes.HeldSeries, filled.Closes.MissingSeries, filled.Closes.WindowDays, filled.Closes.FilledDays));
        Close.Absolute(0.5, filled.Closes.MissingShare, 0.02);
        Assert.Contains(filled.Warnings, warning => warning.Contains("hedged across holidays"));

        var shared = await TestGrid.Client.RunAsync(await Load(hedged with { Settings = hedged.Settings with { Calendar = CalendarDays.Shared } }), Historical);
        Assert.Equal((0, 0), (shared.Closes.FilledDays, shared.Portfolios[0].Var));
    }

    [Fact]
    public async Task A_weekends_fall_is_told_on_weekdays_and_counted_on_all_days()
    {
        var sunday = new DateOnly(2024, 6, 30);
        DateOnly[] days = [.. Enumerable.Range(-399, 400).Select(sunday.AddDays)];
        var book = Book(
            new Series(SeriesKind.Price, "COIN", days, (double[])[.. Prices("COIN", Normal(2, 398).Select(shock => 0.01 * shock)).Values.Span, 75]));
        var weekdays = await TestGrid.Client.RunAsync(await Load(book), Historical);
        Assert.Equal(sunday.AddDays(-2), weekdays.AsOf);
        Assert.Contains(weekdays.Warnings, warning => warning.Contains("closed at 75 on 2024-06-30"));
        Assert.Equal(75_000, (await Top(await Load(book with { Settings = book.Settings with { Calendar = CalendarDays.All } }), Historical)).Value);
    }
}
