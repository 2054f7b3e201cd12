using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;

namespace RiskGrid.Cli.Tests;

/// <summary>Benchmarks, funds' tests and FRTB on books.</summary>
public class RuleTests
{
    [Theory]
    [InlineData("ucits")]
    [InlineData("18f-4")]
    public async Task Three_times_the_benchmark_fails_and_the_benchmark_itself_passes(string rule)
    {
        using var book = Funds();
        var line = $"fund {book.Path} --rule {rule}";
        var funds = ById((await Riskgrid.Run($"{line} --format json --report {book["board.html"]}")).Json);
        Close.Relative(3, (double)funds["Geared"]["ratio"], 1e-9);
        Close.Relative(1, (double)funds["Tracker"]["ratio"], 1e-9);
        Assert.Equal((false, true), ((bool)funds["Geared"]["compliant"], (bool)funds["Tracker"]["compliant"]));
        Close.Relative((double)funds["Plain"]["var"] / 5e6, (double)funds["Plain"]["shareOfNav"], 1e-12);
        Close.Relative(1e6 - (double)funds["Plain"]["var"], (double)funds["Plain"]["headroom"], 1e-12);
        Assert.Contains("Geared fails: its VaR is 3.00 times that of AMERICA500", await File.ReadAllTextAsync(book["board.html"]));
        Assert.Equal(3, (await Riskgrid.Run($"{line} --fail-on-limit")).Code);
        Assert.Matches(@"Geared .* no\b", (await Riskgrid.Run(line)).Output);

        var run = ById((await Riskgrid.Run($"run {book.Path} --horizon 20 --format json")).Json);
        Close.Relative((double)run["Plain"]["var"], (double)funds["Plain"]["var"], 1e-12);
        var price = (await Riskgrid.Prices(book.Path))["AMERICA500"]["value"];
        Close.Relative(10 * 50 * (double)price / 5e6, (double)funds["Plain"]["leverage"], 1e-12);
        var days = (await Riskgrid.Run($"backtest {book.Path} --portfolio Plain --table daily --format csv")).Output.Trim()
            .Split('\n').Select(row => row.Split(','));
        var breaches = days.TakeLast(250).Where(day => Number(day[3]) < -Number(day[4])).Select(day => day[0]);
        Assert.Equal(breaches, funds["Plain"]["breachDates"].AsArray().Select(date => (string)date));
    }

    [Fact]
    public async Task Each_rule_asks_for_its_history()
    {
        using var book = Funds();
        Assert.Equal(0, (await Riskgrid.Run($"fund {book.Path} --model hs")).Code);
        Assert.Contains("18f-4 asks for 756 days", (await Riskgrid.Run($"fund {book.Path} --model hs --rule 18f-4")).Errors);
    }

    [Fact]
    public async Task Active_risk_is_that_of_the_portfolio_less_its_benchmark()
    {
        using var book = Funds();
        var run = ById((await Riskgrid.Run($"run {book.Path} --format json")).Json);
        Close.Absolute(0, (double)run["Tracker"]["active"]["trackingError"], 1e-12);
        Close.Absolute(0, (double)run["Tracker"]["active"]["var"], 1e-6);
        Close.Relative(3, (double)run["Geared"]["active"]["beta"], 1e-12);
        Close.Relative(2 * (double)run["Tracker"]["var"], (double)run["Geared"]["active"]["var"], 1e-9);

        var active = run["Picker"]["active"];
        Close.Relative((double)run["Gap"]["var"], (double)active["var"], 1e-9);
        Close.Relative((double)active["var"], active["positions"].AsArray().Sum(position => (double)position["componentVar"]), 1e-9);
        Close.Relative((double)active["es"], active["positions"].AsArray().Sum(position => (double)position["componentEs"]), 1e-9);
        var days = (await Riskgrid.Run($"backtest {book.Path} --portfolio Gap --table daily --format csv")).Output.Trim().Split('\n').TakeLast(262);
        Close.Relative(days.Select(day => Number(day.Split(',')[3])).StandardDeviation() * Math.Sqrt(261) / 2e6, (double)active["trackingError"], 0.005);
    }

