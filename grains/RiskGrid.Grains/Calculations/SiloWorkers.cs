using Orleans.Runtime.Placement;
using RiskGrid.Grains.Hosting;

namespace RiskGrid.Grains.Calculations;

/// <summary>
/// A calculation's workers, one on each silo. Each slot of the fan-out leads to one silo, and takes the next piece of work when its last is done.
/// Those differ much in cost, so dealing them out beforehand would leave one silo at work when the others had finished.
/// </summary>
internal sealed class SiloWorkers(Grid grid, CancellationToken cancellation) : IDisposable
{
    // A long queue keeps a core busy through a row of quick slices. Towards the end it must be short, since no other silo can take it over.
    private const int LongestQueue = 8;
    private const int SlicesLeftForEachSlot = 4;

    private readonly ConcurrentDictionary<SiloAddress, IWorkerGrain> workers = [];
    private readonly int cores = grid.Cores;

    // So that small calculations, which use only the first slots, don't all go to one silo.
    private readonly int firstSilo = Random.Shared.Next(1 << 20);

    /// <summary>The slots that are open while so many slices have not been started.</summary>
    public int SlotsForSlices(int left) => Math.Clamp(left / SlicesLeftForEachSlot, cores, LongestQueue * cores);

    /// <summary>The same for shares of portfolios. A core computes one while another is stored.</summary>
    public int SlotsForShares() => 2 * cores;

    /// <summary>Calls a slot's worker until it answers. If its silo is lost, the worker turns up on another.</summary>
    public async Task<T> Call<T>(int slot, Func<IWorkerGrain, Guid, Task<T>> call)
    {
        SiloAddress[] silos = [.. grid.ActiveSilos.Order()];
        var silo = silos.Length > 0 ? silos[(firstSilo + slot) % silos.Length] : SiloAddress.Zero;
        var worker = On(silo);
        return await Retry.Work(id => call(worker, id), cancellation);
    }

    /// <summary>Calls every silo's worker once, and doesn't wait for it.</summary>
    public void TellAll(Func<IWorkerGrain, Task> call)
    {
        foreach (var silo in grid.ActiveSilos)
            call(On(silo)).Ignore();
        RequestContext.Remove(IPlacementDirector.PlacementHintKey);
    }

    /// <summary>Calls the workers off, if the run was cancelled.</summary>
    public void Dispose()
    {
        foreach (var worker in cancellation.IsCancellationRequested ? workers.Values : [])
            worker.Cancel().Ignore();
    }

    // The next call places the worker on that silo, if it is not there yet.
    private IWorkerGrain On(SiloAddress silo)
    {
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        return workers.GetOrAdd(silo, _ => grid.Grains.GetGrain<IWorkerGrain>(Guid.NewGuid()));
    }
}
