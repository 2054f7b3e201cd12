using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Options;
using Orleans.Configuration;
using RiskGrid.Grains.Services;

namespace RiskGrid.Silo.Hosting;

/// <summary>What is checked before a silo joins, since Orleans would report it late, at length, or not at all.</summary>
internal static class JoinCheck
{
    public static void Ports(IServiceProvider services)
    {
        var endpoints = services.GetRequiredService<IOptions<EndpointOptions>>().Value;
        foreach (var port in new[] { endpoints.SiloListeningEndpoint?.Port ?? endpoints.SiloPort, endpoints.GatewayPort }.Where(port => port > 0))
        {
            using var socket = new Socket(endpoints.AdvertisedIPAddress.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(endpoints.AdvertisedIPAddress, port));
            }
            catch (SocketException failure)
            {
                throw new InputException(
                    null, $"The server can't start on port {port}: {failure.Message}. Check the address and ports under RiskGrid:Cluster.");
            }
        }
    }

    /// <summary>Refuses to share a cluster with a live silo of a version that this one can't work with.</summary>
    public static async Task Releases(IServiceProvider services, CancellationToken cancellation)
    {
        var table = services.GetRequiredService<IMembershipTable>();
        var options = services.GetRequiredService<IOptions<ClusterMembershipOptions>>().Value;
        var staleAfter = options.IAmAliveTablePublishTimeout * options.NumMissedTableIAmAliveLimit;
        await table.InitializeMembershipTableAsync(true, cancellation);
        var live = (await table.ReadAllAsync(cancellation)).Members.Select(member => member.Item1)
            .Where(silo => silo.Status is SiloStatus.Joining or SiloStatus.Active && DateTime.UtcNow - silo.IAmAliveTime < staleAfter);
        if (live.FirstOrDefault(silo => !Release.Current.WorksWith(Release.Of(silo.SiloName))) is { } other)
        {
            throw new InputException(
                null,
                $"This is RiskGrid {Release.Current.Version}, which can't share a cluster with the {Release.Of(other.SiloName).Version} at "
                + $"{other.SiloAddress.Endpoint}. Stop every silo of that version first, or upgrade one release at a time.");
        }
    }
}
