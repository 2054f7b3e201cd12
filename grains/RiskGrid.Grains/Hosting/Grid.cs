using Microsoft.Extensions.Options;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Services;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Hosting;

/// <summary>A silo's shared services.</summary>
internal sealed class Grid(
    IGrainFactory grains,
    Addresses addresses,
    SiloCache cache,
    ComputeQueue queue,
    Store store,
    StoredResults results,
    GridMetrics metrics,
    TimeProvider clock,
    ISiloStatusOracle silos,
    IOptions<GridOptions> options)
{
    public IGrainFactory Grains => grains;

    public Addresses Addresses => addresses;

    public SiloCache Cache => cache;

    public ComputeQueue Queue => queue;

    public Store Store => store;

    public StoredResults Results => results;

    public GridMetrics Metrics => metrics;

    public TimeProvider Clock => clock;

    public GridOptions Options => options.Value;

    public SiloAddress[] ActiveSilos => silos.GetActiveSilos();

    /// <summary>The computations that the whole cluster does at once, if its silos are like this one.</summary>
    public int Cores => Options.Parallelism * Math.Max(ActiveSilos.Length, 1);

    /// <summary>The versions of RiskGrid that the silos have. There are several only during an upgrade.</summary>
    public string Releases => string.Join(", ", ActiveSilos
        .Select(silo => silos.TryGetSiloName(silo, out var name) ? Release.Of(name).Version : Release.Current.Version)
        .Append(Release.Current.Version).Distinct().Order(StringComparer.Ordinal));

    public Task<BookRef> Pin(string book, int? version) => Retry.Call(() => addresses.Book(book).Pin(version));

    public Task<RunPieces> PiecesOf(string book, string run) => Retry.Call(() => grains.GetGrain<IRunGrain>(Names.Run(book, run)).Pieces());
}