    [Fact]
    public async Task Active_risk_has_limits_what_ifs_and_hedges()
    {
        using var book = Funds(""", "limits": [{ "portfolio": "Geared", "measure": "active-var", "amount": 10000 }]""");
        var before = ById((await Riskgrid.Run($"run {book.Path} --format json")).Json)["Geared"];
        Assert.Equal("over", (string)before["limits"][0]["state"]);
        var line = $"{book.Path} --portfolio Geared --active --format json";
        var whatIf = (await Riskgrid.Run($"whatif {line} --exposure AMERICA500=-1m")).Json["portfolios"][0];
        Close.Relative((double)before["active"]["var"], (double)whatIf["before"]["var"], 1e-9);
        Close.Relative((double)before["active"]["var"] / 2, (double)whatIf["after"]["var"], 1e-9);
        Close.Relative((double)whatIf["after"]["var"], (double)whatIf["limits"][0]["value"], 1e-9);
        var hedge = (await Riskgrid.Run($"hedge {line}")).Json;
        Close.Relative(-2e6 * (1 - (10_000 / (double)before["active"]["var"])), (double)hedge["trades"][0]["amount"], 1e-4);
        Assert.Contains("has no benchmark", (await Riskgrid.Run($"hedge {book.Path} --portfolio Plain --active --limit 1")).Errors);
    }

    [Fact]
    public async Task A_books_sensitivities_read_back_give_the_same_capital_and_agree_with_shocks()
    {
        using var folder = new TempFolder();
        var capitals = ById((await Riskgrid.Run("frtb DEMO --format json")).Json);
        var text = (await Riskgrid.Run("frtb DEMO --table sensitivities --format csv")).Output;
        var read = (await Riskgrid.Run($"frtb --sensitivities {folder.Write("all.csv", text)} --currency EUR --format json")).Json;
        Close.Relative((double)capitals["Firm"]["total"], (double)read["combined"]["total"], 1e-12);
        foreach (var (id, capital) in ById(read).Where(pair => !capitals.Values.Any(other => (string)other["parent"] == pair.Key)))
            Close.Relative((double)capitals[id]["total"], (double)capital["total"], 1e-12);
        Close.Relative((double)capitals["Firm"]["total"], capitals["Firm"]["positions"].AsArray().Sum(position => (double)position["capital"]), 1e-12);

        var rows = text.Trim().Split('\n').Select(row => row.TrimEnd().Split(',')).ToList();
        double Sum(string riskClass, string measure, int column, string key, int figure = 9) =>
            rows.Where(row => row[2] == riskClass && row[3] == measure && row[column] == key).Sum(row => Number(row[figure]));
        async Task<double> Shock(string shock, string portfolio = "Firm") =>
            (double)(await Riskgrid.Run($"stress DEMO --portfolio {portfolio} --shock {shock} --format json")).Json["scenarios"][0]["portfolios"][0]["pnl"];

        // Bumping all vertices at once adds a little convexity to bumping each.
        Close.Relative(await Shock("RATE:USD=1bp") * 1e4, Sum("rates", "delta", 4, "USD"), 1e-3);
        Close.Relative(await Shock("FX:USD=1%") * 100, Sum("fx", "delta", 4, "USD"), 1e-9);
        Close.Relative(await Shock("AMERICA500=1%") * 100, Sum("equity", "delta", 5, "AMERICA500"), 1e-9);
        Close.Relative(await Shock("VOL:AMERICAVOL=0.001%") * 1e5, Sum("equity", "vega", 5, "AMERICA500"), 1e-4);
        Close.Relative((0.25 * Sum("equity", "delta", 5, "AMERICA500")) - await Shock("AMERICA500=25%"), Sum("equity", "curvature", 5, "AMERICA500", 10), 1e-9);
    }

    [Fact]
    public async Task Buckets_come_from_columns_and_whatever_lacks_one_is_listed()
    {
        using var book = Funds();
        book.Write("instruments.csv", """
            id,type,currency,sector,region,size,rating,seniority,coupon,maturity,frequency
            ASPEN,equity,USD,Technology,United States,large,AA
            CEDAR,equity,USD
            BANK,bond,USD,Financials,,,BB+,senior,5,2029-12-31,2
            """);
        book.Write("positions.csv", "portfolio,instrument,value\nKnown,ASPEN,1000\nUnknown,CEDAR,1000\nBond,BANK,1000");
        File.Delete(book["portfolios.csv"]);
        var frtb = (await Riskgrid.Run($"frtb {book.Path} --format json")).Json;
        var capitals = ById(frtb);
        Assert.Equal([500, 20, 700, 150], new[] { "Known", "Unknown" }.SelectMany(
            id => new[] { "sensitivitiesCharge", "defaultCharge" }.Select(field => Math.Round((double)capitals[id][field], 6))));
        Assert.Equal("11", (string)capitals["Bond"]["classes"][1]["buckets"][0]["bucket"]);
        var price = (double)(await Riskgrid.Prices(book.Path))["BANK"]["value"];
        Close.Relative(0.15 * 1000 * (price - 25) / price, (double)capitals["Bond"]["defaultCharge"], 1e-9);
        Assert.Equal(["CEDAR", "CEDAR"], frtb["assumptions"].AsArray().Select(assumption => (string)assumption["instrument"]));
    }

