using System.Globalization;
using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using RiskGrid.Formats.Market;
using RiskGrid.Silo.Hosting;

namespace RiskGrid.Cli.Tests;

/// <summary>Books of options as users write them, and real chains against their exchange's figures.</summary>
public class OptionTests
{
    private const string Terms = "id,type,currency,underlying,right,strike,maturity,multiplier,volatility,volatilitySeries,price,exercise,rate,yield\n";

    private static string Usd => Shared.Path("markets/usd");

    private static string SpxChain => Shared.Path("exports/options/spx_quotedata.csv");

    [Theory]
    [InlineData("SPY231117P00450000")]
    [InlineData("SPY   231117P00450000")]
    [InlineData("-SPY231117P450")]
    [InlineData("SPY 11/17/2023 450.00 P")]
    [InlineData("SPY 17NOV23 450 P")]
    [InlineData("SPY Nov 17 '23 $450 Put")]
    [InlineData("SPY Nov 17, 2023 450 PUT")]
    [InlineData("SPY 11/17/2023 Put $450.00")]
    [InlineData("SPY US 11/17/23 P450 Equity")]
    [InlineData("SPY $450 Put 11/17/2023")]
    [InlineData("PUT (SPY) SPDR S&P 500 ETF NOV 17 23 $450 (100 SHS)")]
    public void Brokers_spellings_give_one_symbol(string text) => Assert.Equal("SPY231117P00450000", OptionSymbol.Parse(text).Id);

    [Theory]
    [InlineData("SPY231317P00450000")]
    [InlineData("US912828YK04")]
    [InlineData("T 4.5 11/15/2033")]
    [InlineData("GLOBAL X NASDAQ 100 COVERED CALL")]
    public void Other_names_are_no_options(string text) => Assert.Null(OptionSymbol.Parse(text));

