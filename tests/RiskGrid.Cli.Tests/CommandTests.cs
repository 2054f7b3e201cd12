using System.Text.RegularExpressions;
using ClosedXML.Excel;
using RiskGrid.Silo.Hosting;
using static RiskGrid.Cli.Tests.Riskgrid;

namespace RiskGrid.Cli.Tests;

public class CommandTests
{
    internal static readonly string[] Calculations =
    [
        "run DEMO --by sector --incremental",
        "whatif DEMO --portfolio Europe --trade ALDER=-1000 --exposure EUROPE50=-2e6",
        "hedge DEMO --portfolio Europe",
        "correlations DEMO",
        "backtest DEMO --from 2023-01-01 --model qr --model hs:vol=ewma",
        "replay DEMO --portfolio Europe --from 2024-12-01",
        "stress DEMO",
        "capital DEMO",
        "explain DEMO --since 2024-06-28",
    ];

    [Fact]
    public async Task The_demo_is_labelled_fits_one_screen_and_its_suggested_commands_mend_the_breach()
    {
        using var folder = new TempFolder();
        var demo = await Run($"demo {folder["firm"]}");
        Assert.Equal(0, demo.Code);
        Assert.Matches("(?s)Simulated data.*Europe is over its limit by 140,040.*Driven by .*Portfolio +Value", demo.Output);
        Assert.InRange(demo.Output.Split('\n').Length, 15, 24);
        Assert.DoesNotContain("warning", demo.Errors);

        static string Suggested(Outcome outcome) => Regex.Match(outcome.Output, "riskgrid (.*)").Groups[1].Value;
        Assert.Equal(0, (await Run($"{Suggested(await Run(Suggested(demo)))} --fail-on-limit")).Code);
        Assert.Equal(3, (await Run($"run {folder["firm"]} --fail-on-limit")).Code);

        folder.Write("firm/portfolios.csv", File.ReadAllText(folder["firm/portfolios.csv"]).Replace("420000", "999000"));
        Assert.Contains("No portfolio is over its limit", (await Run($"demo {folder["firm"]}")).Output);
        Assert.Equal(2, (await Run($"demo {folder.Path}")).Code);
        Assert.Equal(14, (await Run($"demo {folder["sized"]} --portfolios 12 --positions 100 --factors 20 --format json")).Json["portfolios"].AsArray().Count);
    }

    [Theory]
    [InlineData("run DEMO --modle qr", "no option \"--modle\". Did you mean \"--model\"?")]
    [InlineData("run --asof DEMO", "Did you mean \"--as-of\"?")]
    [InlineData("rnu DEMO", "no command \"rnu\". Did you mean \"run\"?")]
    [InlineData("run", "--help")]
    [InlineData("run nowhere", "nowhere: there is no such folder")]
    [InlineData("run DEMO --model qr:windw=5 --confidence 99 --format xml", "Did you mean \"window\"?")]
    [InlineData("run DEMO --model qr:windw=5 --confidence 99 --format xml", "0.99 or 99%")]
    [InlineData("run DEMO --as-of 01/02/2024", "can be read in two ways")]
    [InlineData("run DEMO --as-of 2030-01-01", "from 2015-01-01 to 2024-12-31")]
    [InlineData(
        "run DEMO --as-of 2017-12-29",
        "qr needs 1,060 daily changes, and the market has 781 up to 2017-12-29. Add earlier prices, or use a model that fits, such as --model qr:window=521.")]
    [InlineData("run DEMO --model hs --confidence 99.9%", "window=999")]
    [InlineData("run DEMO --portfolio Eruope", "Did you mean \"Europe\"?")]
    [InlineData("run DEMO --by sectr", "Did you mean \"sector\"?")]
    [InlineData("run DEMO --horizon 0", "from 1 to 260")]
    [InlineData("run DEMO --report risk.pdf", "neither .html nor .xlsx")]
    [InlineData("run DEMO --server localhost", "http://localhost")]
    [InlineData("whatif DEMO", "no trade to try")]
    [InlineData("whatif DEMO --trade ALDER", "needs a name and a value")]
    [InlineData("whatif DEMO --trade ALDER=NaN", "not a number")]
    [InlineData("whatif DEMO --trade EUROPE50=1", "--exposure")]
    [InlineData("hedge DEMO --with FX:CHF", "no instrument or factor")]
    [InlineData("hedge DEMO --limit -5", "positive amount")]
    [InlineData("hedge DEMO --with ALDER --bound ALDER=5:10", "include zero")]
    [InlineData("hedge DEMO --with ALDER,BIRCH --cost ALDER=1", "no cost for BIRCH")]
    [InlineData("backtest DEMO --from 2016-01-01", "Start on 2019-01-25 or later")]
    [InlineData("backtest DEMO --from 2024-06-01 --to 2024-01-01", "fewer than two days")]
    [InlineData("stress DEMO --shock EUROPE50=-20", "-20% or -0.2")]
    [InlineData("stress DEMO --from 2020-01-01", "a from date and a later to date")]
    [InlineData("explain DEMO", "nothing to compare with")]
    [InlineData("validate nowhere.csv", "no such file")]
    [InlineData("serve --urls 5170", "not an address")]
    [InlineData("key ops --role firm:admin", "limits or writer")]
    public async Task Bad_input_gets_code_2_and_a_remedy(string line, string message)
    {
        var outcome = await Run(line);
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.Contains(message, outcome.Errors);
        Assert.DoesNotContain("   at ", outcome.Errors);
    }

