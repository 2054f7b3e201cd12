using System.IO.Compression;
using Microsoft.Playwright;
using RiskGrid.Formats.Demo;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Requests;
using RiskGrid.Formats.Tables;
using RiskGrid.Silo.Security;
using static Microsoft.Playwright.Assertions;

namespace RiskGrid.Silo.Tests;

public class DashboardTests
{
    [Fact]
    public async Task From_upload_to_run_drill_down_what_if_hedge_backtest_and_replay_the_figures_are_the_APIs()
    {
        using var files = new TempFolder();
        DemoBook.Write(files["firm"]);
        ZipFile.CreateFromDirectory(files["firm"], files["firm.zip"]);
        await using var server = await TestServer.Start();
        await using var browser = await Browser.Open(server.App.Urls.First());
        var (page, api) = (browser.Page, server.Client);

        await page.Locator("input[type=file]").First.SetInputFilesAsync(files["firm.zip"]);
        await browser.Press("Publish and run");
        await Expect(page.Locator("tr.alert")).ToContainTextAsync("Europe");
        var first = await api.RunAsync("firm");
        await Expect(page.Locator("tbody tr").First).ToContainTextAsync(
            $"{first.Portfolios[0].Value:N0}{first.Portfolios[0].Var:N0}{first.Portfolios[0].Es:N0}");

        await api.ChangeAsync("firm", new() { Trades = [new("Europe", "BIRCH", 10_000)] });
        await browser.Press("Run");
        await Expect(page.Locator("select").Last).ToContainTextAsync("version 2");
        var europe = (await api.RunAsync("firm", new() { By = ["sector"], Attribution = Attribution.Smooth })).Portfolios[2];
        await Expect(page.Locator("tr.alert", new() { HasText = "Europe" })).ToContainTextAsync($"{europe.Var:N0}");

        await browser.Follow("Europe");
        await browser.Press("Sector");
        await Expect(browser.Card("What drives the VaR").Locator("tbody tr").First).ToContainTextAsync(
            $"{europe.Groups[0].Name} ›{europe.Groups[0].ComponentVar:N0}");
        await page.ReloadAsync();
        await browser.Press("Financials ›");
        await Expect(browser.Card("What drives the VaR")).ToContainTextAsync(
            $"BIRCH{europe.Positions.Single(position => position.Instrument == "BIRCH").ComponentVar:N0}");
        await Expect(browser.Card("Daily P&L")).ToContainTextAsync($"{(await api.RunAsync("firm")).Portfolios[2].QuantileDays[0].Date:O}");
        await Expect(browser.Card("Stress")).ToContainTextAsync($"March 2020{(await api.StressAsync("firm")).Scenarios[4].Portfolios[2].Pnl:N0}");
        await Expect(page.Locator(".chart svg")).ToHaveCountAsync(3);

        await browser.Follow("What-if and hedge");
        await page.GetByLabel("Instrument or factor").FillAsync("ALDER");
        await page.GetByLabel("Amount").FillAsync("-20,000");
        var sale = new Dictionary<string, double> { ["ALDER"] = -20_000 };
        foreach (var change in (await api.WhatIfAsync("firm", new() { Portfolio = "Europe", Trades = sale })).Portfolios)
            await Expect(browser.Card("What if")).ToContainTextAsync($"{change.Id}{change.Before.Var:N0}{change.After.Var:N0}");

        await browser.Press("Find the hedge");
        var hedge = await api.HedgeAsync("firm", new() { Portfolio = "Europe", Margin = 0.05, Round = true });
        await Expect(browser.Card("Hedge")).ToContainTextAsync(
            $"A gross notional of {hedge.GrossNotional:N0} brings VaR from {hedge.Before.Var:N0} to {hedge.After.Var:N0}");
        await Expect(browser.Card("Hedge").Locator(".chart svg")).ToContainTextAsync("Limit");
        await (await page.RunAndWaitForDownloadAsync(() => browser.Press("Export the trades"))).SaveAsAsync(files["hedge.csv"]);
        Assert.Equal(hedge.Trades[0].Amount, TradeFile.Read(SourceFile.OnDisk(files["hedge.csv"]), new()).Exposures["EUROPE50"]);
        await browser.Press("Try it as a what-if");
        await Expect(browser.Card("What if").Locator("tbody tr").First).ToContainTextAsync($"{hedge.After.Es:N0}{hedge.Limit:N0}✓ Within");

        await browser.Follow("Backtest");
        await page.GetByLabel("Models").FillAsync("qr normal");
        await browser.Press("Backtest");
        var backtest = await api.BacktestAsync("firm", new() { Portfolio = "Europe", Models = ["qr", "normal"] });
        await Expect(browser.Card("The ranking")).ToContainTextAsync(backtest.Selections[0].Reason);
        await Expect(browser.Card("The ranking")).ToContainTextAsync($"2{backtest.Results[1].Model}{backtest.Results[1].Breaches}");
        await Expect(page.Locator(".years li")).ToHaveCountAsync(backtest.Results[0].Years.Count);

        await browser.Follow("Replay");
        await page.GetByLabel("First evening").FillAsync("2024-11-01");
        await browser.Press("Replay");
        await Expect(page.Locator("tbody")).ToContainTextAsync(
            $"Hedged{(await api.ReplayAsync("firm", new() { Portfolio = "Europe", From = new(2024, 11, 1) })).Hedged.Pnl:N0}");
        await browser.Follow("Cluster");
        await Expect(page.Locator("tbody")).ToContainTextAsync("127.0.0.1");
    }

