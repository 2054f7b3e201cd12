namespace RiskGrid.Silo.Tests;

public class ApiTests
{
    [Fact]
    public async Task An_integrators_slips_are_named_and_commit_nothing()
    {
        await using var server = await TestServer.Start();
        await server.Client.LoadAsync("firm", Simulated.Firm);
        async Task Refused(string method, string path, string body, string told)
        {
            var (status, reply, _) = await server.Send(method, $"books/firm/{path}", body);
            Assert.Equal((path, 400), (path, status));
            Assert.Contains(told, (string)reply["detail"]);
        }

        await Refused("POST", "limits?dry_run=true", """{ "Europe": 5 }""", "Did you mean \"dryRun\"?");
        await Refused("POST", "trades", """[{ "portfolio": "Europe", "instrument": "ALDER" }]""", "it is missing 'quantity'");
        await Refused("POST", "closes", """{ "date": "2025-01-02T00:00:00Z", "values": {} }""", "$.date: it is not a date like");
        await Refused("POST", "changes", """{ "instruments": [{ "id": "NEW", "currency": "EUR" }] }""", "has no type");
        await Refused("GET", "history?from=02/01/2025", null, "is not a date like");

        var typeLast = await server.Send("POST", "books/firm/changes", """{ "instruments": [{ "id": "NEW", "currency": "EUR", "type": "cash" }] }""");
        Assert.Equal(2, (int)typeLast.Body["version"]);
    }

    [Fact]
    public async Task The_promised_routes_answer_with_the_promised_fields()
    {
        await using var server = await TestServer.Start();
        await server.Client.LoadAsync("firm", Simulated.Firm);
        var expected = await server.Inside.RunAsync("firm", new() { Model = "hs", Confidence = new(0.975) });

        var (status, started, response) = await server.Send("POST", "books/firm/runs", """{ "model": "hs", "confidence": "97.5%" }""");
        var address = response.Headers.Location.ToString();
        Assert.Equal((202, $"/api/v1/books/firm/runs/{started["id"]}"), (status, address));
        await Eventually.Holds(async () => (string)(await server.Send("GET", address)).Body["state"] == "completed", "the run completed");
        Assert.Equal(expected.Portfolios[0].Var, (double)(await server.Send("GET", address)).Body["portfolios"][0]["var"]);
        Assert.Equal(
            expected.Portfolios[6].Factors[0].ComponentVar,
            (double)(await server.Send("GET", $"{address}/portfolios/Euro Rates")).Body["factors"][0]["componentVar"]);

        await server.Send("POST", "books/firm/trades", """[{ "portfolio": "Europe", "instrument": "ALDER", "quantity": -50000 }]""");
        var again = (await server.Send("POST", $"{address}/repeat?wait=true")).Body;
        Assert.Equal((1, expected.Portfolios[0].Var), ((int)again["version"], (double)again["portfolios"][0]["var"]));
        Assert.Equal(2, (int)(await server.Send("POST", "books/firm/runs?wait=true")).Body["version"]);

        var hedge = (await server.Send("POST", "books/firm/portfolios/Europe/hedge", """{ "limit": 300000, "with": ["EUROPE50"] }""")).Body;
        var trial = $$"""{ "trades": {}, "exposures": { "EUROPE50": {{hedge["trades"][0]["amount"]}} } }""";
        var whatIf = (await server.Send("POST", "books/firm/portfolios/Europe/whatif", trial)).Body;
        Assert.True((bool)hedge["reached"]);
        Close.Relative((double)hedge["after"]["var"], (double)whatIf["portfolios"][0]["after"]["var"], 1e-12);
    }

    [Fact]
    public async Task Changes_carry_ETags_and_are_kept_with_who_made_them()
    {
        await using var server = await TestServer.Start();
        using var upload = new MultipartFormDataContent
        {
            { new StringContent("portfolio;instrument;quantity\nA/B;KO;1,5"), "files", "book/positions.csv" },
            { new StringContent("date,KO\n2024-01-02,60"), "files", "book/market/prices/all.csv" },
        };
        Assert.Equal("\"1\"", (await server.Http.PutAsync("/api/v1/books/Small", upload)).Headers.ETag.Tag);
        Assert.Equal(
            200, (await server.Send("POST", "books/small/closes", """{ "date": "2024-01-03", "values": { "KO": 61 } }""", ("If-Match", "\"1\""))).Status);
        Assert.Equal(412, (await server.Send("POST", "books/small/limits", """{ "A/B": 5 }""", ("If-Match", "\"1\""))).Status);
        const string correction = """{ "date": "2024-01-03", "values": { "KO": 62 } }""";
        foreach (var _ in new[] { 1, 2 })
            Assert.Equal(3, (int)(await server.Send("POST", "books/small/corrections", correction, ("Idempotency-Key", "fix-1"))).Body["version"]);

        var latest = (await server.Client.ListVersionsAsync("small"))[0];
        Assert.Equal(("local", "corrected 2024-01-03 (1 series)"), (latest.By, latest.Change));
        Close.Relative(
            1.5 * 62 * 2 / 60,
            (double)(await server.Send("POST", "books/small/portfolios/A%2FB/pnl", """{ "allDays": true }""")).Body["portfolios"][0]["pnl"][0],
            1e-12);
    }

