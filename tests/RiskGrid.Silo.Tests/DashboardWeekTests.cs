using System.IO.Compression;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace RiskGrid.Silo.Tests;

public class DashboardWeekTests
{
    [Fact]
    public async Task A_desk_lives_through_a_week_in_the_browser_with_no_reload()
    {
        using var week = new Week();
        ZipFile.CreateFromDirectory(week["firm"], week["firm.zip"]);
        await using var server = await TestServer.Start();
        await using var browser = await Browser.Open(server.App.Urls.First());
        var (page, api) = (browser.Page, server.Client);
        Task Shows(string text) => Expect(page.Locator("main")).ToContainTextAsync(text);
        ILocator Input(string label) => page.GetByLabel(label).First;

        async Task Update(string label, string[] files, string button, string then)
        {
            await browser.Follow("Changes");
            await page.GetByLabel(label).And(page.Locator("input")).SetInputFilesAsync(files);
            await browser.Press("Check the files");
            await browser.Press(button);
            await Expect(browser.Card("Versions")).ToContainTextAsync(then);
        }

        async Task Close(string day)
        {
            await Update("Closes", Directory.GetFiles(week[day], "*", SearchOption.AllDirectories), "Commit", $"values for {day}");
            await browser.Follow("Firm");
            await browser.Press("Make official");
            await Shows($"The official run for {day}");
        }

        await page.Locator("input[type=file]").First.SetInputFilesAsync(week["firm.zip"]);
        await browser.Press("Publish and run");
        await Shows("A trial for 2024-01-26");
        await browser.Follow("Limits");
        await browser.Card("Set a limit").GetByLabel("Portfolio").SelectOptionAsync("US Growth");
        await Input("Amount").FillAsync("150k");
        await Input("Warn at").FillAsync("80");
        await browser.Press("Set the limit");
        await Shows("set to 150000");
        await browser.Follow("Firm");
        await browser.Press("Make official");
        await Shows("BUND-2024 will mature");

        // A doubtful close is shown before it is committed, and a trial leaves the firm's page alone.
        await browser.Follow("Changes");
        await Input("Closes").SetInputFilesAsync(week.OneClose(Week.Days[0], "MSFT", 10));
        await browser.Press("Check the files");
        await Shows("MSFT goes from");
        await Input("Closes").SetInputFilesAsync(week.OneClose(Week.Days[0], "AAPL", 1));
        await Expect(page.GetByRole(AriaRole.Button, new() { Name = "Commit" })).ToHaveCountAsync(0);
        await browser.Press("Check the files");
        await browser.Press("Cancel");
        await Close(Week.Days[0]);
        await api.RunAsync("firm", new() { Confidence = new(0.95) });
        await browser.Follow("Firm");
        var history = (await api.HistoryAsync("firm", new("Firm"))).Days;
        await Shows($"VaR since 2024-01-26{history[1].Var - history[0].Var:+#,0;-#,0}");

        // The breach is acknowledged, hedged and booked, and the next official run closes it.
        await browser.Follow("Limits");
        await page.Locator("tr", new() { HasText = "US Growth" }).GetByRole(AriaRole.Button).ClickAsync();
        await Input("What is being done").FillAsync("Selling Microsoft");
        await browser.Press("Save");
        await Expect(browser.Card("Breaches")).ToContainTextAsync("Selling Microsoft");
        await browser.Follow("Firm");
        await browser.Follow("US Growth");
        await browser.Follow("What-if and hedge");
        await Input("Hedge with").FillAsync("MSFT, AAPL");
        await Input("Margin under it").SelectOptionAsync("20%");
        await browser.Press("Find the hedge");
        await browser.Card("Hedge").GetByRole(AriaRole.Button, new() { Name = "Book" }).ClickAsync();
        await Shows("Booked as version");
        var hedgePage = page.Url;
        await Close(Week.Days[1]);
        await page.GotoAsync(hedgePage);
        await Input("Hedge with").FillAsync("MSFT, AAPL");
        await browser.Press("Find the hedge");
        await Shows("To book a trade, open the portfolio from the latest run");
        await browser.Follow("Firm");
        Assert.Equal(BreachState.Closed, (await api.ListBreachesAsync("firm")).Breaches.Single(breach => breach.Portfolio == "US Growth").State);
        await browser.Follow("US Growth");
        await browser.Follow("History");
        await browser.Press("Explain");
        await Expect(browser.Card("Why did it move?")).ToContainTextAsync((await api.ListTradesAsync("firm"))[0].Instrument);

        await Update("Trades", [week.Write("t.csv", "id,portfolio,instrument,quantity\nT7,Europe,MSFT,10")], "Commit", "Europe traded 10 MSFT");
        foreach (var day in Week.Days[2..])
            await Close(day);
        await browser.Press("Make official");
        await Expect(Input("Reason")).ToBeVisibleAsync();
        await Input("Date").FillAsync(Week.Days[3]);
        await Expect(page.GetByLabel("Reason")).ToHaveCountAsync(0);
        await Input("Date").FillAsync(Week.Days[4]);
        await browser.Press("Make official");
        await Input("Reason").FillAsync("A late trade");
        await browser.Press("Restate");
        await Shows("Restated: A late trade");

        // A small holding's close is missing, and a limit other than VaR's is exceeded.
        var removal = new BookChange { Removals = [new(DateOnly.Parse(Week.Days[4])) { Series = ["KO"] }] };
        await api.ChangeAsync("firm", removal with { RiskLimits = [new("Firm", LimitMeasure.Es) { Amount = 1000 }] });
        await browser.Press("Run");
        await Shows("had no close on the as-of date, and are taken as unchanged: KO");
        await page.GetByRole(AriaRole.Region, new() { Name = "Portfolios" }).GetByRole(AriaRole.Link, new() { Name = "Firm", Exact = true }).ClickAsync();
        await Shows("What drives the VaR");
        await Shows("of its limit on ES");

        await browser.Follow("Stress");
        await Input("Name").FillAsync("Rates up");
        await Input("Shocks").FillAsync("RATE:EUR=100bp, GSPC=-5%");
        await browser.Press("Keep the scenario");
        await Shows("RATE:EUR 100 bp, GSPC -5.0%");
        await browser.Press("Run the scenarios");
        await Expect(browser.Card("P&L with the positions")).ToContainTextAsync($"{(await api.StressAsync("firm")).Scenarios[^1].Portfolios[0].Pnl:N0}");
        await browser.Follow("Funds");
        await Shows("twice that of the fund's benchmark");
        await browser.Press("Work it out");
        await Shows($"{(await api.FundAsync("firm")).Portfolios[0].Headroom:N0}");
        await browser.Follow("FRTB");
        await Shows("standardised approach");
        await browser.Press("Work it out");
        await Shows($"{(await api.FrtbAsync("firm")).Portfolios[0].Total:N0}");
        await browser.Follow("Capital");
        await Shows("The Basel 2.5 charge");
        await browser.Press("Work it out");
        await Shows($"{(await api.CapitalAsync("firm")).Portfolios[0].Charge:N0}");
        await browser.Follow("Schedule");
        await browser.Press("Set the schedule");
        await Shows("waits until 21:00");
        await browser.Press("End it");
        await Shows("There is no schedule");
        await browser.Follow("Changes");
        await Shows("BUND-2024 turned into cash");

        // The page that it leaves has inputs for files too.
        await browser.Follow("Upload");
        await Shows("Upload a book");
        await page.Locator("input[type=file]").First.SetInputFilesAsync(week["firm.zip"]);
        await browser.Press("Publish and run");
        await Shows("Europe traded 10 MSFT");
        Assert.DoesNotContain("loaded", (await api.ListVersionsAsync("firm"))[0].Change);
    }
}
