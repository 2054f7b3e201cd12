using System.Text.Json.Nodes;
using RiskGrid.Silo.Hosting;

namespace RiskGrid.Cli.Tests;

public class WeekTests
{
    [Fact]
    public async Task A_desk_lives_through_a_week_with_no_reload_and_an_export_gives_the_servers_digits()
    {
        using var week = new Week();
        await using var server = await GridServer.Start(new(InMemory: true) { Urls = "http://127.0.0.1:0" });
        async Task<Outcome> Run(string line, int code = 0)
        {
            var outcome = await Riskgrid.Run($"{line} --server {server.Urls.First()}");
            Assert.True(outcome.Code == code, $"{line} ended with {outcome.Code}: {outcome.Errors}");
            return outcome;
        }

        async Task<JsonNode> Json(string line) => (await Run($"{line} --format json")).Json;
        static JsonNode Named(JsonNode rows, string field, string name) => rows.AsArray().SingleOrDefault(row => (string)row[field] == name);
        async Task<JsonNode> Breach() => Named((await Json("breaches firm"))["breaches"], "portfolio", "Dollar Rates");

        // Friday: the book, its limits and its first figure of record.
        await Run($"load {week["firm"]}");
        await Run($"scenarios firm --add {week.Write("crash.csv", "scenario,factor,shock\nRates up,RATE:EUR,100bp")}");
        await Run("limit firm --portfolio Rates --measure stress --of \"Rates up\" --amount 50m --warning 1%");
        await Run("limit firm --portfolio \"Dollar Rates\" --amount 1k");
        Assert.Contains("BUND-2024 will mature or expire on 2024-01-31", (await Run("run firm --official")).Output);
        Assert.Equal("open", (string)(await Breach())["state"]);

        // Monday: a tenfold price alone is refused, the day's files are not, and a trade is booked once.
        var slip = await Run($"update firm --strict --market {week.OneClose(Week.Days[0], "MSFT", 10)}", 2);
        Assert.Contains("has closes for only 1 of", slip.Errors);
        Assert.Contains("MSFT goes from", slip.Errors);
        var trades = week.Write("trades.csv", "id,date,portfolio,instrument,quantity\nT1,2024-01-29,US Growth,MSFT,9000");
        await Run($"update firm --strict --market {week[Week.Days[0]]} --trades {trades}");
        Assert.Contains("nothing new", (await Run($"update firm --market {week[Week.Days[0]]} --trades {trades}")).Output);
        var monday = await Json("run firm --official");
        Assert.Equal((Week.Days[0], "2024-01-26"), ((string)monday["asOf"], (string)monday["previousAsOf"]));
        Assert.Equal("warning", (string)Named(Named(monday["portfolios"], "id", "Rates")["limits"], "measure", "stress")["state"]);
        Assert.Contains("--restate", (await Run("run firm --official", 2)).Errors);
        Assert.Contains("its own model", (await Run("run firm --official --confidence 95%", 2)).Errors);
        await Run("run firm --confidence 95%");
        var explained = await Json("explain firm --since 2024-01-26");
        Assert.Equal((double)monday["portfolios"][0]["previousVar"], (double)explained["portfolios"][0]["before"], 1e-6);
        Assert.Equal(("MSFT", 9000), ((string)explained["trades"][0]["instrument"], (double)explained["trades"][0]["quantity"]));
        Close.Relative((double)explained["portfolios"][0]["trades"], (double)explained["trades"][0]["effect"], 0.5);
        await Run($"breaches firm --acknowledge {(await Breach())["id"]} --comment \"Selling dollars\"");

        // Tuesday: a mistyped date comes and goes, a wrong close is restated, and a new listing spoils only its own desk.
        Assert.Contains("days after the last close", (await Run($"update firm --market {week.Write("typo/MSFT.csv", "Date,Close\n2024-03-29,408")}")).Errors);
        Assert.Contains("is held again", (await Run("remove firm --date 2024-03-29")).Output);
        await Run($"update firm --market {week[Week.Days[1]]}");
        await Run($"update firm --market {week.OneClose(Week.Days[1], "MSFT", 0.8)}");
        var wrong = (double)(await Json("run firm --official"))["portfolios"][0]["var"];
        await Run($"update firm --market {week.OneClose(Week.Days[1], "MSFT", 1)}");
        Assert.NotEqual(wrong, (double)(await Json("run firm --official --restate \"Wrong close\""))["portfolios"][0]["var"]);
        await Run($"update firm --market {week.Write("new/HistoricalData_NEW.csv", "Date,Close\n2024-01-29,20\n2024-01-30,21")} "
            + $"--instruments {week.Write("new.csv", "id,type,currency\nNEW,equity,USD")} "
            + $"--trades {week.Write("buy.csv", "portfolio,instrument,quantity\nAsia,NEW,100")}");
        var spoilt = JsonNode.Parse((await Run("run firm --format json", 1)).Output)["portfolios"].AsArray();
        Assert.Equal(["Firm", "Equities", "Asia"], spoilt.Where(risk => risk["unmeasured"] is not null).Select(risk => (string)risk["id"]));
        await Run("whatif firm --portfolio Europe --trade MSFT=1k --strict");
        await Run($"update firm --positions {week.Write("flat.csv", "portfolio,instrument,quantity\nAsia,NEW,0\nAsia,MSFT,100")}");
        Assert.Null((await Json("run firm"))["coverage"]["unmeasured"]);
        await Run($"update firm --instruments {week.Write("new.csv", "id,type,currency,index\nNEW,equity,USD,GSPC")}");

        // Wednesday: the bond turns into cash, and a raise for a day closes the breach.
        await Run("limit firm --portfolio \"Dollar Rates\" --raise 5m --until 2024-01-31");
        Assert.Contains("BUND-2024 turned into cash", (await Run($"update firm --market {week[Week.Days[2]]}")).Output);
        var positions = Named((await Json("run firm --official"))["portfolios"], "id", "Euro Rates")["positions"].AsArray();
        Assert.Null(Named(positions, "instrument", "BUND-2024"));
        Assert.Contains(positions, position => (double)position["value"] == 1_020_000);
        var closed = await Breach();
        Assert.Equal(("closed", 3, "Selling dollars"), ((string)closed["state"], (int)closed["days"], (string)closed["acknowledged"]["comment"]));

        // Thursday and Friday: a snapshot, a new desk, and the raise has lapsed.
        await Run($"update firm --market {week[Week.Days[3]]} --portfolios {week.Write("desks.csv", "portfolio,parent,limit\n\"A%2FB, new\",Equities,1e6")} "
            + $"--positions {week.Write("snapshot.csv", "portfolio,instrument,quantity,value\n\"A%2FB, new\",MSFT,,500000")}");
        await Run("run firm --official");
        await Run($"update firm --market {week[Week.Days[4]]}");
        var friday = await Json("run firm --official");
        Assert.Contains(
            (await Json("breaches firm"))["breaches"].AsArray(), one => (string)one["portfolio"] == "Dollar Rates" && (string)one["since"] == Week.Days[3]);
        var history = (await Json("history firm --portfolio Firm"))["days"].AsArray();
        Assert.Equal(["2024-01-26", .. Week.Days], history.Select(day => (string)day["date"]));
        Assert.Equal([Week.Days[1]], history.Where(day => (bool)day["restated"]).Select(day => (string)day["date"]));
        Assert.Equal(5, (int)(await Json("backtest firm --stored"))["results"][0]["observations"]);

        await Run($"export firm {week["exported"]}");
        var exported = (await Riskgrid.Run($"run {week["exported"]} --format json")).Json;
        foreach (var risk in friday["portfolios"].AsArray())
            risk["previousVar"] = null;
        Assert.Equal(friday["portfolios"].ToJsonString(), exported["portfolios"].ToJsonString());

        // A reload says what it supersedes, and can be undone.
        var latest = (int)(await Json("versions firm"))[0]["version"];
        Assert.Contains("US Growth traded 9000 MSFT", (await Run($"load {week["firm"]}")).Errors);
        await Run($"versions firm --restore {latest}");
        Assert.Equal((double)friday["portfolios"][0]["var"], (double)(await Json("run firm"))["portfolios"][0]["var"]);
        await Run("delete firm", 2);
        await Run("archive firm");
        Assert.Contains("archived", (await Run("limit firm --portfolio Asia --amount 1", 2)).Errors);
        await Run("delete firm");
        Assert.Contains("no book", (await Run("history firm", 2)).Errors);
    }

    [Fact]
    public async Task A_mistyped_price_is_refused_under_strict_and_otherwise_leaves_no_figure_looking_whole()
    {
        using var folder = new TempFolder();
        folder.Write("fund/instruments.csv", """
            id,type,currency,underlying,multiplier,right,strike,maturity,volatility
            BIRCH,equity,EUR,,,,,,
            PUT,option,EUR,BIRCH,100,put,30,2025-12-19,25
            """);
        folder.Write("fund/positions.csv", "portfolio,instrument,quantity\nFund,BIRCH,100000\nFund,PUT,-200");
        var slip = folder.Write("prices.csv", "id,price\nPUT,500");
        await using var server = await GridServer.Start(new(InMemory: true) { Urls = "http://127.0.0.1:0" });
        Task<Outcome> Run(string line) => Riskgrid.Run($"{line} --server {server.Urls.First()}");
        await Run($"load {folder["fund"]} --market {Riskgrid.Demo}/market");
        Assert.Equal(0, (await Run("fund fund")).Code);
        Assert.Contains("Runs will leave PUT out", (await Run($"update fund --instruments {slip} --strict")).Errors);
        Assert.Equal(0, (await Run("fund fund")).Code);

        await Run($"update fund --instruments {slip}");
        Assert.Contains("Fund can't be tested: its figures leave out PUT", (await Run($"fund fund --report {folder["board.html"]}")).Output);
        Assert.Contains("The figures are incomplete", File.ReadAllText(folder["board.html"]));
        foreach (var command in new[] { "fund", "stress", "frtb", "capital" })
        {
            var outcome = await Run($"{command} fund");
            Assert.Equal((command, 1), (command, outcome.Code));
            Assert.Contains("incomplete: they leave out PUT", outcome.Errors);
        }
    }

    [Fact]
    public async Task An_export_keeps_every_kind_of_instrument()
    {
        using var folder = new TempFolder();
        await using var server = await GridServer.Start(new(InMemory: true) { Urls = "http://127.0.0.1:0" });
        await Riskgrid.Run($"load DEMO --name firm --server {server.Urls.First()}");
        await Riskgrid.Run($"export firm {folder["out"]} --server {server.Urls.First()}");
        var original = (await Riskgrid.Run("run DEMO --by sector --format json")).Json;
        Assert.Equal(
            original["portfolios"].ToJsonString(), (await Riskgrid.Run($"run {folder["out"]} --by sector --format json")).Json["portfolios"].ToJsonString());
    }
}