    [Fact]
    public async Task Bad_requests_get_problem_details_and_limits_a_quick_refusal()
    {
        await using var server = await TestServer.Start(
            ["RiskGrid:Limits:JsonBytes=20000", "RiskGrid:Limits:UploadBytes=30000", "RiskGrid:Grid:ConcurrentRuns=1"]);
        await server.Inside.LoadAsync("firm", Simulated.Firm);
        var sixtyModels = string.Join(',', Enumerable.Range(100, 60).Select(window => $"\"hs:window={window}\""));
        (string Method, string Path, string Json, int Status, string Detail)[] cases =
        [
            ("POST", "books/firm/runs", """{ "modle": "qr" }""", 400, "$.modle"),
            ("POST", "books/firm/runs", """{ "model": "qrr" }""", 400, "Did you mean"),
            ("POST", "books/firm/runs", """{ "confidence": 99 }""", 400, "0.99 or 99%"),
            ("POST", "books/firm/runs", """{ "by": [null] }""", 400, "$.by"),
            ("POST", "books/firm/runs", """{ "by": null }""", 400, "$.by"),
            ("POST", "books/firm/runs", "{", 400, "malformed"),
            ("POST", "books/firm/runs", """{ "model": "mc:paths=2000000" }""", 400, "from 100 to 1000000"),
            ("POST", "books/firm/runs?wait=true", """{ "asOf": "2015-06-01" }""", 400, "needs 1,060 daily changes"),
            ("POST", "books/firm/backtests", $$"""{ "models": [{{sixtyModels}}] }""", 413, "at most 50"),
            ("POST", "books/firm/trades", """[{ "portfolio": "Europe" }]""", 400, "missing"),
            ("POST", "books/firm/whatif", """{ "trades": { "ALDER": 1e400 } }""", 400, "ALDER"),
            ("POST", "books/firm/whatif", $$"""{ "model": "{{new string('x', 21_000)}}" }""", 413, "larger than"),
            ("PUT", "books/firm", new string('x', 31_000), 413, "larger than"),
            ("PUT", "books/firm", string.Concat(Enumerable.Repeat("x\n", 12_500)), 400, "upload.csv"),
            ("PUT", "books/firm/schedule", """{ "at": "18:00:00", "timeZone": "Mars/Olympus" }""", 400, "not a time zone"),
            ("GET", "books/none", null, 404, "no book"),
            ("GET", "books/firm?version=9", null, 404, "no version 9"),
            ("GET", "books/fi rm", null, 400, "can't name a book"),
            ("GET", "books/firm/runs/none", null, 404, "no run"),
            ("GET", "nowhere", null, 404, "no such route"),
            ("DELETE", "books/firm/runs", null, 405, "doesn't take DELETE. It takes GET, POST."),
        ];
        foreach (var (method, path, json, expected, detail) in cases)
        {
            var (status, body, response) = await server.Send(method, path, json);
            Assert.Equal((path, expected, "application/problem+json"), (path, status, response.Content.Headers.ContentType.MediaType));
            Assert.Contains(detail, (string)body["detail"]);
        }

        var chain = Enumerable.Range(0, 40).Select(i => new Portfolio($"P{i}", i == 0 ? null : $"P{i - 1}", null, []));
        var deep = Simulated.Stocks(1, 1, 5) with { Portfolios = [.. chain] };
        Assert.Contains("32 levels", (await Assert.ThrowsAsync<InputException>(() => server.Client.LoadAsync("deep", deep))).Message);
        Assert.Equal(["firm"], (await server.Client.ListBooksAsync()).Select(book => book.Book));

        var slow = await server.Client.StartAsync("firm", new BacktestRequest { Model = "commit", AllPortfolios = true });
        Assert.Equal(429, (await server.Send("POST", "books/firm/runs")).Status);
        await server.Client.CancelAsync("firm", slow.Id);
        await Eventually.Holds(async () => (await server.Client.ListRunsAsync("firm"))[0].State == RunState.Cancelled, "the run was cancelled");
        Assert.Equal(200, (await server.Send("POST", "books/firm/runs?wait=true")).Status);
    }

    [Fact]
    public async Task A_schedule_runs_once_a_day_and_old_runs_expire()
    {
        var clock = new ShiftedClock();
        await using var server = await TestServer.Start(
            ["RiskGrid:Grid:ReminderPeriod=00:00:01", "RiskGrid:Grid:Retention=2.12:00:00"],
            builder => builder.Services.AddSingleton(services => ActivatorUtilities.CreateInstance<Grains.Hosting.Grid>(services, clock)));
        await server.Client.LoadAsync("firm", Simulated.Firm);
        var manual = await server.Client.StartAsync("firm", new RunRequest());
        await server.Client.SetScheduleAsync("firm", new(TimeOnly.MinValue, "UTC", new() { Model = "hs" }));
        async Task<RunSummary[]> Scheduled() =>
            [.. (await server.Client.ListRunsAsync("firm")).Where(run => run is { StartedBy: "schedule", Model: "hs", State: RunState.Completed })];
        await Eventually.Holds(async () => (await Scheduled()).Length == 1, "the first day's run completed");
        clock.Days = 1;
        await Eventually.Holds(async () => (await Scheduled()).Length == 2, "the second day's run completed");

        await server.Client.SetScheduleAsync("firm", null);
        clock.Days = 3;
        await Eventually.Holds(async () => (await server.Client.ListRunsAsync("firm")).Count == 1, "the first day's runs expired");
        Assert.Equal(404, (await server.Send("GET", $"books/firm/runs/{manual.Id}")).Status);
        Assert.Null(await server.Client.GetScheduleAsync("firm"));
    }

    // It starts at noon, so that no real midnight falls within the test.
    private sealed class ShiftedClock : TimeProvider
    {
        private readonly TimeSpan toNoon = TimeSpan.FromHours(12) - System.GetUtcNow().TimeOfDay;

        public int Days { get; set; }

        public override DateTimeOffset GetUtcNow() => System.GetUtcNow().AddDays(Days) + toNoon;
    }
}
