using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace RiskGrid.Silo.Tests;

/// <summary>Real Chromium with one page. A test that leaves an error in its console, or asks for anything from elsewhere, fails.</summary>
internal sealed class Browser(IPlaywright playwright, IBrowser chromium, IPage page, ConcurrentQueue<string> errors) : IAsyncDisposable
{
    public IPage Page => page;

    public ConcurrentQueue<string> Errors => errors;

    public static async Task<Browser> Open(string address, int width = 1366)
    {
        var playwright = await Playwright.CreateAsync();
        var installed = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => new[] { "chromium", "chromium-browser", "google-chrome" }.Select(name => Path.Combine(folder, name)))
            .Append(playwright.Chromium.ExecutablePath).FirstOrDefault(File.Exists);
        Shared.Require(installed is not null, "There is no Chromium. tests/run.sh installs it where it can.");
        string[] arguments = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
        var chromium = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = installed, Args = arguments });
        var (page, errors) = (await chromium.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = 800 } }), new ConcurrentQueue<string>());
        page.Console += (_, message) => Note(message.Type is "error" or "warning" ? $"{message.Text} {message.Location}" : null);
        page.PageError += (_, error) => Note(error);
        page.Dialog += (_, dialog) => Note($"A script ran: {dialog.Message}");
        page.Request += (_, request) =>
            Note(new Uri(request.Url) is { IsLoopback: true } or { Scheme: "data" or "blob" } ? null : $"It asked for {request.Url}");
        Assertions.SetDefaultExpectTimeout(60_000);
        await page.GotoAsync(address);
        return new(playwright, chromium, page, errors);

        void Note(string error)
        {
            if (error is not null)
                errors.Enqueue(error);
        }
    }

    public ILocator Card(string heading) => page.GetByRole(AriaRole.Region, new() { Name = heading });

    public Task Press(string name) => page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();

    public Task Follow(string name) => page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).First.ClickAsync();

    /// <summary>Chromium logs each refusal by the server as an error, so a test that provokes one says so.</summary>
    public void ExpectRefusal(int status) => Assert.True(errors.TryDequeue(out var error) && error.Contains($"status of {status}"), error);

    public async ValueTask DisposeAsync()
    {
        await chromium.DisposeAsync();
        playwright.Dispose();
        Assert.True(errors.IsEmpty, string.Join('\n', errors));
    }
}
