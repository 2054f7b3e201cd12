using RiskGrid.Silo.Hosting;

namespace RiskGrid.Cli.Tests;

/// <summary>Results that leave out something which their reader would take to be in them.</summary>
public class SilentGapTests
{
    private static readonly string Market = $"--market {Riskgrid.Demo}/market";

    [Theory]
    [InlineData("AMERICA500=-20%", "other stocks stand still: BIRCH, ALDER")]
    [InlineData("EUROPE50=-20% --shock ALDER=-5%", "other stocks stand still: BIRCH.")]
    [InlineData("RATE:EUR=0.02", "RATE:EUR moves by 0.02 of a basis point")]
    [InlineData("AMERICAVOL=50%", "Did you mean \"VOL:AMERICAVOL\"?")]
    [InlineData("FX:EUR=-10%", "EUR is the base currency")]
    [InlineData("NEWCO=-50%", "moves with EUROPE50")]
    public async Task A_shock_that_misses_its_aim_says_so(string shock, string told) => Assert.Contains(told, await Stress(shock));

    [Theory]
    [InlineData("BIRCH=-20%")]
    [InlineData("RATE:EUR=2%")]
    [InlineData("EUROPE50=-20% --others conditional")]
    public async Task One_that_meets_it_says_nothing(string shock) => Assert.DoesNotMatch("stand still|basis point", await Stress(shock));

    [Fact]
    public async Task A_day_without_its_official_run_shows_in_the_backtest_in_explain_and_in_a_late_record()
    {
        using var folder = new TempFolder();
        folder.Write("book/positions.csv", "instrument,quantity\nBIRCH,100");
        await using var server = await GridServer.Start(new(InMemory: true) { Urls = "http://127.0.0.1:0" });
        async Task<string> Told(string line) => (await Riskgrid.Run($"{line} --server {server.Urls.First()} --format csv")).Errors;
        await Told($"load {folder["book"]} {Market}");
        foreach (var day in new[] { 16, 17, 19 })
            await Told($"run book --official --as-of 2024-12-{day}");
        Assert.Contains("No stored VaR is for 2024-12-18,", await Told("backtest book --stored"));

        await Told($"update book --trades {folder.Write("trades.csv", "date,instrument,quantity\n2024-12-20,BIRCH,-300")}");
        Assert.Contains("2024-12-18 has no official run", await Told("explain book --since 2024-12-18"));
        Assert.DoesNotContain("no official run", await Told("explain book --since 2024-12-19"));
        Assert.Contains("includes 1 trade of a later date", await Told("run book --official --as-of 2024-12-18"));
        Assert.DoesNotContain("later date", await Told("run book --official --as-of 2024-12-18 --version 1 --restate Late"));
        Assert.DoesNotContain("No stored VaR", await Told("backtest book --stored"));
    }

    [Fact]
    public async Task A_quote_that_is_taken_for_another_day_or_counted_as_a_trade_is_named()
    {
        using var folder = new TempFolder();
        string Book(string name, double price, string date)
        {
            folder.Write($"{name}/instruments.csv", $"id,type,currency,coupon,maturity,frequency,price,priceDate\nBOND,bond,EUR,3,2031-06-15,1,{price},{date}");
            folder.Write($"{name}/positions.csv", "instrument,quantity\nBOND,1000000");
            return folder[name];
        }

        async Task<string> Told(string line) => (await Riskgrid.Run($"{line} {Market} --format csv")).Errors;
        var (undated, dated) = (Book("undated", 95, ""), Book("dated", 99, "2024-12-02"));
        Assert.Contains("BOND has no date, so it is taken as of 2024-12-02", await Told($"explain {undated} --since 2024-12-02"));
        Assert.Contains("BOND has no date, so it is taken as of 2024-12-20", await Told($"replay {undated} --limit 1m --from 2024-12-20"));
        Assert.DoesNotMatch("has no date|other quotes", await Told($"explain {dated} --since 2024-12-02"));
        Assert.Contains("has other quotes or terms for BOND", await Told($"explain {undated} --since-book {dated} --since 2024-12-02"));
    }

    private static async Task<string> Stress(string shock)
    {
        using var folder = new TempFolder();
        folder.Write("instruments.csv", "id,type,currency,proxy,price\nBIRCH,equity,EUR,,\nALDER,equity,EUR,,\nNEWCO,equity,EUR,EUROPE50,100");
        folder.Write("positions.csv", "instrument,quantity\nBIRCH,100\nALDER,100\nNEWCO,100");
        var outcome = await Riskgrid.Run($"stress {folder.Path} {Market} --shock {shock} --format csv");
        return outcome.Errors;
    }
}
