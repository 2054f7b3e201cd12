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
    [InlineData("OIL=-20%")]
    public async Task One_that_meets_it_says_nothing(string shock) => Assert.DoesNotMatch("stand still|basis point", await Stress(shock));

    [Fact]
    public async Task A_day_without_its_official_run_shows_in_the_backtest_in_explain_and_in_a_late_record()
    {
        using var folder = new TempFolder();
        folder.Write("book/positions.csv", "portfolio,instrument,quantity\nDesk,BIRCH,100");
        await using var server = await GridServer.Start(new(InMemory: true) { Urls = "http://127.0.0.1:0" });
        async Task<string> Told(string line)
        {
            var outcome = await Riskgrid.Run($"{line} --server {server.Urls.First()} --format csv");
            Assert.True(outcome.Code == 0, outcome.Errors);
            return outcome.Errors;
        }

        await Told($"load {folder["book"]} {Market}");
        foreach (var day in new[] { 16, 17, 19 })
            await Told($"run book --official --as-of 2024-12-{day}");
        Assert.Contains("No stored VaR is for 2024-12-18,", await Told("backtest book --stored"));

        await Told($"update book --trades {folder.Write("trades.csv", "date,instrument,quantity\n2024-12-20,BIRCH,-300")}");
        Assert.Contains("2024-12-18 has no official run", await Told("explain book --since 2024-12-18"));
        Assert.DoesNotContain("no official run", await Told("explain book --since 2024-12-19"));
        Assert.Contains("includes 1 trade of a later date", await Told("run book --official --as-of 2024-12-18"));
        Assert.DoesNotContain("later date", await Told("run book --official --as-of 2024-12-18 --book-version 1 --restate Late"));
        await Told("limit book --portfolio Desk --amount 1");
        Assert.Contains("this one opens no breach", await Told("run book --official --as-of 2024-12-13"));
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

        var (undated, dated) = (Book("undated", 95, ""), Book("dated", 99, "2024-12-02"));
        Assert.Contains("BOND has no date, so it is taken as of 2024-12-02", await Warnings($"explain {undated} --since 2024-12-02"));
        Assert.Contains("BOND has no date, so it is taken as of 2024-12-20", await Warnings($"replay {undated} --limit 1m --from 2024-12-20"));
        Assert.DoesNotMatch("has no date|other quotes", await Warnings($"explain {dated} --since 2024-12-02"));
        Assert.Contains("has other quotes or terms for BOND", await Warnings($"explain {undated} --since-book {dated} --since 2024-12-02"));
    }

    [Fact]
    public async Task An_underlying_without_a_type_is_named_where_its_type_decides_a_figure()
    {
        using var folder = new TempFolder();
        const string future = "id,type,currency,underlying,multiplier\nCL,future,USD,OIL,1000";
        folder.Write("instruments.csv", future);
        folder.Write("positions.csv", "portfolio,instrument,quantity\nMacro,CL,100");
        folder.Write("book.json", """{ "limits": [{ "portfolio": "Macro", "measure": "exposure", "subject": "commodity", "amount": 500000 }] }""");
        Assert.Contains("OIL has no type", await Warnings($"run {folder.Path}"));
        Assert.Contains("gives its underlying a type", (await Riskgrid.Run($"frtb {folder.Path} {Market} --format json")).Output);

        folder.Write("instruments.csv", $"{future}\nOIL,commodity,USD,,");
        Assert.Equal(3, (await Riskgrid.Run($"run {folder.Path} {Market} --strict --fail-on-limit")).Code);
    }

    [Theory]
    [InlineData("P,FAR,-10", true)]
    [InlineData("P,FAR,10", false)]
    [InlineData("Q,FAR,-10", false)]
    public async Task A_calendar_spread_on_one_series_is_said_to_be_unmeasured(string far, bool isTold)
    {
        using var folder = new TempFolder();
        folder.Write("instruments.csv", "id,type,currency,underlying,multiplier,maturity\nNEAR,future,USD,OIL,1,2025-03-19\nFAR,future,USD,OIL,1,2026-12-18");
        folder.Write("positions.csv", $"portfolio,instrument,quantity\nP,NEAR,10\n{far}");
        Assert.Equal(isTold, (await Warnings($"run {folder.Path}")).Contains("the risk of their spread is not measured"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_forward_struck_at_the_inverse_of_the_spot_is_doubtful(bool isInverted)
    {
        using var folder = new TempFolder();
        folder.Write("positions.csv", "instrument,quantity\nFORWARD,1000");
        folder.Write("book.json", """{ "baseCurrency": "EUR" }""");
        folder.Write("instruments.csv", "id,type,currency\nFORWARD,cash,USD");
        var spot = (double)(await Riskgrid.Run($"run {folder.Path} {Market} --format json")).Json["portfolios"][0]["value"] / 1000;
        var strike = isInverted ? 1 / spot : spot;
        folder.Write("instruments.csv", $"id,type,currency,counterCurrency,maturity,strike\nFORWARD,fx-forward,USD,EUR,2025-06-30,{strike}");
        Assert.Equal(isInverted, (await Warnings($"run {folder.Path}")).Contains("upside down"));
    }

    [Theory]
    [InlineData(0.002, true)]
    [InlineData(2.3, false)]
    [InlineData(2300, true)]
    public void A_VaR_in_another_unit_than_its_PnL_is_doubtful(double var, bool isTold)
    {
        var days = Enumerable.Range(0, 250).Select(day => new DailyForecast(new DateOnly(2024, 1, 1).AddDays(day), day % 2 == 0 ? 1 : -1, var, null));
        Assert.Equal(isTold, new Validation([.. days]).Run().Warnings.Any(warning => warning.Contains("same unit")));
    }

    [Fact]
    public async Task A_limit_with_an_unknown_field_is_told_the_known_ones()
    {
        using var folder = new TempFolder();
        folder.Write("positions.csv", "portfolio,instrument,quantity\nDesk,BIRCH,100");
        folder.Write("book.json", """{ "limits": [{ "portfolio": "Desk", "measure": "exposure", "of": "equity", "amount": 5 }] }""");
        Assert.Contains("Each item takes portfolio, measure, subject, amount", await Warnings($"run {folder.Path}"));
    }

    [Fact]
    public async Task A_what_if_says_what_a_run_says_of_specific_risk_and_of_a_longer_horizon()
    {
        var run = (await Riskgrid.Run("run DEMO --portfolio Europe --mapping index --format json")).Json["portfolios"][0];
        const string whatIf = "whatif DEMO --portfolio Europe --trade BIRCH=0 --format csv";
        var figures = $"that is {(double)run["specificVar"]:N0}, and the total {(double)run["totalVar"]:N0}";
        Assert.Contains(figures, (await Riskgrid.Run($"{whatIf} --mapping index")).Errors);
        Assert.Contains("Limits are compared with 10-day VaR", (await Riskgrid.Run($"{whatIf} --horizon 10")).Errors);
        Assert.DoesNotMatch("specific|Limits are", (await Riskgrid.Run(whatIf)).Errors);
    }

    [Fact]
    public async Task A_hedge_names_the_limits_that_it_breaks_and_the_greeks_that_it_cannot_move()
    {
        using var folder = new TempFolder();
        folder.Write("positions.csv", "portfolio,instrument,value\nLong,BIRCH,1000000\nShort,BIRCH,-1000000");
        folder.Write("portfolios.csv", "portfolio,parent,limit\nFirm,,1000\nLong,Firm,5000\nShort,Firm,");
        var hedge = $"hedge {folder.Path} {Market} --portfolio Long";
        Assert.Contains("a limit is exceeded by Firm.", (await Riskgrid.Run(hedge)).Output);
        Assert.True((await Riskgrid.Run($"{hedge} --format json")).Json is var json && (bool)json["reached"] && (bool)json["overAnyLimit"]);

        var greeks = await Riskgrid.Run("hedge DEMO --portfolio Options --target delta-vega --with EUROPE-FUTURE --format csv");
        Assert.Contains("No candidate moves with AMERICA500", greeks.Errors);
        Assert.Contains("No candidate has vega", greeks.Errors);
    }

    [Fact]
    public async Task An_option_that_expires_within_the_horizon_keeps_the_risk_of_its_remaining_days()
    {
        using var folder = new TempFolder();
        folder.Write("instruments.csv", """
            id,type,currency,underlying,multiplier,right,strike,maturity,volatility
            PUT,option,EUR,BIRCH,1,put,100,2024-12-20,25
            """);
        folder.Write("positions.csv", "instrument,quantity\nPUT,-1000");
        async Task<double> Var(int days) =>
            (double)(await Riskgrid.Run($"run {folder.Path} {Market} --as-of 2024-12-16 --model mc --horizon {days} --time-decay --format json"))
            .Json["portfolios"][0]["var"];
        Close.Relative(await Var(4), await Var(9), 0.1);
    }

    [Fact]
    public async Task An_option_on_a_cross_rate_has_both_legs_hedged_and_named()
    {
        using var folder = new TempFolder();
        folder.Write("book.json", """{ "baseCurrency": "EUR" }""");
        folder.Write("instruments.csv", """
            id,type,currency,underlying,right,strike,maturity,volatility,rate,yield
            CROSS,option,JPY,USDJPY,call,144,2025-06-20,10,1,4
            """);
        folder.Write("positions.csv", "instrument,quantity\nCROSS,1000000");
        Assert.Contains("also move with FX:JPY", await Warnings($"greeks {folder.Path}"));
        var hedge = (await Riskgrid.Run($"hedge {folder.Path} {Market} --target delta --format json")).Json;
        Assert.Equal(["FX:JPY", "FX:USD"], hedge["trades"].AsArray().Select(trade => (string)trade["id"]).Order());
        Close.Absolute(0, (double)hedge["after"]["var"], 0.01 * (double)hedge["before"]["var"]);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("\nAMERICA500,equity,USD", false)]
    public async Task A_foreign_fund_is_told_when_its_benchmarks_currency_is_assumed(string row, bool isTold)
    {
        using var folder = new TempFolder();
        folder.Write("book.json", """{ "baseCurrency": "EUR" }""");
        folder.Write("instruments.csv", $"id,type,currency\nASPEN,equity,USD{row}");
        folder.Write("positions.csv", "portfolio,instrument,quantity\nFund,ASPEN,100");
        folder.Write("portfolios.csv", "portfolio,benchmark\nFund,AMERICA500");
        foreach (var command in new[] { "run", "fund" })
            Assert.Equal(isTold, (await Warnings($"{command} {folder.Path}")).Contains("AMERICA500 is taken to be in the base currency"));
    }

    [Theory]
    [InlineData("RATE:EUR:3M", true)]
    [InlineData("EUR-2040", false)]
    public async Task A_hedge_many_times_the_size_of_its_portfolio_says_so(string with, bool isTold)
    {
        using var folder = new TempFolder();
        folder.Write("instruments.csv", "id,type,currency,coupon,maturity,frequency\nEUR-2040,bond,EUR,3,2040-02-15,1");
        folder.Write("positions.csv", "instrument,quantity\nEUR-2040,1000000");
        Assert.Equal(isTold, (await Warnings($"hedge {folder.Path} --with {with} --minimise")).Contains("times the portfolio's gross size"));
    }

    [Theory]
    [InlineData("explain DEMO --since 2024-12-20")]
    [InlineData("hedge DEMO --portfolio Europe --target delta --with EUROPE-FUTURE")]
    public async Task What_follows_from_the_request_fails_no_strict_calculation(string line)
    {
        var outcome = await Riskgrid.Run($"{line} --strict --format csv");
        Assert.Equal(0, outcome.Code);
        Assert.Matches("has no date|No candidate", outcome.Errors);
    }

    private static async Task<string> Stress(string shock)
    {
        using var folder = new TempFolder();
        folder.Write("instruments.csv", """
            id,type,currency,proxy,price
            BIRCH,equity,EUR,,
            ALDER,equity,EUR,,
            NEWCO,equity,EUR,EUROPE50,100
            OIL,commodity,EUR,,
            """);
        folder.Write("positions.csv", "instrument,quantity\nBIRCH,100\nALDER,100\nNEWCO,100");
        return await Warnings($"stress {folder.Path} --shock {shock}");
    }

    private static async Task<string> Warnings(string line) => (await Riskgrid.Run($"{line} {Market} --format csv")).Errors;
}
