using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;
using RiskGrid.Silo.Hosting;

namespace RiskGrid.Silo.Tests;

/// <summary>A server in this process, on a free loopback port and a SQLite folder of its own.</summary>
internal sealed class TestServer : IAsyncDisposable
{
    private TempFolder data;

    public WebApplication App { get; private init; }

    public HttpClient Http { get; private init; }

    public RiskGridClient Client => RiskGridClient.OverHttp(Http);

    /// <summary>Straight to the grains, with no credentials.</summary>
    public RiskGridClient Inside => RiskGridClient.OverOrleans(App.Services.GetRequiredService<IGrainFactory>());

    /// <param name="settings">Each written <c>key=value</c>.</param>
    public static async Task<TestServer> Start(string[] settings = null, Action<WebApplicationBuilder> configure = null, string settingsFile = null)
    {
        var data = new TempFolder();
        var all = new Dictionary<string, string> { ["RiskGrid:Data"] = data.Path, ["urls"] = "http://127.0.0.1:0" };
        foreach (var parts in (settings ?? []).Select(setting => setting.Split('=', 2)))
            all[parts[0]] = parts[1];
        try
        {
            configure ??= builder => builder.Logging.SetMinimumLevel(LogLevel.Error);
            var app = await GridServer.Start(new() { Settings = all, SettingsFile = settingsFile }, configure);
            return new() { App = app, data = data, Http = new(new SocketsHttpHandler { UseCookies = false }) { BaseAddress = new(app.Urls.First()) } };
        }
        catch
        {
            data.Dispose();
            throw;
        }
    }

    /// <summary>Sends JSON, and returns the status and the JSON that came back.</summary>
    public async Task<(int Status, JsonNode Body, HttpResponseMessage Response)> Send(
        string method, string path, string json = null, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(new(method), path.StartsWith('/') ? path : $"/api/v1/{path}");
        request.Content = json is null ? null : new StringContent(json, null, "application/json");
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);
        var response = await Http.SendAsync(request);
        var isJson = response.Content.Headers.ContentType?.MediaType.EndsWith("json", StringComparison.Ordinal) == true;
        return ((int)response.StatusCode, isJson ? await response.Content.ReadFromJsonAsync<JsonNode>() : null, response);
    }

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await App.StopAsync();
        await App.DisposeAsync();
        data.Dispose();
    }
}
