using Microsoft.Extensions.Options;

namespace RiskGrid.Grains;

/// <summary>A silo's shared services.</summary>
internal sealed class Grid(
    IGrainFactory grains,
    Addresses addresses,
    SiloCache cache,
    ComputeQueue queue,
    Store store,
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

    public GridMetrics Metrics => metrics;

    public TimeProvider Clock => clock;

    public GridOptions Options => options.Value;

    public SiloAddress[] ActiveSilos => silos.GetActiveSilos();

    public Task<BookRef> Pin(string book, int? version) => Retry.Call(() => addresses.Book(book).Pin(version));
}
