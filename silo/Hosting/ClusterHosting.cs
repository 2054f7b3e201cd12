using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Configuration;
using Orleans.Connections.Security;
using Orleans.Providers;
using Orleans.Storage;
using RiskGrid.Grains.Storage;
using RiskGrid.Silo.Settings;
using RiskGrid.Silo.Storage;

namespace RiskGrid.Silo.Hosting;

/// <summary>A silo's membership, storage and ports.</summary>
internal static class ClusterHosting
{
    /// <summary>A silo that is alone in its cluster. It has no gateway, and its own port is a free one on loopback.</summary>
    public static ISiloBuilder UseAlone(this ISiloBuilder silo, IGrainStorage storage)
    {
        silo.Services.AddKeyedSingleton(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME, (_, _) => storage);
        return silo.UseLocalhostClustering(FreePort(IPAddress.Loopback), gatewayPort: 0, serviceId: "riskgrid", clusterId: Store.NewId());
    }

    /// <param name="local">The storage of a server that is not on Azure Storage.</param>
    public static ISiloBuilder UseCluster(this ISiloBuilder silo, ServerSettings settings, IGrainStorage? local)
    {
        var cluster = settings.Cluster;
        var address = Address(cluster);
        var port = cluster.SiloPort > 0 ? cluster.SiloPort : FreePort(address);

        // Alone, reminders live in memory. Each book sets its own again when the server starts.
        if (local is not null)
        {
            silo.UseAlone(local).UseInMemoryReminderService();
            silo.Configure<DevelopmentClusterMembershipOptions>(options => options.PrimarySiloEndpoint = new(address, port));
        }
        else
        {
            silo.UseAzureStorage(settings.Storage, cluster.Id);
        }

        if (cluster.CertificatePath is not null)
            silo.UseMutualTls(cluster);
        return silo
            .Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = cluster.Id)
            .ConfigureEndpoints(address, port, cluster.GatewayPort)
            .Configure<ReminderOptions>(options => options.MinimumReminderPeriod = settings.Grid.ReminderPeriod)
            .Configure<ClusterMembershipOptions>(options =>
            {
                // A silo that starts after all the others have died waits until their entries are stale, so those are renewed often.
                options.ProbeTimeout = cluster.ProbeTimeout;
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

    public static int FreePort(IPAddress address)
    {
        using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(address, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }

    /// <summary>Silos have no fixed names, so a peer is anyone with a certificate from the cluster's own authority.</summary>
    public static void Trust(TlsOptions tls, X509Certificate2 own, X509Certificate2Collection authority)
    {
        tls.LocalCertificate = own;
        tls.ClientCertificateMode = tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.OnAuthenticateAsClient = (_, options) => options.TargetHost = "riskgrid";
        tls.RemoteCertificateValidation = (peer, _, errors) =>
        {
            using var chain = new X509Chain();
            chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
            chain.ChainPolicy.DisableCertificateDownloads = true;
            chain.ChainPolicy.CustomTrustStore.AddRange(authority);
            return !errors.HasFlag(SslPolicyErrors.RemoteCertificateNotAvailable) && chain.Build(peer);
        };
    }

    private static void UseMutualTls(this ISiloBuilder silo, ClusterSettings cluster)
    {
        try
        {
            // Windows does TLS only with a key that has been through PKCS #12.
            using var pem = X509Certificate2.CreateFromPemFile(cluster.CertificatePath!, cluster.KeyPath);
            var own = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
            var authority = new X509Certificate2Collection();
            authority.ImportFromPemFile(cluster.AuthorityPath!);
            silo.UseTls(tls => Trust(tls, own, authority));
        }
        catch (Exception failure) when (failure is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                new Place("RiskGrid:Cluster"), $"the certificate, key or authority can't be read: {failure.Message} Give PEM files, with the key unencrypted.");
        }
    }
}
