using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using RiskGrid.Silo.Security;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Tests;

public class SecurityTests
{
    private static readonly string Secret = Access.NewKey();
    private static readonly Dictionary<string, string> Keys =
        new[] { "writer", "reader", "other", "expired", "auditor" }.ToDictionary(name => name, _ => Access.NewKey());

    private static readonly string[] Settings =
    [
        .. Key("writer", "firm:writer"), .. Key("reader", "firm:reader"), .. Key("other", "other:writer"), .. Key("expired", "*:writer"),
        .. Key("auditor", "*:reader"),
        "RiskGrid:Security:ApiKeys:expired:Expires=2020-01-01T00:00:00Z", "RiskGrid:Security:Jwt:Issuer=tests",
        "RiskGrid:Security:Jwt:Audience=riskgrid", $"RiskGrid:Security:Jwt:SigningKey={Secret}",
    ];

    [Fact]
    public async Task A_key_that_leaves_the_settings_file_stops_working_and_the_last_one_doesnt_open_the_server()
    {
        using var folder = new TempFolder();
        void Allow(params string[] names) => File.WriteAllText(folder["keys.json"], System.Text.Json.JsonSerializer.Serialize(
            names.SelectMany(name => Key(name, "*:reader")).Select(setting => setting.Split('=', 2)).ToDictionary(parts => parts[0], parts => parts[1])));
        Allow("reader");
        await using var server = await TestServer.Start(settingsFile: folder["keys.json"]);
        async Task<int> Status(string name) => (await server.Send("GET", "books", null, ("Authorization", $"Bearer {Keys[name]}"))).Status;
        Assert.Equal((200, 401), (await Status("reader"), await Status("other")));

        Allow("other");
        await Eventually.Holds(async () => await Status("other") == 200, "the new key worked");
        Assert.Equal(401, await Status("reader"));

        Allow();
        await Eventually.Holds(async () => await Status("other") == 401, "the last key was revoked");
        Assert.Equal(401, (await server.Send("GET", "books")).Status);
    }

    [Fact]
    public async Task Every_route_refuses_a_missing_wrong_expired_or_other_book_credential_and_none_is_logged()
    {
        var log = new RecordedLog();
        await using var server = await TestServer.Start(
            [.. Settings, "Logging:LogLevel:Default=Debug"], builder => builder.Logging.ClearProviders().AddProvider(log));
        await server.Inside.LoadAsync("firm", Simulated.Stocks(1, 2, 1100));
        string[] invalid =
        [
            null, "rg_wrong", Keys["expired"], Jwt("*:writer", minutes: -5), Jwt("*:writer", secret: Access.NewKey()), Jwt("*:writer", audience: "elsewhere"),
            Jwt("*:writer", issuer: "stranger"), Jwt("*:writer", signed: false),
        ];
        var routes = server.App.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
            .Select(route => (
                Method: route.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods[0] ?? "GET",
                Path: "/" + route.RoutePattern.RawText.TrimStart('/'),
                route.Metadata.GetMetadata<Guarded>()?.Need))
            .ToList();
        Assert.Equal(
            ["/", "/app/{file}", "/health/live", "/health/ready", "/health/storage"],
            routes.Where(route => route.Need == Need.Nothing).Select(route => route.Path).Order(StringComparer.Ordinal));
        Assert.Contains(routes, route => route.Path.StartsWith("/orleans", StringComparison.Ordinal));

        foreach (var (method, pattern, need) in routes.Where(route => route.Need != Need.Nothing))
        {
            var path = Regex.Replace(pattern.Replace("{book}", "firm").Replace("{documentName}", "v1"), @"\{[^}]*\}", "1");
            async Task Expect(string token, Func<int, bool> right)
            {
                var reply = await server.Send(method, path, method == "GET" ? null : "{}", token is null ? [] : [("Authorization", $"Bearer {token}")]);
                Assert.True(right(reply.Status), $"{method} {path} with {token}");
            }

            foreach (var token in invalid)
                await Expect(token, status => status == 401);
            foreach (var token in pattern.Contains("{book}") || need != Need.SignIn ? [Keys["other"], Jwt("other:writer")] : Array.Empty<string>())
                await Expect(token, status => status == 403);
            if (pattern.Contains("{book}"))
            {
                var changes = method is "PUT" or "DELETE"
                    || Regex.IsMatch(path, "/(closes|corrections|trades|limits|changes|updates|restore|acknowledge)$") && method == "POST";
                await Expect(Keys["reader"], status => status == 403 == changes);
                if (method == "DELETE" && path.EndsWith("/firm", StringComparison.Ordinal))
                    await server.Inside.ArchiveAsync("firm", archived: false);
                await Expect(Keys["writer"], status => status is not (401 or 403 or 500));
                await Expect(Jwt("firm:writer"), status => status is not (401 or 403 or 500));
            }
        }

        Assert.Equal(200, (await server.Send("GET", "/metrics", null, ("Cookie", $"riskgrid_token={Keys["auditor"]}"))).Status);
        Assert.Equal(200, (await server.Send("GET", "/orleans/", null, ("Cookie", $"riskgrid_token={Keys["auditor"]}"))).Status);
        Assert.NotEmpty(log.Lines);
        Assert.All([Secret, .. Keys.Values, .. invalid[1..]], secret => Assert.DoesNotContain(log.Lines, line => line.Contains(secret)));
    }

