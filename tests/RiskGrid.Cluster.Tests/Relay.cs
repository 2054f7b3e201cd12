using System.Net;
using System.Net.Sockets;

namespace RiskGrid.Cluster.Tests;

/// <summary>Carries connections to another port on loopback.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private CancellationTokenSource open = new();

    /// <param name="isSilent">Is given a caller's port, and says at any moment whether that connection should carry nothing, and stay open.</param>
    public Relay(int target, Func<int, Func<bool>> isSilent = null)
    {
        listener.Start();
        _ = Task.Run(async () =>
        {
            while (await listener.AcceptTcpClientAsync() is { } caller)
                _ = Task.Run(() => Carry(caller, target, isSilent?.Invoke(((IPEndPoint)caller.Client.RemoteEndPoint).Port) ?? (() => false), open.Token));
        });
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>Closes every connection, and each new one.</summary>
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
    }

    private static async Task Carry(TcpClient caller, int target, Func<bool> isSilent, CancellationToken cut)
    {
        async Task Copy(Stream from, Stream to)
        {
            var buffer = new byte[1 << 16];
            int count;
            do
            {
                count = await from.ReadAsync(buffer, cut);
                while (isSilent())
                    await Task.Delay(50, cut);
                await to.WriteAsync(buffer.AsMemory(0, count), cut);
            }
            while (count > 0);
        }

        using var server = new TcpClient { NoDelay = caller.NoDelay = true };
        using (caller)
        {
            await server.ConnectAsync(IPAddress.Loopback, target, cut);
            await Task.WhenAny(Copy(caller.GetStream(), server.GetStream()), Copy(server.GetStream(), caller.GetStream()));
        }
    }
}
