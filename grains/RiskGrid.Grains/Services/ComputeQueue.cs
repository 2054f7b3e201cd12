using Microsoft.Extensions.Options;

namespace RiskGrid.Grains.Services;

/// <summary>Does a silo's long computations off the grains' turns, a few at a time, so that probes and what-ifs get through.</summary>
internal sealed class ComputeQueue(IOptions<GridOptions> options) : IDisposable
{
    private readonly SemaphoreSlim cores = new(options.Value.Parallelism);
    private readonly ConcurrentDictionary<Guid, Task> calls = [];

    /// <summary>Waits for a free core, then computes.</summary>
    public async Task<T> Compute<T>(Func<T> work, CancellationToken cancellation = default)
    {
        await cores.WaitAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            return work();
        }
        finally
        {
            cores.Release();
        }
    }

    /// <summary>Starts a call, or joins it if it has been sent before. Just before the caller would give up, it says that it needs longer.</summary>
    /// <exception cref="TimeoutException">The work goes on, and the caller should ask again.</exception>
    public async Task<T> Once<T>(Guid call, Func<Task<T>> start)
    {
        var task = calls.TryGetValue(call, out var known) ? (Task<T>)known : start();
        if (known is null && task.IsCompleted)
            return await task.ConfigureAwait(false);

        calls[call] = task;
        await ((Task)task).WaitAsync(Retry.ResponseTimeout * 0.7).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (known is null)
            _ = Forget(call, task);
        return task.IsCompleted ? await task.ConfigureAwait(false) : throw new TimeoutException("The work goes on.");
    }

    public void Dispose() => cores.Dispose();

    // The answer of a slow call must still be there if it comes between two tries, or is lost on its way.
    private async Task Forget(Guid call, Task task)
    {
        if (!task.IsCompleted)
        {
            await task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(4 * Retry.ResponseTimeout).ConfigureAwait(false);
        }

        calls.TryRemove(call, out _);
    }
}