    [Fact]
    public async Task Every_command_prints_every_format_and_a_server_gives_the_same_digits()
    {
        await using var server = await GridServer.Start(new(InMemory: true) { Urls = "http://127.0.0.1:0" });
        var remote = $"--server {server.Urls.First()}";
        Assert.Contains("version 1", (await Run($"load DEMO --name firm {remote}")).Output);
        foreach (var line in Calculations)
        {
            Assert.Equal(
                (await Run($"{line} --format json")).Json.ToString(), (await Run($"{line.Replace("DEMO", "firm")} --format json {remote}")).Json.ToString());
            foreach (var format in new[] { "table", "csv" })
            {
                var outcome = await Run($"{line.Replace("DEMO", "firm")} --format {format} {remote}");
                Assert.True(outcome is { Code: 0, Output.Length: > 50 } && !outcome.Output.Contains("NaN"), line);
            }
        }

        Assert.Equal((await Run("check DEMO --format csv")).Output, (await Run($"check firm --format csv {remote}")).Output);
        Assert.Equal((await Run("models")).Output, (await Run($"models {remote}")).Output);
        Assert.Equal(2, (await Run($"load DEMO --name firm --if-version 0 {remote}")).Code);
        await server.StopAsync();
        Assert.True(await Run($"run firm {remote}") is { Code: 1 } down && down.Errors.Contains("can't be reached"));
    }

    [Fact]
    public async Task A_hedges_CSV_is_a_trade_list_and_a_backtests_daily_file_validates_alike()
    {
        using var folder = new TempFolder();
        const string hedge = "hedge DEMO --portfolio America --limit 400000 --with AMERICA-FUTURE,FX:USD --cost 1 --target es";
        var trades = folder.Write("trades.csv", (await Run($"{hedge} --format csv")).Output);
        Assert.Equal(
            (await Run($"{hedge} --format json")).Json["portfolios"].ToString(),
            (await Run($"whatif DEMO --trades {trades} --format json")).Json["portfolios"].ToString());

        var backtest = (await Run($"backtest DEMO --daily {folder["daily.csv"]} --format json")).Json;
        Assert.Equal("date,portfolio,model,pnl,var,es", File.ReadLines(folder["daily.csv"]).First());
        Assert.Equal(backtest["results"].ToString(), (await Run($"validate {folder["daily.csv"]} --format json")).Json["results"].ToString());
    }

    [Fact]
    public async Task The_daily_table_has_its_rows_whatever_the_case_of_its_name() =>
        Assert.Contains("\n2024-12-31,", (await Run("backtest DEMO --from 2023-01-01 --table Daily --format csv")).Output);

    [Theory]
    [InlineData("--with FX:USD", 0)]
    [InlineData("--with FX:USD --fail-on-limit", 3)]
    [InlineData("--with EUROPE50 --fail-on-limit", 0)]
    public async Task A_hedge_that_misses_the_limit_gets_code_3_on_request(string options, int code) =>
        Assert.Equal(code, (await Run($"hedge DEMO --portfolio Europe {options}")).Code);

    [Fact]
    public async Task An_explanations_title_gives_both_dates() =>
        Assert.StartsWith("The change in VaR from 2024-06-28 to 2024-12-31 · ", (await Run("explain DEMO --since 2024-06-28")).Output);

    [Fact]
    public async Task A_failed_fit_gets_code_1_and_an_interrupted_backtest_stops()
    {
        var failed = await Run("run DEMO --model cf:vol=none,window=30");
        Assert.Equal(1, failed.Code);
        Assert.Contains("not monotone", failed.Errors);
        Assert.Contains("Treasury", failed.Output);

        using var interrupt = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        Assert.Equal(130, (await Run("backtest DEMO --model commit --all-portfolios", interrupt.Token)).Code);
    }

    [Fact]
    public async Task Names_stay_text_in_the_terminal_in_CSV_and_in_a_workbook_whose_history_gives_the_VaR()
    {
        using var folder = new TempFolder();
        folder.Write("book.json", $$"""{ "baseCurrency": "EUR", "market": "{{Demo.Replace('\\', '/')}}/market" }""");
        folder.Write("positions.csv", "portfolio,instrument,quantity\n=1+2,ALDER,1000\n@[red]x\u001b[2J,BIRCH,-500");
        Assert.Contains("@[red]x [2J", (await Run($"run {folder.Path}")).Output);
        var csv = await Run($"run {folder.Path} --format csv --report {folder["risk.xlsx"]}");
        Assert.Matches("(?m)^'=1\\+2,,60000,", csv.Output);

        using var workbook = new XLWorkbook(folder["risk.xlsx"]);
        var (name, var) = (workbook.Worksheet("portfolios").Cell("A2"), workbook.Worksheet("portfolios").Cell("D2"));
        Assert.Equal(("=1+2", false, "#,##0"), (name.GetText(), name.HasFormula, var.Style.NumberFormat.Format));

        // As the workbook's own instructions say.
        double[] pnl = [.. workbook.Worksheet("pnl").Column(2).CellsUsed().Skip(1).Select(cell => cell.GetDouble())];
        List<double> variances = [pnl[..260].Average(h => h * h)];
        foreach (var h in pnl[260..])
            variances.Add((0.94 * variances[^1]) + (0.06 * h * h));
        var days = pnl[^800..].Zip(variances[^801..], (h, v) => (Z: h / Math.Sqrt(v), Weight: Math.Sqrt(v))).OrderBy(day => day.Z).ToList();
        var running = 0.0;
        Close.Relative(-days.First(day => (running += day.Weight) >= 0.01 * days.Sum(all => all.Weight)).Z * Math.Sqrt(variances[^1]), var.GetDouble(), 1e-9);
    }
}
