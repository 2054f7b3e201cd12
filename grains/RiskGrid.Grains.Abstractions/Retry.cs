using System.Diagnostics;
using System.Net.Sockets;
using System.Security.Cryptography;
using Orleans.Storage;

namespace RiskGrid.Grains;

/// <summary>
/// Sends an idempotent grain call again when a silo is lost. Orleans neither cancels nor retries a call that was sent to a silo that died,
/// so time-outs are short. A call that times out may only be slow, so it keeps its id and is sent again for as long as it takes.
/// </summary>
internal static class Retry
{
    public static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(4);

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);
    private static readonly byte[] Process = RandomNumberGenerator.GetBytes(8);
    private static int calls;

    /// <summary>For work of any length.</summary>
    public static Task<T> Work<T>(Func<Guid, Task<T>> call, CancellationToken cancellation = default)
    {
        // Unique as a random one is, but without a system call for each.
        var id = new Guid(Interlocked.Increment(ref calls), 0, 0, Process);
        return Send(() => call(id), waitsOutTimeouts: true, cancellation);
    }

    /// <summary>For a call that should be quick. It gives up after a minute.</summary>
    public static Task<T> Call<T>(Func<Task<T>> call, CancellationToken cancellation = default) => Send(call, waitsOutTimeouts: false, cancellation);

    /// <summary>For a call that takes the token itself. Once that is cancelled, it still waits for the call to end.</summary>
    public static Task<T> UntilStopped<T>(Func<Task<T>> call, CancellationToken cancellation) =>
        Send(call, waitsOutTimeouts: false, cancellation, leavesCall: false);

    /// <inheritdoc cref="Call{T}"/>
    public static Task Call(Func<Task> call, CancellationToken cancellation = default) => Call(
        async () =>
        {
            await call().ConfigureAwait(false);
            return true;
        },
        cancellation);

    // Orleans also cancels a call by itself, when it could not place the grain in time.
    private static bool IsPassing(Exception failure) =>
        failure is TimeoutException or OrleansException or InconsistentStateException or OperationCanceledException or IOException or SocketException;

    private static async Task<T> Send<T>(Func<Task<T>> call, bool waitsOutTimeouts, CancellationToken cancellation, bool leavesCall = true)
    {
        var since = Stopwatch.GetTimestamp();
        var pause = 20;
        while (true)
        {
            try
            {
                return await call().WaitAsync(leavesCall ? cancellation : default).ConfigureAwait(false);
            }
            catch (TimeoutException) when (waitsOutTimeouts)
            {
                since = Stopwatch.GetTimestamp();
            }
            catch (Exception failure) when (IsPassing(failure) && !cancellation.IsCancellationRequested)
            {
                if (Stopwatch.GetElapsedTime(since) > Patience)
                    throw new UnavailableException("The grid has not answered for a minute. Check that its silos and storage are up, and try again.", failure);
                pause = Math.Min(2 * pause, 500);
                await Task.Delay(pause, cancellation).ConfigureAwait(false);
            }
        }
    }
}