    [Theory]
    [InlineData("spx", 0.1, 0.005)]
    [InlineData("spy", 0.2, 0.005)]
    public async Task Implied_volatilities_and_deltas_are_near_those_of_Cboe(string name, double volatilityPoints, double delta)
    {
        var chain = Shared.Path($"exports/options/{name}_quotedata.csv");
        var liquid = File.ReadLines(chain).Where(line => line.Split(',').Length == 22).Skip(1).Select(line => line.Split(','))
            .SelectMany(cells => new[] { cells[1..11], cells[12..] })
            .Where(side => Number(side[5]) >= 100 && Math.Abs(Number(side[7])) is >= 0.05 and <= 0.7
            && OptionSymbol.Parse(side[0]).Expiry >= new DateOnly(2023, 9, 21))
            .ToList();
        using var folder = new TempFolder();
        folder.Write("positions.csv", $"instrument,quantity\n{string.Concat(liquid.Select(side => $"{side[0]},1\n"))}");
        folder.Write("market/curves/USD.csv", File.ReadAllText($"{Usd}/curves/USD.csv"));
        folder.Write("market/options/chain.csv", File.ReadAllText(chain));
        var index = File.ReadLines($"{Usd}/prices/funds.csv").Skip(1).Select(line => line.Split(',')).Where(cells => cells[1].Length > 0);
        folder.Write("market/prices/closes.csv",
            $"date,GSPC,SPY\n{string.Concat(index.Select(cells => $"{cells[0]},{cells[1]},{Number(cells[1]) * 450.81 / 4505.1}\n"))}");

        var prices = await Riskgrid.Prices($"{folder.Path} --as-of 2023-09-14");
        double[] volatilities = [.. liquid.Select(side => Math.Abs((double)prices[side[0]]["impliedVolatility"] - (100 * Number(side[6]))))];
        double[] deltas = [.. liquid.Select(side => Math.Abs(((double)prices[side[0]]["delta"] / 100) - Number(side[7])))];
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{liquid.Count} options on {name}. Volatility: {volatilities.Median()}, {volatilities.Percentile(95)}. "
            + $"Delta: {deltas.Median()}, {deltas.Percentile(95)}.");
        Assert.InRange(liquid.Count, 300, 5000);
        Assert.InRange(volatilities.Median(), 0, volatilityPoints);
        Assert.InRange(deltas.Median(), 0, delta);
        Assert.All(liquid, side => Close.Absolute((Number(side[3]) + Number(side[4])) / 2, (double)prices[side[0]]["premium"], 1e-4));
    }

    // The figure is QuantLib's, from tests/quantlib/american.py on each of the 520 days.
    [Fact]
    public async Task American_VaR_is_that_of_QuantLib()
    {
        using var folder = Book(
            "A,option,USD,AAPL,put,200,2025-01-17,100,25,,,american,5,0.5\nB,option,USD,MSFT,call,380,2024-12-20,100,22,,,american,2,6\n"
            + "C,option,USD,XOM,put,110,2024-06-21,100,28,,,american,5,",
            "A,-30\nB,10\nC,25");
        var run = (await Riskgrid.Run($"run {folder.Path} --market {Shared.Path("markets/sp500")} --model hs --format json --strict")).Json;
        Close.Relative(25_483.17, (double)run["portfolios"][0]["var"], 0.002);
        Assert.Contains("volatility risk is not measured", (string)Assert.Single(run["warnings"].AsArray()));
    }

    [Fact]
    public async Task An_option_on_a_future_is_valued_by_Black_76()
    {
        using var folder = Book("O,option,USD,ES,call,5000,2024-06-21,,15,,,,5,\nES,future,USD,GSPC,,,2024-06-21,50,,,,,,", "O,1");
        var price = (await Riskgrid.Prices($"{folder.Path} --market {Usd} --as-of 2024-02-02"))["O"];
        var value = 50 * Math.Exp(-0.05 * 140 / 365) * Call(4958.61, 5000, 0.15 * Math.Sqrt(140 / 365.0));
        Close.Relative(value, (double)price["value"], 1e-10);
        Close.Relative(-value * 140 / 365 / 100, (double)price["rho"], 1e-10);
    }

    [Theory]
    [InlineData("USD")]
    [InlineData("EUR")]
    [InlineData("GBP")]
    public async Task A_call_less_a_put_on_a_currency_pair_has_the_risk_of_a_forward(string baseCurrency)
    {
        using var folder = new TempFolder();
        folder.Write("instruments.csv", "id,type,currency,underlying,right,strike,maturity,volatility,counterCurrency\n"
            + "C,option,USD,EURUSD,call,1.1,2024-08-02,8,\nP,option,USD,EUR/USD,put,1.1,2024-08-02,8,\nF,fx-forward,EUR,,,1.1,2024-08-02,,USD");
        folder.Write("positions.csv", "portfolio,instrument,quantity\nOptions,C,1000000\nOptions,P,-1000000\nForward,F,1000000");
        var line = $"run {folder.Path} --market {Shared.Path("markets/world")} --base-currency {baseCurrency} --as-of 2024-02-02 --model hs --format json";

        // Unless it is repriced, the forward splits its rate risk between vertices in another way.
        foreach (var (revaluation, tolerance) in new[] { ("exact", 1e-7), ("delta", 1e-4), ("delta-gamma", 1e-4) })
        {
            var risks = (await Riskgrid.Run($"{line} --revaluation {revaluation}")).Json["portfolios"].AsArray().ToDictionary(risk => (string)risk["id"]);
            Close.Relative((double)risks["Forward"]["value"], (double)risks["Options"]["value"], 1e-9);
            Close.Relative((double)risks["Forward"]["var"], (double)risks["Options"]["var"], tolerance);
        }
    }

    [Fact]
    public async Task A_price_outside_the_bounds_is_refused_with_them()
    {
        using var folder = Book("O,option,USD,GSPC,put,5200,2024-06-21,100,,,200,american,5,", "O,1");
        var outcome = await Riskgrid.Run($"run {folder.Path} --market {Usd} --as-of 2024-02-02");
        Assert.Equal(2, outcome.Code);
        Assert.Contains("instruments.csv, line 2", outcome.Errors);
        Assert.Contains("bounds: 241.39 to 5200", outcome.Errors);
    }

    [Fact]
    public async Task A_surface_is_read_in_total_variance_and_in_moneyness_and_its_ladder_adds_up_to_vega()
    {
        using var folder = Book("O,option,USD,X,put,95,2024-07-03,1,S,,,,0,\nB,option,USD,X,put,95,2024-07-03,1,50,S,,,0,", "O,1000");
        folder.Write("market/prices/X.csv", "date,X\n2024-01-02,100\n2024-01-03,100");
        folder.Write("market/vols/S.csv", "date,3M,3M 90%,1Y,1Y 90%,2Y\n2024-01-02,20,30,22,26,50\n2024-01-03,20,30,22,26,50");
        var years = 182 / 365.0;
        double Volatility(double near, double far) => Math.Sqrt((((1 - years) * near * near * 0.25) + ((years - 0.25) * far * far)) / 0.75 / years);
        double Put(double spot, double volatility) => Call(spot, 95, volatility / 100 * Math.Sqrt(years)) - spot + 95;
        var prices = await Riskgrid.Prices(folder.Path);
        Close.Relative(Volatility(25, 24), (double)prices["O"]["impliedVolatility"], 1e-12);
        Close.Relative(50, (double)prices["B"]["impliedVolatility"], 1e-12);

        var greeks = (await Riskgrid.Run($"greeks {folder.Path} --spot-shocks -5%,0 --volatility-shocks 0,3 --format json")).Json;
        Assert.Equal(["VOL:S:3M:90", "VOL:S:3M", "VOL:S:1Y:90", "VOL:S:1Y"], greeks["vegaLadder"].AsArray().Select(step => (string)step["id"]));
        Close.Relative((double)greeks["options"]["vega"], greeks["vegaLadder"].AsArray().Sum(step => (double)step["vega"]), 1e-12);
        Assert.Equal(0, (double)greeks["grid"]["pnl"][0][1]);
        Close.Relative(1000 * (Put(95, Volatility(20, 22) + 3) - Put(100, Volatility(25, 24))), (double)greeks["grid"]["pnl"][1][0], 1e-10);

        folder.Write("positions.csv", "instrument,quantity\nB,1000");
        var stress = (await Riskgrid.Run($"stress {folder.Path} --shock VOL:S=10% --format json")).Json;
        Close.Relative(1000 * (Put(100, 55) - Put(100, 50)), (double)stress["scenarios"][0]["portfolios"][0]["pnl"], 1e-10);
    }

    [Fact]
    public async Task A_brokers_file_gives_terms_and_prices_and_says_what_it_leaves_out()
    {
        using var folder = new TempFolder();
        var file = folder.Write("export.csv", """
            Positions as of 2024-02-02
            Symbol,Description,Quantity,Price,Market Value
            AAPL,APPLE INC,100,,
            AAPL,AAPL 06/21/2024 200.00 C,-2,$5.10,"-$1,020.00"
            AAPL1 06/21/2024 200.00 C,,1,$1.00,$100.00
            """);
        var line = $"{file} --market {Shared.Path("markets/sp500")}";
        var run = (await Riskgrid.Run($"run {line} --format json")).Json;
        var option = run["portfolios"][0]["positions"].AsArray().Single(position => (string)position["instrument"] == "AAPL240621C00200000");
        Close.Relative(-1020, (double)option["value"], 1e-8);
        Close.Relative((double)option["greeks"]["theta"], (double)run["portfolios"][0]["options"]["theta"], 1e-12);
        Assert.Contains(run["warnings"].AsArray(), warning => ((string)warning).StartsWith("Left out, as an adjusted option", StringComparison.Ordinal));
        Assert.Contains(run["warnings"].AsArray(), warning => ((string)warning).Contains("interest is taken as zero"));
        Assert.Contains("the market has no volatility \"VIX\"", (await Riskgrid.Run($"run {line} --volatility VIX")).Errors);
    }

    [Fact]
    public async Task A_hedge_cancels_delta_and_vega_in_whole_contracts()
    {
        using var folder = Book("P,option,USD,GSPC,put,4800,2024-06-21,100,SPX,,,,,\nC,option,USD,GSPC,call,5000,2024-04-19,100,SPX,,,,,", "P,-200");
        async Task<JsonNode> Hedge(string terms) => (await Riskgrid.Run($"hedge {folder.Path} --market {Usd} --as-of 2024-02-02 {terms} --format json")).Json;
        var both = await Hedge("--target delta-vega --with C,GSPC");
        var contracts = (double)both["trades"].AsArray().Single(trade => (string)trade["id"] == "C")["amount"];
        var vega = (double)(await Riskgrid.Prices($"{folder.Path} --market {Usd} --as-of 2024-02-02"))["C"]["vega"];
        Assert.Equal(Math.Round(-(double)both["greeksBefore"]["vega"] / vega), contracts);
        Close.Absolute(0, (double)both["greeksAfter"]["delta"], 1e-3);
        Assert.True((double)both["after"]["var"] < (double)both["before"]["var"] / 3);

        var limited = await Hedge("--target vega --with C --limit 50000");
        Assert.True((bool)limited["reached"]);
        Assert.InRange(-(double)limited["greeksAfter"]["vega"], 50_000 - (2 * vega), 50_000);
        Close.Relative(1e6, (double)(await Hedge("--target delta --limit 1000000"))["greeksAfter"]["delta"], 1e-6);
    }

    [Theory]
    [InlineData("2023-10-20", 4224.16)]
    [InlineData("2023-10-21", 4224.16)]
    public async Task With_time_decay_a_replay_ends_at_the_payoff_less_the_premium(string expiry, double settlement)
    {
        using var folder = Book($"P,option,USD,GSPC,put,4400,{expiry},100,15,,,american,5,", "P,1");
        var line = $"replay {folder.Path} --market {Usd} --from 2023-09-14 --to 2023-11-01 --limit 1e9 --model hs --format json";
        var premium = (double)(await Riskgrid.Prices($"{folder.Path} --market {Usd} --as-of 2023-09-14"))["P"]["value"];
        var total = (double)(await Riskgrid.Run($"{line} --time-decay")).Json["unhedged"]["pnl"];
        Close.Absolute((100 * (4400 - settlement)) - premium, total, 1e-4);
        Assert.True((double)(await Riskgrid.Run(line)).Json["unhedged"]["pnl"] > total + 1000);
    }

    [Fact]
    public async Task Time_passes_over_a_horizon_only_where_it_is_not_scaled()
    {
        using var folder = Book("P,option,USD,GSPC,put,5000,2024-02-16,100,15,,,,5,", "P,1");
        var line = $"run {folder.Path} --market {Usd} --as-of 2024-02-02 --horizon 10 --time-decay --format json";
        var risk = (await Riskgrid.Run($"{line} --model hs:horizon=overlap")).Json["portfolios"][0];
        Close.Relative((double)risk["value"], (double)risk["var"], 1e-9);
        Assert.Contains("scales one day", (await Riskgrid.Run(line)).Errors);
    }

    [Fact]
    public async Task A_served_book_takes_new_prices_from_a_chain_and_exports_its_options_whole()
    {
        using var folder = Book(
            "SPX231117P04400000,option,USD,,,,,,,,50,,,\nA,option,USD,HYG,put,65,2024-06-21,100,9,SPX,,american,,4\n"
            + "O,option,USD,ES,call,4500,2024-06-21,,SPX,,,american,,\nES,future,USD,GSPC,,,2024-06-21,50,,,,,,",
            "SPX231117P04400000,-1\nA,50\nO,2");
        await using var server = await GridServer.Start(new(InMemory: true) { Urls = "http://127.0.0.1:0" });
        var remote = $"--server {server.Urls.First()}";
        Assert.Equal(0, (await Riskgrid.Run($"load {folder.Path} --name desk --market {Usd} {remote}")).Code);
        Assert.Equal(0, (await Riskgrid.Run($"update desk --market {SpxChain} {remote}")).Code);
        Close.Relative(43.6, (double)(await Riskgrid.Prices($"desk --as-of 2023-09-14 {remote}"))["SPX231117P04400000"]["premium"], 1e-9);

        Assert.Equal(0, (await Riskgrid.Run($"export desk {folder["copy"]} {remote}")).Code);
        foreach (var verb in new[] { "run", "greeks" })
        {
            var served = (await Riskgrid.Run($"{verb} desk --as-of 2023-10-02 --format csv {remote}")).Output;
            Assert.Contains(',', served);
            Assert.Equal(served, (await Riskgrid.Run($"{verb} {folder["copy"]} --as-of 2023-10-02 --format csv")).Output);
        }
    }

    private static double Call(double forward, double strike, double width)
    {
        var d1 = (Math.Log(forward / strike) / width) + (width / 2);
        return (forward * Normal.CDF(0, 1, d1)) - (strike * Normal.CDF(0, 1, d1 - width));
    }

    private static TempFolder Book(string instruments, string positions)
    {
        var folder = new TempFolder();
        folder.Write("instruments.csv", Terms + instruments);
        folder.Write("positions.csv", $"instrument,quantity\n{positions}");
        return folder;
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
