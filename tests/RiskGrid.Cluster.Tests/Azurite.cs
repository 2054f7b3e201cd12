using System.Security.Cryptography;

namespace RiskGrid.Cluster.Tests;

/// <summary>Azure Storage's emulator on loopback, behind relays that can be cut.</summary>
internal sealed class Azurite : ISharedStorage
{
    private readonly Child emulator;
    private readonly Relay blobs, tables;

    private Azurite(string script)
    {
        int[] ports = [Silos.NewPort(), Silos.NewPort(), Silos.NewPort()];
        emulator = new(
            "node",
            ["--require", Path.Combine(Shared.Repository, "tests/azurite-setup.cjs"),
                script, "--inMemoryPersistence", "--skipApiVersionCheck", "--disableTelemetry", "--silent",
                .. new[] { "blob", "queue", "table" }.SelectMany((service, i) => new[] { $"--{service}Host", "127.0.0.1", $"--{service}Port", $"{ports[i]}" })],
            [new("AZURITE_ACCOUNTS", $"grid:{Key}")]);
        (blobs, tables) = (new(ports[0]), new(ports[2]));
    }

    public string Key { get; } = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));

    public string ConnectionString => $"DefaultEndpointsProtocol=http;AccountName=grid;AccountKey={Key};"
        + $"BlobEndpoint=http://127.0.0.1:{blobs.Port}/grid;TableEndpoint=http://127.0.0.1:{tables.Port}/grid";

    public bool IsDown
    {
        set => blobs.IsCut = tables.IsCut = value;
    }

    // It keeps everything in memory, so being cut off for a while stands in for a restart.
    public async Task Restart()
    {
        IsDown = true;
        await Task.Delay(TimeSpan.FromSeconds(2));
        IsDown = false;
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
}
