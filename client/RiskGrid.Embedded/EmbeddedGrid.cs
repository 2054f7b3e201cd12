using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;
using Orleans.Serialization.Configuration;
using Orleans.Statistics;
using Polly.Registry;
using RiskGrid.Client;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Embedded;

/// <summary>A silo inside the calling process, with its state in memory. It leaves nothing behind.</summary>
public sealed class EmbeddedGrid : IAsyncDisposable
{
    // It is only a part of the silo's name.
    private const int NominalPort = 11111;

    private static readonly string[] OwnAssemblies =
    [
        "Orleans.Core", "Orleans.Core.Abstractions", "Orleans.Reminders", "Orleans.Runtime", "Orleans.Serialization", "Orleans.Serialization.SystemTextJson",
        "RiskGrid.Grains", "RiskGrid.Grains.Abstractions",
    ];

    private readonly IHost host;

    private EmbeddedGrid(IHost host)
    {
        this.host = host;
        Client = RiskGridClient.OverOrleans(host.Services.GetRequiredService<IGrainFactory>());
    }

    public RiskGridClient Client { get; }

    internal IServiceProvider Services => host.Services;

    /// <summary>It takes about a second, so start one and keep it. It opens no port.</summary>
    public static async Task<EmbeddedGrid> StartAsync(CancellationToken cancellation = default)
    {
        // An empty builder reads no settings from the environment or the working folder, so the grid can't be steered by them.
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IHostLifetime, NoLifetime>();
        builder.Services.AddSingleton<IConfigureGrainTypeComponents, PlainActivator.ForEveryGrain>();
        builder.UseOrleans(silo =>
        {
            silo.UseAlone(new MemoryStorage(), NominalPort).AddRiskGridGrains();
            silo.Configure<TypeManifestOptions>(types =>
            {
                types.EnableConfigurationAnalysis = false;

                // No message comes from outside, so the list of the types that one may name need not be made.
                types.AllowAllTypes = true;
            });
        });
        builder.Services.AddSingleton<IEnvironmentStatisticsProvider, NoLoadStatistics>();
        builder.Services.AddSingleton<ResiliencePipelineProvider<string>, NoPlacementRetries>();
        NoListener.ReplaceSockets(builder.Services);
        foreach (var foreign in builder.Services.Where(DescribesForeignTypes).ToList())
            builder.Services.Remove(foreign);
        var host = builder.Build();
        await host.StartAsync(cancellation).ConfigureAwait(false);
        return new(host);
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync(new CancellationToken(canceled: true)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        host.Dispose();
    }

    // Orleans takes the grains and messages of every assembly in the program, such as its dashboard's or the caller's own, and each slows the start.
    private static bool DescribesForeignTypes(ServiceDescriptor service) =>
        service.ServiceType == typeof(IConfigureOptions<TypeManifestOptions>)
        && service.ImplementationType?.Assembly.GetName().Name is { } assembly
        && !OwnAssemblies.Contains(assembly);

    // The console's lifetime would take Ctrl+C away from the program.
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
