using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using RiskGrid.Silo.Hosting;

namespace RiskGrid.Cluster.Tests;

/// <summary>Azure Storage's emulator on loopback, behind relays that can be cut.</summary>
internal sealed class Azurite : IDisposable
{
    private readonly Child emulator;
    private readonly Relay blobs, tables;

    private Azurite(string script)
    {
        int[] ports = [.. Enumerable.Range(0, 100).Select(_ => ClusterHosting.FreePort(IPAddress.Loopback)).Distinct().Take(3)];
        emulator = new(
            "node",
            [script, "--inMemoryPersistence", "--skipApiVersionCheck", "--disableTelemetry", "--silent", .. new[] { "blob", "queue", "table" }.SelectMany((service, i) => new[] { $"--{service}Host", "127.0.0.1", $"--{service}Port", $"{ports[i]}" })],
            [new("AZURITE_ACCOUNTS", $"grid:{Key}")]);
        (blobs, tables) = (new(ports[0]), new(ports[2]));
    }

    public string Key { get; } = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));

    public string ConnectionString => $"DefaultEndpointsProtocol=http;AccountName=grid;AccountKey={Key};BlobEndpoint=http://127.0.0.1:{blobs.Port}/grid;TableEndpoint=http://127.0.0.1:{tables.Port}/grid";

    public bool IsDown
    {
        set => blobs.IsCut = tables.IsCut = value;
    }

    public static async Task<Azurite> Start()
    {
        var script = Path.Combine(Shared.Repository, "tests/node_modules/azurite/dist/src/azurite.js");
        Shared.Require(File.Exists(script), "Azurite is not installed. tests/run.sh installs it where there is npm.");
        var azurite = new Azurite(script);
        await azurite.emulator.Says("Table service is successfully listening");
        return azurite;
    }

    public void Dispose()
    {
        blobs.Dispose();
        tables.Dispose();
        emulator.Dispose();
    }

    private sealed class Relay : IDisposable
    {
        private readonly TcpListener listener = new(IPAddress.Loopback, 0);
        private CancellationTokenSource open = new();

        public Relay(int target)
        {
            listener.Start();
            _ = Task.Run(async () =>
            {
                while (true)
                    _ = Carry(await listener.AcceptTcpClientAsync(), target, open.Token);
            });
        }

        public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

        public bool IsCut
        {
            set
            {
                open.Cancel();
                open = value ? open : new();
            }
        }

        public void Dispose()
        {
            listener.Dispose();
            open.Cancel();
            open.Dispose();
        }

        private static async Task Carry(TcpClient caller, int target, CancellationToken cut)
        {
            using var server = new TcpClient { NoDelay = caller.NoDelay = true };
            using (caller)
            {
                await server.ConnectAsync(IPAddress.Loopback, target, cut);
                await Task.WhenAny(caller.GetStream().CopyToAsync(server.GetStream(), cut), server.GetStream().CopyToAsync(caller.GetStream(), cut));
            }
        }
    }
}
