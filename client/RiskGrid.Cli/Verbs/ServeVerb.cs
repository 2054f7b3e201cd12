using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RiskGrid.Silo.Hosting;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid serve</c>.</summary>
internal sealed class ServeVerb : Verb
{
    private readonly Option<string?> urls, data, file;
    private readonly Option<string[]> set;

    public ServeVerb()
        : base("serve", "Runs a silo with the HTTP API and the dashboard")
    {
        urls = Value("--urls", "URL", $"Where to listen. Off loopback it needs credentials [default: {GridServer.DefaultUrl}]");
        data = Value("--data", "DIR", "Where books and runs are stored, outside a cluster [default: riskgrid-data]");
        file = Value("--settings", "FILE", "JSON settings [default: appsettings.json, if it exists]. Environment variables override them");
        set = Values("--set", "KEY=VALUE", "One setting, as in RiskGrid:Grid:Retention=30.00:00:00. Repeats");
    }

    /// <param name="prepare">Runs once the server listens, with its client and address.</param>
    public static async Task<ExitCode> Serve(
        ServerStart start, Terminal terminal, CancellationToken cancellation, Func<RiskGridClient, string, Task>? prepare = null)
    {
        await using var server = await GridServer.Start(start, null, cancellation);
        if (prepare is not null)
            await prepare(RiskGridClient.OverOrleans(server.Services.GetRequiredService<IGrainFactory>()), server.Urls.First());
        terminal.Say($"RiskGrid is listening on {string.Join(" and ", server.Urls)}. Ctrl+C stops it.");
        await server.WaitForShutdownAsync(cancellation);
        return ExitCode.Done;
    }

    public static void OpenBrowser(string address)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address) { UseShellExecute = true })?.Dispose();
        }
        catch (System.ComponentModel.Win32Exception)
        {
            // There is no browser here, and the address is printed anyway.
        }
    }

    public override Task<ExitCode> Execute(Arguments given, Terminal terminal, CancellationToken cancellation)
    {
        var settings = new Dictionary<string, string?>(StringComparer.OrdinalIgnoreCase);
        foreach (var parts in given[set].Select(setting => setting.Split('=', 2)))
        {
            if (parts.Length != 2)
                throw new InputException(new Place("--set"), "a setting needs a key and a value, as in RiskGrid:Grid:ConcurrentRuns=4.");
            settings[parts[0]] = parts[1];
        }

        if (given[data] is { } folder)
            settings[$"{ServerSettings.Section}:{nameof(ServerSettings.Data)}"] = folder;
        return Serve(new() { Urls = given[urls], SettingsFile = given[file], Settings = settings }, terminal, cancellation);
    }
}
