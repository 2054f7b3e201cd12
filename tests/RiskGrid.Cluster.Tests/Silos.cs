using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace RiskGrid.Cluster.Tests;

public enum StoreKind
{
    Sqlite,
    Azure,
    Postgres,
}

/// <summary>The storage of a cluster.</summary>
internal interface ISharedStorage : IDisposable
{
    string ConnectionString { get; }

    /// <summary>The secret in it.</summary>
    string Key { get; }

    bool IsDown { set; }

    Task Restart();
}

/// <summary>One <c>riskgrid serve</c>, as a process.</summary>
internal sealed record SiloProcess(Child Process, Uri Address, int SiloPort, int GatewayPort)
{
    private static readonly HttpClient Http = new();

    /// <summary>How many requests of a load it is answering.</summary>
    public System.Runtime.CompilerServices.StrongBox<int> Requests { get; } = new();

    /// <summary>Cancelled when a load balancer would give up on it.</summary>
    public CancellationTokenSource Lost { get; } = new();

    public RiskGridClient Client => RiskGridClient.OverHttp(Address);

    public async Task<HttpStatusCode> Status(string path) => (await Http.GetAsync(new Uri(Address, path))).StatusCode;

    /// <summary>The portfolios and slices that it has computed.</summary>
    public Task<double> Work() => Metric("riskgrid_work_items_total");

    /// <summary>The sum of the series whose names and labels start as a pattern does.</summary>
    public async Task<double> Metric(string pattern) =>
        Regex.Matches(await Http.GetStringAsync(new Uri(Address, "/metrics")), $@"^{pattern}\S* (\S+)", RegexOptions.Multiline)
            .Sum(line => double.Parse(line.Groups[^1].Value, CultureInfo.InvariantCulture));
}

/// <summary>The silo processes of one test, on Azurite, PostgreSQL or one SQLite folder.</summary>
internal sealed partial class Silos : IDisposable
{
    private static int lastPort = Random.Shared.Next(20_000);

    private readonly TempFolder data = new();
    private readonly List<Child> started = [];

    public ISharedStorage Storage { get; private init; }

    public Dictionary<string, string> Settings { get; } = [];

    /// <summary>tests/soak.sh names one that is compiled ahead, as users have it. Otherwise it is that of this build.</summary>
    public static string Program => Environment.GetEnvironmentVariable("RISKGRID_PROGRAM")
        ?? Path.Combine(Shared.Repository, "artifacts/bin/RiskGrid.Cli", new DirectoryInfo(AppContext.BaseDirectory).Name, "riskgrid.dll");

    /// <summary>Hears the end of the silos' logs when they are done with.</summary>
    public Action<string> Report { get; set; }

    public string Logs => string.Join('\n', started.Select(child => child.Output));

    public static async Task<Silos> On(StoreKind store) => new()
    {
        Storage = store switch
        {
            StoreKind.Azure => await Azurite.Start(),
            StoreKind.Postgres => await Postgres.Start(),
            _ => null,
        },
    };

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
    /// <param name="behind">Is given the port on which it listens for silos, and gives the one at which they reach it.</param>
    public async Task<SiloProcess> Start(int? core = null, Func<int, int> behind = null)
    {
        var (listening, gateway) = (NewPort(), NewPort());
        var port = behind?.Invoke(listening) ?? listening;
        string[] command =
        [
            .. core is null ? Array.Empty<string>() : ["taskset", "-c", $"{core}"],
            "dotnet", Program, "serve", "--urls", "http://127.0.0.1:0", "--data", data.Path,
            "--set", $"RiskGrid:Cluster:SiloPort={port}", "--set", $"RiskGrid:Cluster:GatewayPort={gateway}",
            "--set", $"RiskGrid:Cluster:ListenPort={listening}",
        ];
        var child = new Child(command[0], command[1..], [.. Settings, new("RiskGrid__Storage__ConnectionString", Storage?.ConnectionString ?? "")]);
        lock (started)
            started.Add(child);
        await child.Says("is listening on");
        return new(child, new(Regex.Match(child.Output, @"listening on (\S+)\.").Groups[1].Value), port, gateway);
    }

    public Task<SiloProcess[]> Add(int count) => Task.WhenAll(Enumerable.Range(0, count).Select(_ => Start()));

    public Child[] Children
    {
        get
        {
            lock (started)
                return [.. started];
        }
    }

    public string Data => data.Path;

    // Below the range that outgoing connections use, so that none takes it before its server has started.
    public static int NewPort()
    {
        var listening = System.Net.NetworkInformation.IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Select(end => end.Port).ToHashSet();
        return Enumerable.Range(0, 1000).Select(_ => 10_000 + (Interlocked.Increment(ref lastPort) % 20_000)).First(port => !listening.Contains(port));
    }

    public void Dispose()
    {
        Report?.Invoke(string.Join('\n', Logs.Split('\n').Where(line => !line.TrimStart().StartsWith("at ", StringComparison.Ordinal)).TakeLast(200)));
        started.ForEach(child => child.Dispose());
        Storage?.Dispose();
        data.Dispose();
    }
}
