using RiskGrid.Grains.Hosting;

namespace RiskGrid.Silo.Telemetry;

/// <summary>Keeps this silo's gauge of breaches at what the books' official records say, so that every silo shows the same.</summary>
internal sealed class BreachGauge(Grid grid) : BackgroundService
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(15);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await Follow(stoppingToken);
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            // The server is stopping.
        }
    }

    private async Task Follow(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(grid.Options.ReminderPeriod < LongestPause ? grid.Options.ReminderPeriod : LongestPause);
        string[] known = [];
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                var books = await Retry.Call(grid.Grains.GetGrain<IBookListGrain>(0).Books, stoppingToken);
                foreach (var deleted in known.Except(books))
                    grid.Metrics.Breaches(deleted, 0);
                known = books;
                foreach (var book in books)
                {
                    var breaches = (await Retry.Call(grid.Addresses.Official(book).Breaches, stoppingToken)).Breaches;
                    grid.Metrics.Breaches(book, breaches.Where(breach => breach.Closed is null).DistinctBy(breach => breach.Portfolio).Count());
                }
            }
            catch (Exception failure) when (failure is UnavailableException or InputException)
            {
                // The gauge keeps its last value, and the store has logged the cause.
            }
        }
    }
}
