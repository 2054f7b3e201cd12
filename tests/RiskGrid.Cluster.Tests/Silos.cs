using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RiskGrid.Silo.Hosting;

namespace RiskGrid.Cluster.Tests;

/// <summary>One <c>riskgrid serve</c>, as a process.</summary>
internal sealed record SiloProcess(Child Process, Uri Address, int SiloPort, int GatewayPort)
{
    private static readonly HttpClient Http = new();

    public RiskGridClient Client => RiskGridClient.OverHttp(Address);

    public async Task<HttpStatusCode> Status(string path) => (await Http.GetAsync(new Uri(Address, path))).StatusCode;

    /// <summary>The portfolios and slices that it has computed.</summary>
    public Task<double> Work() => Metric("riskgrid_work_items_total");

    /// <summary>The sum of the series whose names and labels start as a pattern does.</summary>
    public async Task<double> Metric(string pattern) =>
        Regex.Matches(await Http.GetStringAsync(new Uri(Address, "/metrics")), $@"^{pattern}\S* (\S+)", RegexOptions.Multiline).Sum(line => double.Parse(line.Groups[^1].Value, CultureInfo.InvariantCulture));
}

/// <summary>The silo processes of one test, on Azurite or on one SQLite folder.</summary>
internal sealed class Silos : IDisposable
{
    private readonly TempFolder data = new();
    private readonly List<Child> started = [];

    public Azurite Storage { get; private init; }

    public Dictionary<string, string> Settings { get; } = [];

    public static string Program => Path.Combine(Shared.Repository, "artifacts/bin/RiskGrid.Cli", new DirectoryInfo(AppContext.BaseDirectory).Name, "riskgrid.dll");

    /// <summary>Hears the end of the silos' logs when they are done with.</summary>
    public Action<string> Report { get; set; }

    public string Logs => string.Join('\n', started.Select(child => child.Output));

    public static async Task<Silos> On(bool azure) => new() { Storage = azure ? await Azurite.Start() : null };

    /// <summary>An Orleans client of a silo's gateway.</summary>
    public static async Task<IHost> Connect(SiloProcess silo, Action<IClientBuilder> configure = null)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleansClient(client =>
        {
            client.UseLocalhostClustering(silo.GatewayPort, "riskgrid", "riskgrid").AddRiskGrid().UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            configure?.Invoke(client);
        });
        var host = builder.Build();
        await host.StartAsync();
        return host;
    }

    public static IGrainFactory Grains(IHost client) => client.Services.GetRequiredService<IGrainFactory>();

    /// <param name="core">The one core that it may use.</param>
    public async Task<SiloProcess> Start(int? core = null)
    {
        var (port, gateway) = (ClusterHosting.FreePort(IPAddress.Loopback), ClusterHosting.FreePort(IPAddress.Loopback));
        string[] command =
        [
            .. core is null ? Array.Empty<string>() : ["taskset", "-c", $"{core}"], "dotnet", Program, "serve", "--urls", "http://127.0.0.1:0", "--data", data.Path,
            "--set", $"RiskGrid:Cluster:SiloPort={port}", "--set", $"RiskGrid:Cluster:GatewayPort={gateway}",
        ];
        var child = new Child(command[0], command[1..], [.. Settings, new("RiskGrid__Storage__ConnectionString", Storage?.ConnectionString ?? "")]);
        lock (started)
            started.Add(child);
        await child.Says("is listening on");
        return new(child, new(Regex.Match(child.Output, @"listening on (\S+)\.").Groups[1].Value), port, gateway);
    }

    public Task<SiloProcess[]> Add(int count) => Task.WhenAll(Enumerable.Range(0, count).Select(_ => Start()));

    public void Dispose()
    {
        Report?.Invoke(string.Join('\n', Logs.Split('\n').Where(line => !line.TrimStart().StartsWith("at ", StringComparison.Ordinal)).TakeLast(200)));
        started.ForEach(child => child.Dispose());
        Storage?.Dispose();
        data.Dispose();
    }
}