    [Fact]
    public async Task A_future_on_a_bond_has_its_bonds_jump_to_default()
    {
        using var book = Funds();
        book.Write("instruments.csv", """
            id,type,currency,coupon,maturity,frequency,price,underlying,multiplier
            BANK,bond,USD,5,2029-12-31,2,70,,
            FUTURE,future,USD,,,,,BANK,100000
            """);
        book.Write("positions.csv", "portfolio,instrument,quantity\nBond,BANK,100000\nFuture,FUTURE,1");
        File.Delete(book["portfolios.csv"]);
        var capitals = ById((await Riskgrid.Run($"frtb {book.Path} --format json")).Json);
        Close.Relative((double)capitals["Bond"]["defaultCharge"], (double)capitals["Future"]["defaultCharge"], 1e-12);
    }

    [Fact]
    public async Task Stressed_ES_grows_with_the_liquidity_horizon_and_a_mapping_shows_in_the_attribution_test()
    {
        using var book = Funds();
        book.Write("instruments.csv", "id,type,currency,series,index,frtbBucket\nLARGE,equity,USD,ASPEN,AMERICA500,5\nSMALL,equity,USD,CEDAR,AMERICA500,10");
        book.Write("positions.csv", "portfolio,instrument,value\nLarge,LARGE,1000000\nSmall,SMALL,1000000\nPair,LARGE,1000000\nPair,SMALL,-1000000");
        File.Delete(book["portfolios.csv"]);
        var line = $"frtb {book.Path} --internal-models --format json";
        var frtb = (await Riskgrid.Run(line)).Json;
        var desks = ById(frtb, "desks");
        async Task<Dictionary<string, JsonNode>> TenDays(string more) =>
            ById((await Riskgrid.Run($"run {book.Path} --model hs:horizon=overlap,window=250 --horizon 10 --confidence 97.5% --format json {more}")).Json);
        var now = await TenDays("");
        Close.Relative((double)now["Large"]["es"], (double)desks["Large"]["es"], 1e-9);
        Close.Relative(Math.Sqrt(2) * (double)now["Small"]["es"], (double)desks["Small"]["es"], 1e-9);
        Close.Relative((double)(await TenDays($"--as-of {desks["Large"]["stressedTo"]}"))["Large"]["es"], (double)desks["Large"]["stressedEs"], 1e-9);
        Assert.True((double)desks["Large"]["stressedEs"] > (double)desks["Large"]["es"]);
        Assert.Equal((double)desks["Large"]["stressedEs"], (double)desks["Large"]["charge"]);
        Assert.InRange((int)desks["Large"]["breaches975"], (int)desks["Large"]["breaches99"] + 1, 30);

        Assert.Equal("green", (string)ById(frtb, "attribution")["Pair"]["zone"]);
        Assert.Equal("red", (string)ById((await Riskgrid.Run($"{line} --mapping index")).Json, "attribution")["Pair"]["zone"]);
    }

    private static Dictionary<string, JsonNode> ById(JsonNode result, string list = "portfolios") =>
        result[list].AsArray().ToDictionary(row => (string)row["id"]);

    private static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    private static TempFolder Funds(string settings = "")
    {
        var book = new TempFolder();
        book.Write("book.json", $$"""{ "baseCurrency": "USD", "market": "{{Riskgrid.Demo}}/market"{{settings}} }""");
        book.Write("instruments.csv", "id,type,currency,underlying,multiplier\nAMERICA500,equity,USD\nASPEN,equity,USD\nFUT,future,USD,AMERICA500,50");
        book.Write("portfolios.csv", "portfolio,nav,benchmark\nTracker,,AMERICA500\nGeared,1000000,AMERICA500\nPicker,,Tracker\nPlain,5000000,\nGap,,");
        book.Write("positions.csv", "portfolio,instrument,quantity,value\nTracker,AMERICA500,,1000000\nGeared,AMERICA500,,3000000\nPicker,ASPEN,,2000000\n"
            + "Plain,ASPEN,,1000000\nPlain,FUT,-10,\nGap,ASPEN,,2000000\nGap,AMERICA500,,-2000000");
        return book;
    }
}
