using RiskGrid.Grains.Hosting;
using RiskGrid.Silo.Storage;

namespace RiskGrid.Silo.Hosting;

/// <summary>A silo inside the calling process, with its state in memory. It leaves nothing behind.</summary>
internal sealed class EmbeddedGrid : IAsyncDisposable
{
    private readonly IHost host;

    private EmbeddedGrid(IHost host)
    {
        this.host = host;
        Client = RiskGridClient.OverOrleans(host.Services.GetRequiredService<IGrainFactory>());
    }

    public RiskGridClient Client { get; }

    public IServiceProvider Services => host.Services;

    public static async Task<EmbeddedGrid> StartAsync(Action<ISiloBuilder>? configure = null)
    {
        // An empty builder reads no settings from the environment or the working folder, so a one-off command can't be steered by them.
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IHostLifetime, NoLifetime>();
        builder.UseOrleans(silo =>
        {
            silo.UseAlone(new MemoryStorage()).AddRiskGridGrains();
            silo.Configure<Orleans.Serialization.Configuration.TypeManifestOptions>(types => types.EnableConfigurationAnalysis = false);
            configure?.Invoke(silo);
        });
        var host = builder.Build();
        await host.StartAsync();
        return new(host);
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync(new CancellationToken(canceled: true)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        host.Dispose();
    }

    // The console's lifetime would take Ctrl+C away from the command.
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
