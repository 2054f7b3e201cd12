using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Logging;
using RiskGrid.Silo.Security;
using RiskGrid.Silo.Storage;

namespace RiskGrid.Silo.Tests;

public class OfficialRunTests
{
    [Fact]
    public async Task The_schedule_waits_for_closes_and_a_late_run_is_logged_and_notified_until_that_is_accepted()
    {
        ConcurrentQueue<(string Signature, string Body)> received = [];
        var accepts = false;
        var mock = WebApplication.CreateEmptyBuilder(new());
        mock.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var receiver = mock.Build();
        receiver.Run(async context =>
        {
            received.Enqueue((context.Request.Headers["RiskGrid-Signature"], await new StreamReader(context.Request.Body).ReadToEndAsync()));
            context.Response.StatusCode = accepts ? 204 : 503;
        });
        await receiver.StartAsync();

        using var data = new TempFolder();
        var (clock, log, secret) = (new SetClock { Now = new(2025, 1, 2, 18, 30, 0, default) }, new RecordedLog(), Access.NewKey());
        Task<TestServer> Start() => TestServer.Start(
            [
                $"RiskGrid:Data={data.Path}", "RiskGrid:Grid:ReminderPeriod=00:00:01", $"RiskGrid:Grid:Webhooks:desk:Url={receiver.Urls.First()}/hook",
                $"RiskGrid:Grid:Webhooks:desk:Secret={secret}",
            ],
            builder =>
            {
                builder.Logging.ClearProviders().AddProvider(log);
                builder.Services.AddSingleton(services => ActivatorUtilities.CreateInstance<Grains.Hosting.Grid>(services, clock));
            });

        await using (var first = await Start())
        {
            await first.Client.LoadAsync("firm", Simulated.Firm);
            await first.Client.SetScheduleAsync("firm", new(new(18, 0)) { Deadline = new(20, 0) });
            await first.App.Services.GetRequiredService<IGrainFactory>().GetGrain<Grains.IRunLogGrain>("firm").Tend();
            Assert.Empty(await first.Client.ListRunsAsync("firm"));
            Assert.Null((await first.Client.GetOfficialAsync("firm")).Alert);
            clock.Now += TimeSpan.FromHours(2);
            await Eventually.Holds(() => Task.FromResult(!received.IsEmpty), "the late run was notified");
            Assert.True((await first.Client.GetOfficialAsync("firm")).Alert.IsLate);
            Assert.Contains(log.Lines, line => line.Contains("2025-01-02 is late"));
        }

        accepts = true;
        clock.Now += TimeSpan.FromMinutes(5);
        await using var second = await Start();
        var closes = Simulated.Firm.Market.Where(series => series.Kind == SeriesKind.Price).ToDictionary(series => series.Id, series => series.Values.Span[^1]);
        await second.Client.ChangeAsync("firm", new() { Closes = [new(new(2025, 1, 2), closes)] });
        await Eventually.Holds(() => Task.FromResult(received.Any(post => post.Body.Contains("breach.opened"))), "the breach was notified");
        var record = await second.Client.GetOfficialAsync("firm");
        Assert.Equal((new DateOnly(2025, 1, 2), "schedule", null), (Assert.Single(record.Runs).AsOf, record.Runs[0].By, record.Alert));

        var events = received.Select(post => JsonNode.Parse(post.Body)).ToList();
        Assert.Equal(["run.late", "run.completed", "breach.opened"], events.DistinctBy(one => (string)one["id"]).Select(one => (string)one["type"]));
        Assert.InRange(events.Count(one => (string)one["type"] == "run.late"), 2, 10);
        Assert.All(received, post =>
        {
            var time = post.Signature.Split(',')[0][2..];
            var expected = HMACSHA256.HashData(Encoding.UTF8.GetBytes(secret), Encoding.UTF8.GetBytes($"{time}.{post.Body}"));
            Assert.Equal($"t={time},v1={Convert.ToHexStringLower(expected)}", post.Signature);
        });
    }

