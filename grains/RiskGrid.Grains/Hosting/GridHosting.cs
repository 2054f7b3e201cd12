using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Orleans.Configuration;
using Orleans.Providers;
using Orleans.Storage;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Serialization;
using RiskGrid.Grains.Services;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Hosting;

/// <summary>Adds the grains' services to a silo. The host adds clustering, the default grain storage and, if runs are to outlive it, reminders.</summary>
internal static class GridHosting
{
    public static ISiloBuilder AddRiskGridGrains(this ISiloBuilder silo)
    {
        // Long computations hold a thread for each core. Without spare threads, probes and what-ifs would wait for the pool to grow.
        ThreadPool.GetMinThreads(out var workers, out var ports);
        ThreadPool.SetMinThreads(Math.Max(workers, 2 * Environment.ProcessorCount), ports);

        silo.Services.AddRiskGridMessages().AddMetrics().AddOptions<GridOptions>();
        silo.Services.TryAddSingleton(TimeProvider.System);

        // Orleans's default prefers the caller's silo, where a fan-out would then stay.
        silo.Services.AddSingleton<PlacementStrategy, RandomPlacement>();
        silo.Services.AddSingleton<Addresses>().AddSingleton<Store>().AddSingleton<GridMetrics>();
        silo.Services.AddSingleton<SiloCache>().AddSingleton<ComputeQueue>().AddSingleton<StoredResults>().AddSingleton<Grid>();

        // By default it is laid out for a million grains at once, and searched through at the start and for each reading of the metrics.
        silo.Configure<GrainDirectoryOptions>(directory => directory.CacheSize = 50_000);
        silo.Configure<SiloOptions>(options => options.SiloName = Release.Current.NewSiloName());
        return silo.Configure<SiloMessagingOptions>(messaging =>
        {
            messaging.ResponseTimeout = messaging.ResponseTimeoutWithDebugger = Retry.ResponseTimeout;
            messaging.WaitForCancellationAcknowledgement = true;
        });
    }

    /// <summary>A silo that is alone in its cluster. It has no gateway.</summary>
    public static ISiloBuilder UseAlone(this ISiloBuilder silo, IGrainStorage storage, int port)
    {
        silo.Services.AddKeyedSingleton(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME, (_, _) => storage);
        if (storage is IPieceList pieces)
            silo.Services.AddSingleton(pieces);
        return silo.UseLocalhostClustering(port, gatewayPort: 0, serviceId: "riskgrid", clusterId: Store.NewId());
    }

    public static int FreePort(IPAddress address)
    {
        using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(address, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }
}
