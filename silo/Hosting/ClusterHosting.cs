using System.Net;
using System.Net.Sockets;
using Orleans.Configuration;
using Orleans.Storage;
using RiskGrid.Grains.Hosting;
using RiskGrid.Silo.Settings;
using RiskGrid.Silo.Storage;

namespace RiskGrid.Silo.Hosting;

/// <summary>A silo's membership, storage and ports.</summary>
internal static class ClusterHosting
{
    /// <param name="local">The storage of a server that is alone.</param>
    public static ISiloBuilder UseCluster(this ISiloBuilder silo, ServerSettings settings, IGrainStorage? local)
    {
        var cluster = settings.Cluster;
        var address = Address(cluster);
        var port = cluster.SiloPort > 0 ? cluster.SiloPort : GridHosting.FreePort(address);

        // Alone, reminders live in memory. Each book sets its own again when the server starts.
        if (local is not null)
        {
            silo.UseAlone(local, port).UseInMemoryReminderService();
            silo.Configure<DevelopmentClusterMembershipOptions>(options => options.PrimarySiloEndpoint = new(address, port));
        }
        else if (settings.Storage.IsPostgres)
        {
            PostgresStorage.AddTo(silo, settings.Storage.ConnectionString!, cluster.Id);
        }
        else
        {
            silo.UseAzureStorage(settings.Storage, cluster.Id);
        }

        if (cluster.CertificatePath is not null)
            silo.UseTls(new MutualTls(cluster).Configure);
        return silo
            .Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = cluster.Id)
            .ConfigureEndpoints(address, port, cluster.GatewayPort)
            .Configure<EndpointOptions>(options => options.SiloListeningEndpoint = cluster.ListenPort > 0 ? new(address, cluster.ListenPort) : null)
            .Configure<ReminderOptions>(options => options.MinimumReminderPeriod = settings.Grid.ReminderPeriod)
            .Configure<ClusterMembershipOptions>(options =>
            {
                // No vote is cast against a silo that has sent anything within three of the longest time-outs. That spares a busy one, and is
                // also how long a frozen one stalls its grains.
                options.MinProbeTimeout = options.MaxProbeTimeout = options.ProbeTimeout = cluster.ProbeTimeout;

                // A probe through a third silo would get no longer than that silo's own, and so time out without a verdict, for ever.
                options.EnableIndirectProbes = false;

                // A silo that is cut off votes against the healthy ones. Its votes must not wait around for those of the next.
                options.DeathVoteExpirationTimeout = 10 * cluster.ProbeTimeout;

                // A silo that starts after all the others have died waits until their entries are stale, so those are renewed often.
                options.IAmAliveTablePublishTimeout = options.TableRefreshTimeout = 3 * cluster.ProbeTimeout;
                options.DefunctSiloExpiration = TimeSpan.FromDays(1);
            });
    }

    public static IPAddress Address(ClusterSettings cluster)
    {
        try
        {
            var address = IPAddress.TryParse(cluster.Address, out var literal)
                ? literal
                : Dns.GetHostAddresses(cluster.Address).OrderBy(found => found.AddressFamily).First();
            return address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any) ? throw new ArgumentException("It stands for any address.") : address;
        }
        catch (Exception failure) when (failure is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InputException(new Place("RiskGrid:Cluster:Address"), "write the one IP address or host name at which the other silos reach this one.");
        }
    }
}
