using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Routing;
using RiskGrid.Silo.Security;

namespace RiskGrid.Silo.Tests;

public class DeskRoleTests
{
    private static readonly Dictionary<string, (string Key, string Role)> Keys = new()
    {
        ["trader"] = (Access.NewKey(), "firm/Euro%20Rates:trader"),
        ["officer"] = (Access.NewKey(), "firm/Rates:limits"),
    };

    [Fact]
    public async Task A_desk_reads_its_own_explanation_and_no_other_desks()
    {
        await using var server = await Start();
        async Task<int> Explain(string desk) =>
            (await Send(server, "trader", "POST", "books/firm/explain?wait=true", $$"""{ "portfolio": "{{desk}}", "since": "2024-06-28" }""")).Status;
        Assert.Equal((200, 403), (await Explain("Euro Rates"), await Explain("Europe")));

        await server.Inside.StartAsync("firm", new ExplainRequest { Since = new(2024, 6, 28) }, "whole");
        await server.Inside.WaitAsync("firm", "whole");
        Assert.Equal(403, (await Send(server, "trader", "GET", "books/firm/runs/whole/result")).Status);
    }

    [Fact]
    public async Task A_traders_key_is_refused_or_filtered_on_every_route()
    {
        await using var server = await Start();
        var own = await server.Inside.StartAsync("firm", new RunRequest { Portfolio = "Euro Rates" }, "own");
        await server.Inside.StartAsync("firm", new StressRequest(), "stress");
        await server.Inside.StartAsync("firm", new RunRequest { Portfolio = "Europe" }, "foreign");
        foreach (var run in new[] { own.Id, "stress", "foreign" })
            await server.Inside.WaitAsync("firm", run);

        // Other desks' names and holdings, and the firm's VaR. The book's own route lists every instrument, as reference data.
        var firm = (RunResult)await server.Inside.GetResultAsync("firm", "official");
        var secrets = new Regex($"Europe|Dollar Rates|Equities|SECRET|{firm.Portfolios[0].Var:F0}|{firm.Portfolios[0].Var:N0}|{(long)firm.Portfolios[0].Var}");
        var routes = server.App.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
            .Select(route => (Method: route.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods[0] ?? "GET", Pattern: route.RoutePattern.RawText))
            .Where(route => route.Pattern.Contains("/books") || route.Pattern.Contains("metrics") || route.Pattern.Contains("cluster"));
        HashSet<string> answered = [];
        foreach (var (method, pattern) in routes)
        {
            var paths = new[] { "official", "own", "stress", "foreign" }.SelectMany(
                _ => new[] { "Euro%20Rates", "Firm", "Japan" },
                (run, portfolio) => pattern.Replace("{book}", "firm").Replace("{run}", run).Replace("{portfolio}", portfolio).Replace("{table}", "portfolios")
                    + (pattern.EndsWith("/portfolio", StringComparison.Ordinal) ? $"?id={portfolio}" : ""));
            foreach (var path in paths.Distinct().Select(path => Regex.Replace(path, @"\{[^}]*\}", "1")))
            {
                var (status, body, response) = await Send(server, "trader", method, path, method == "GET" ? null : "{}");
                var text = body?.ToJsonString() ?? await response.Content.ReadAsStringAsync();
                var isReport = pattern.EndsWith("report", StringComparison.Ordinal) && status == 200;
                Assert.True(status < 500, $"{method} {path}: {text}");
                Assert.DoesNotMatch(secrets, isReport ? Regex.Replace(text, "(?s)<script(?![^>]*json).*?</script>", "") : text);
                Assert.True(status == 403 || !Regex.IsMatch(path, "Firm|Japan|/stress/|/foreign"), $"{method} {path} answered {status}");
                if (status is 200 or 202)
                    answered.Add(pattern.Split('/')[^1]);
            }
        }

        Assert.Superset(new HashSet<string> { "whatif", "hedge", "result", "report", "history", "breaches", "trades", "{table}", "versions" }, answered);
        Assert.Empty(answered.Intersect(["export", "content", "check", "schedule", "closes", "updates", "restore", "archive", "limits", "metrics", "cluster"]));
        var seen = (await Send(server, "trader", "GET", "books/firm/runs/official")).Body["portfolios"].AsArray();
        Assert.Equal("Euro Rates", (string)Assert.Single(seen)["id"]);
    }

    [Fact]
    public async Task Booking_trades_and_setting_limits_are_rights_apart_and_a_what_if_warns_of_limits_above()
    {
        await using var server = await Start();
        static string Trade(string portfolio) => $$"""[{ "portfolio": "{{portfolio}}", "instrument": "EUR-2030", "quantity": 1 }]""";
        (string User, string Path, string Body, int Status)[] cases =
        [
            ("trader", "trades", Trade("Euro Rates"), 200),
            ("trader", "trades", Trade("Dollar Rates"), 403),
            ("trader", "changes", """{ "limits": { "Euro Rates": 1e9 } }""", 403),
            ("trader", "changes", """{ "portfolios": [{ "id": "Europe", "parent": "Euro Rates" }] }""", 403),
            ("trader", "runs", """{ "official": true }""", 403),
            ("officer", "changes", $$"""{ "trades": {{Trade("Euro Rates")}} }""", 403),
            ("officer", "limits", """{ "Europe": 1 }""", 403),
            ("officer", "changes", """{ "riskLimits": [{ "portfolio": "Rates", "measure": "exposure", "subject": "rates", "amount": 40000 }] }""", 200),
        ];
        foreach (var (user, path, body, status) in cases)
            Assert.Equal(status, (await Send(server, user, "POST", $"books/firm/{path}", body)).Status);

        async Task<bool> IsOver(int face) =>
            (bool)(await Send(server, "trader", "POST", "books/firm/whatif", $$"""{ "trades": { "EUR-2030": {{face}} } }""")).Body["overAnyLimit"];
        Assert.False(await IsOver(1_000_000));
        await server.Inside.ChangeAsync(
            "firm", new() { Limits = new Dictionary<string, double?> { ["Euro Rates"] = null, ["Rates"] = null, ["Firm"] = null } });
        Assert.True(await IsOver(30_000_000));
    }

    private static Task<(int Status, JsonNode Body, HttpResponseMessage Response)> Send(TestServer server,
        string user, string method, string path, string json = null) =>
        server.Send(method, path, json, ("Authorization", $"Bearer {Keys[user].Key}"));

    private static async Task<TestServer> Start()
    {
        var server = await TestServer.Start([.. Keys.SelectMany(key => new[]
        {
            $"RiskGrid:Security:ApiKeys:{key.Key}:Hash={Convert.ToHexString(Access.Hash(key.Value.Key))}",
            $"RiskGrid:Security:ApiKeys:{key.Key}:Roles={key.Value.Role}",
        })]);
        await server.Inside.LoadAsync("firm", Simulated.Firm with { Settings = Simulated.Firm.Settings with { Notes = ["SECRET note"] } });
        await server.Inside.ChangeAsync(
            "firm", new() { Trades = [new("Europe", "ALDER", 5) { Id = "SECRET" }], RiskLimits = [new("Europe") { Warning = 0.5 }] });
        await server.Inside.StartAsync("firm", new RunRequest { Official = true }, "official");
        await server.Inside.WaitAsync("firm", "official");
        return server;
    }
}
