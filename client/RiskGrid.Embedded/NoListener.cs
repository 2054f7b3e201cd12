using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;

namespace RiskGrid.Embedded;

/// <summary>Takes the place of a silo's sockets, so that it opens no port and nothing outside the process reaches it.</summary>
internal sealed class NoListener : IConnectionListenerFactory
{
    public static void ReplaceSockets(IServiceCollection services)
    {
        foreach (var sockets in services.Where(service => service.ServiceType == typeof(IConnectionListenerFactory)).ToList())
        {
            services.Remove(sockets);
            services.AddKeyedSingleton<IConnectionListenerFactory>(sockets.ServiceKey, new NoListener());
        }
    }

    public ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default) => new(new Closed(endpoint));

    private sealed class Closed(EndPoint endpoint) : IConnectionListener
    {
        public EndPoint EndPoint => endpoint;

        // Null says that no more connections will come.
        public ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default) => default;

        public ValueTask UnbindAsync(CancellationToken cancellationToken = default) => default;

        public ValueTask DisposeAsync() => default;
    }
}