    [Fact]
    public async Task A_reader_sees_only_their_own_books_and_cancels_only_their_own_runs()
    {
        await using var server = await TestServer.Start(Settings);
        RiskGridClient As(string token) => RiskGridClient.OverHttp(server.Http.BaseAddress, token);
        await As(Keys["other"]).LoadAsync("other", Simulated.Stocks(2, 2, 1100));
        Assert.Equal("trader", (await As(Jwt("firm:writer")).LoadAsync("firm", Simulated.Stocks(1, 2, 1100))).By);
        var reader = As(Keys["reader"]);
        Assert.Equal(["firm"], (await reader.ListBooksAsync()).Select(book => book.Book));

        var comparison = await As(Keys["auditor"]).StartAsync("firm", new ExplainRequest { SinceBook = "other" });
        await reader.WaitAsync("firm", comparison.Id);
        Func<Task>[] refused =
        [
            () => reader.ExplainAsync("firm", new() { SinceBook = "other" }), () => reader.GetResultAsync("firm", comparison.Id),
            () => reader.CancelAsync("firm", comparison.Id),
        ];
        foreach (var attempt in refused)
            Assert.Equal(Refusal.Denied, (await Assert.ThrowsAsync<InputException>(attempt)).Reason);
    }

    [Fact]
    public async Task Without_credentials_only_this_machines_own_pages_are_answered()
    {
        await using var server = await TestServer.Start();
        Assert.Equal(200, (await server.Send("GET", "books", null, ("Origin", server.App.Urls.First()))).Status);
        Assert.Equal(403, (await server.Send("GET", "books", null, ("Host", "rebound.example"))).Status);
        Assert.Equal(403, (await server.Send("POST", "books/firm/runs", null, ("Origin", "https://elsewhere.example"))).Status);
        Assert.Equal(403, (await server.Send("POST", "books/firm/runs", null, ("Origin", "null"))).Status);
    }

    // These are only read, so that nothing could listen or connect even if a check were missing.
    [Theory]
    [InlineData("urls", "http://0.0.0.0:5170", "not on loopback")]
    [InlineData("urls", "http://localhost:1;http://*:5170", "not on loopback")]
    [InlineData("http_ports", "8080", "not on loopback")]
    [InlineData("Kestrel:Endpoints:Web:Url", "http://[::]:5170", "not on loopback")]
    [InlineData("urls", "5170", "not an address")]
    [InlineData("RiskGrid:Cluster:Address", "192.0.2.1", "WaiveTls")]
    [InlineData("RiskGrid:Cluster:CertificatePath", "none.pem", "each a PEM file")]
    [InlineData("RiskGrid:Cluster:Id", "My_Cluster", "lower-case")]
    [InlineData("RiskGrid:Storage:ConectionString", "hunter2", "Did you mean \"ConnectionString\"?")]
    [InlineData("RiskGrid:Storage:AccountUri", "http://hunter2.example", "blob address")]
    [InlineData("RiskGrid:Grid:ConcurrentRuns", "hunter2", "not a valid Int32")]
    [InlineData("RiskGrid:Grid:ConcurrentRuns", "0", "between 1 and 1000")]
    [InlineData("RiskGrid:Security:ApiKeys:ops:Hash", "hunter2", "not the key itself")]
    [InlineData("RiskGrid:Security:Jwt:SigningKey", "hunter2", "at least 32")]
    public void Unsafe_or_mistyped_settings_stop_the_start_without_repeating_a_secret(string key, string value, string message)
    {
        var configuration = new Microsoft.Extensions.Configuration.ConfigurationManager { [key] = value };
        var refusal = Assert.Throws<InputException>(() => SettingsCheck.Read(configuration)).Message;
        Assert.Contains(message, refusal);
        Assert.DoesNotContain("hunter2", refusal);
    }

    [Fact]
    public async Task A_second_server_cannot_take_the_same_data()
    {
        await using var first = await TestServer.Start();
        var folder = first.App.Services.GetRequiredService<ServerSettings>().Data;
        Assert.Contains("another server", (await Assert.ThrowsAsync<InputException>(() => TestServer.Start([$"RiskGrid:Data={folder}"]))).Message);
    }

    private static string[] Key(string name, string roles) =>
        [$"RiskGrid:Security:ApiKeys:{name}:Hash={Convert.ToHexString(Access.Hash(Keys[name]))}", $"RiskGrid:Security:ApiKeys:{name}:Roles={roles}"];

    private static string Jwt(string role, int minutes = 30, string secret = null, string audience = "riskgrid", string issuer = "tests", bool signed = true) =>
        new JsonWebTokenHandler().CreateToken(new SecurityTokenDescriptor
        {
            Issuer = issuer,
            Audience = audience,
            NotBefore = DateTime.UtcNow.AddHours(-1),
            Expires = DateTime.UtcNow.AddMinutes(minutes),
            Claims = new Dictionary<string, object> { ["sub"] = "trader", ["roles"] = new[] { role } },
            SigningCredentials = signed ? new(new SymmetricSecurityKey(Encoding.UTF8.GetBytes(secret ?? Secret)), SecurityAlgorithms.HmacSha256) : null,
        });
}