    [Fact]
    public async Task Signing_in_faults_by_line_and_names_that_look_like_markup()
    {
        const string name = "<img src=x onerror=alert(1)>/</script>";
        using var files = new TempFolder();
        DemoBook.Write(files["demo"]);
        var key = Access.NewKey();
        await using var server = await TestServer.Start(
            [$"RiskGrid:Security:ApiKeys:ops:Hash={Convert.ToHexString(Access.Hash(key))}", "RiskGrid:Security:ApiKeys:ops:Roles=*:writer"]);
        await using var browser = await Browser.Open(server.App.Urls.First(), width: 390);
        var page = browser.Page;
        await page.GetByLabel("Token").FillAsync("wrong");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("wrong or expired");
        browser.ExpectRefusal(401);
        await page.GetByLabel("Token").FillAsync(key);
        await page.Keyboard.PressAsync("Enter");

        async Task Upload(string instrument)
        {
            var instruments = files.Write("instruments.csv", $"id,type,currency,series,<b>tag\n{name},equity,EUR,ALDER,{name}");
            var positions = files.Write("positions.csv", $"portfolio,instrument,quantity\n{name},{instrument},10");
            await page.Locator("input[type=file]").First.SetInputFilesAsync([positions, instruments, files["demo/market/prices/simulated.csv"]]);
            await page.GetByLabel("Name").FillAsync("odd");
            await browser.Press("Publish and run");
        }

        await Upload("NOPE");
        await Expect(page.GetByRole(AriaRole.Alert).Locator("tbody")).ToContainTextAsync("positions.csv2the market has no prices for 1 holding: NOPE");
        browser.ExpectRefusal(400);
        await Upload(name);
        await browser.Follow(name);
        await browser.Press("<b>tag");
        await Expect(page.Locator("h1")).ToHaveTextAsync(name);
        await Expect(browser.Card("What drives the VaR").Locator("svg")).ToContainTextAsync("<img");
        await Expect(page.Locator("main img, main b")).ToHaveCountAsync(0);
        Assert.False(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth > innerWidth"));

        await browser.Press("Switch between light and dark");
        await page.ReloadAsync();
        await Expect(page.Locator("html")).ToHaveAttributeAsync("data-theme", "dark");
        await browser.Follow("Firm");
        await (await page.RunAndWaitForDownloadAsync(() => browser.Follow("HTML"))).SaveAsAsync(files["report.html"]);
        await browser.Press("Sign out");
        await Expect(page.Locator("h1")).ToHaveTextAsync("Sign in");

        await page.GotoAsync(new Uri(files["report.html"]).AbsoluteUri);
        await Expect(page.Locator("td").First).ToHaveTextAsync(name);
        await Expect(page.Locator(".chart svg")).ToHaveCountAsync(2);
        await Expect(page.Locator("img")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_brokers_export_is_uploaded_with_a_proxy_and_the_page_gives_its_coverage()
    {
        using var files = new TempFolder();
        DemoBook.Write(files["demo"]);
        var export = files.Write("Main account.csv", "Symbol,Quantity,Market Value\nALDER,1000,90000\nPINE,10,10000");
        await using var server = await TestServer.Start();
        await using var browser = await Browser.Open(server.App.Urls.First());
        var page = browser.Page;

        await page.Locator("input[type=file]").First.SetInputFilesAsync([files["demo/market/prices/simulated.csv"], export]);
        await Expect(page.GetByLabel("What Main account.csv holds")).ToHaveValueAsync("holdings");
        await page.GetByLabel("Proxy").FillAsync("EUROPE50");
        await page.GetByLabel("Size by").SelectOptionAsync("value");
        await browser.Press("Publish and run");
        await Expect(page.Locator("main")).ToContainTextAsync("90.0% is on its own prices, 10.0% is proxied (largest: PINE)");
        Assert.Equal(100_000, (await server.Client.RunAsync("Main-account")).Portfolios[0].Value, 1e-6);
    }

    [Fact]
    public async Task Ten_thousand_portfolios_are_searched_and_sorted_without_building_their_rows()
    {
        await using var server = await TestServer.Start();
        await server.Inside.LoadAsync("wide", Simulated.Stocks(1, 1, 30) with
        {
            Settings = new() { BaseCurrency = Simulated.Eur, Model = "normal:vol=sma,window=20" },
            Portfolios =
            [
                new("Firm", null, null, []),
                .. Enumerable.Range(1, 10_000).Select(i => new Portfolio($"P{i}", "Firm", i == 7777 ? 1 : 1e9, [new("S0", i)])),
            ],
        });
        await using var browser = await Browser.Open(server.App.Urls.First());
        var rows = browser.Page.Locator("tbody tr");
        await Expect(browser.Page.Locator(".empty")).ToContainTextAsync("no run yet");
        await browser.Press("Run");
        await Expect(rows.Nth(1)).ToContainTextAsync("P7777");
        await Expect(rows).ToHaveCountAsync(200);
        await browser.Page.GetByLabel("Search").FillAsync("p999");
        await Expect(rows).ToHaveCountAsync(11);
        await browser.Page.GetByRole(AriaRole.Button, new() { Name = "VaR" }).PressAsync("Enter");
        await Expect(rows.First).ToContainTextAsync("P9999");
        await browser.Page.Keyboard.PressAsync("Enter");
        await Expect(rows.First.GetByRole(AriaRole.Link)).ToHaveTextAsync("P999");
    }

    [Fact]
    public async Task Every_report_draws_its_charts_on_its_own_and_opens_as_a_workbook()
    {
        using var files = new TempFolder();
        await using var server = await TestServer.Start();
        await server.Inside.LoadAsync("firm", Simulated.Firm);
        await using var browser = await Browser.Open("about:blank");
        (RiskRequest Request, int Charts)[] reports =
        [
            (new RunRequest(), 6), (new BacktestRequest { Daily = true }, 1),
            (new ReplayRequest { Portfolio = "Europe", From = new(2024, 12, 1) }, 3), (new StressRequest(), 1), (new CapitalRequest(), 1),
        ];
        foreach (var (request, charts) in reports)
        {
            var run = await server.Client.WaitAsync("firm", (await server.Client.StartAsync("firm", request)).Id);
            var address = $"/api/v1/books/firm/runs/{run.Id}/report?format=";
            await browser.Page.GotoAsync(new Uri(files.Write($"{run.Kind}.html", await server.Http.GetByteArrayAsync(address + "html"))).AbsoluteUri);
            await Expect(browser.Page.Locator(".chart svg")).ToHaveCountAsync(charts);
            await Expect(browser.Page.Locator("main")).ToContainTextAsync("Simulated data");
            Assert.True(GridReader.Read(SourceFile.Of("report.xlsx", await server.Http.GetByteArrayAsync(address + "xlsx"))).Count >= 3);
        }
    }
}