    [Fact]
    public async Task A_failed_official_run_is_an_alert_and_a_trial_clears_nothing()
    {
        await using var server = await TestServer.Start(["Logging:LogLevel:RiskGrid=None"]);
        await server.Client.LoadAsync("firm", Simulated.Firm);
        await server.Client.RunAsync("firm", new() { Official = true, AsOf = new(2024, 12, 30) });
        await server.Client.ChangeAsync("firm", new() { Closes = [new(new(2025, 1, 31), new Dictionary<string, double> { ["ALDER"] = 60 })] });
        await Assert.ThrowsAsync<InputException>(() => server.Client.RunAsync("firm", new() { Official = true, Strict = true }));
        await server.Client.RunAsync("firm", new() { Confidence = new(0.95) });
        Assert.Contains("2025-01-31 failed", (await server.Client.GetOfficialAsync("firm")).Alert.Message);
        Assert.Equal([false, true, true], (await server.Client.ListRunsAsync("firm")).Select(run => run.Official));
        Assert.Equal(BreachState.Open, Assert.Single((await server.Client.ListBreachesAsync("firm")).Breaches).State);
    }

    [Fact]
    public async Task The_scheduled_runs_of_release_1_0_are_its_official_ones()
    {
        using var data = new TempFolder();
        File.Copy(Path.Combine(Shared.Repository, "tests/RiskGrid.Silo.Tests/Fixtures/format-1-scheduled.db"), data[SqliteStorage.FileName]);
        await using var server = await TestServer.Start([$"RiskGrid:Data={data.Path}", "RiskGrid:Grid:Retention=36500.00:00:00"]);
        var runs = await server.Client.ListRunsAsync("fund");
        Assert.Equal([("local", false), ("schedule", true)], runs.Select(run => (run.StartedBy, run.Official)));
        var stored = ((RunResult)await server.Client.GetResultAsync("fund", runs[1].Id)).Portfolios[0];
        Assert.Equal(stored.Var, Assert.Single((await server.Client.HistoryAsync("fund")).Days).Var);
        Assert.Equal(stored.Var, Assert.Single((await server.Client.ListBreachesAsync("fund")).Breaches).Value);
    }

    [Fact]
    public async Task Any_table_comes_as_CSV_and_errors_name_fields()
    {
        await using var server = await TestServer.Start();
        var odd = new[] { "A%2FB", "A/B", "a, b", new string('x', 150), "." };
        await server.Client.LoadAsync("firm", Simulated.Firm);
        await server.Client.ChangeAsync("firm", new() { Portfolios = [.. odd.Select(id => new PortfolioTerms(id, "Firm"))] });
        foreach (var id in odd)
        {
            var path = id == "." ? "whatif" : $"portfolios/{Uri.EscapeDataString(id)}/whatif";
            Assert.Equal(id, (string)(await server.Send("POST", $"books/firm/{path}", """{ "portfolio": "." }""")).Body["portfolios"][0]["id"]);
        }

        var run = await server.Client.StartAsync("firm", new RunRequest { Official = true });
        await server.Client.WaitAsync("firm", run.Id);
        Task<string> Csv(string path) => server.Http.GetStringAsync($"/api/v1/books/firm/{path}");
        Assert.Contains("\nEurope,ALDER,90000,", await Csv($"runs/{run.Id}/tables/positions"));
        Assert.Contains("\n2024-12-31,\"a, b\",0,0", await Csv("history?format=csv"));
        Assert.Contains("\nALDER,-500,instrument", await Csv("whatif/tables/trades?portfolio=Europe&trades.ALDER=-500&confidence=0.95&horizon=2&strict=false"));
        Assert.Contains("Europe,sector,Financials", await Csv("decomposition/tables/groups?portfolio=Europe&by=sector&by=currency"));
        Assert.Contains("volatilityShock,0.05,0.1", await Csv("greeks/tables/grid?portfolio=Europe&spotShocks=0.05&spotShocks=0.1&volatilityShocks=5"));

        var refusal = (await server.Send("POST", "books/firm/runs", """{ "asOf": "2015-06-01" }""")).Body;
        Assert.Equal("model", (string)refusal["problems"][0]["place"]["source"]);
        Assert.DoesNotContain("--", (string)refusal["detail"]);
    }

    private sealed class SetClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; }

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
