using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Hosting;

/// <summary>Picks up the runs and schedules that were cut short when the last silo stopped, and then has storage swept from time to time.</summary>
internal sealed partial class Upkeep(IGrainFactory grains, ServerSettings settings, IHostApplicationLifetime lifetime, ILogger<Upkeep> logger)
    : BackgroundService
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromHours(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await Started().WaitAsync(stoppingToken);
            await Keep(stoppingToken);
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            // The server is stopping, or could not start.
        }
    }

    private async Task Started() => await Task.Delay(Timeout.Infinite, lifetime.ApplicationStarted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private async Task Keep(CancellationToken stoppingToken)
    {
        await Attempt("Unfinished runs will be resumed when they are next asked for", Resume, stoppingToken);
        using var timer = new PeriodicTimer(settings.Grid.SweepPeriod < LongestPause ? settings.Grid.SweepPeriod : LongestPause);
        while (await timer.WaitForNextTickAsync(stoppingToken))
            await Attempt("Storage will be swept later", Sweep, stoppingToken);
    }

    private async Task Resume(CancellationToken cancellation)
    {
        foreach (var book in await Retry.Call(grains.GetGrain<IBookListGrain>(0).Books, cancellation))
            await Retry.Call(grains.GetGrain<IRunLogGrain>(book).Tend, cancellation);
    }

    private async Task Sweep(CancellationToken cancellation)
    {
        if (await Retry.Call(grains.GetGrain<ISweepGrain>(0).SweepIfDue, cancellation) is > 0 and var removed)
            LogSwept(removed);
    }

    // Nothing here may end the server.
    private async Task Attempt(string otherwise, Func<CancellationToken, Task> work, CancellationToken cancellation)
    {
        try
        {
            await work(cancellation);
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            LogPostponed(otherwise, failure.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Otherwise}: {Reason}")]
    private partial void LogPostponed(string otherwise, string reason);

    [LoggerMessage(LogLevel.Information, "Removed {Count} stored pieces that nothing names")]
    private partial void LogSwept(int count);
}
