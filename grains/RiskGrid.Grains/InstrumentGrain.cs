using RiskGrid.Analytics.Analysis;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Services;

namespace RiskGrid.Grains;

/// <inheritdoc cref="IInstrumentGrain"/>
[Reentrant]
[GrainType("instrument")]
internal sealed class InstrumentGrain(Grid grid) : Grain, IInstrumentGrain
{
    private (string MarketId, Task<Needs> Needs)? market;
    private (string MarketId, MappingBasis Basis, MappedBlock Block)? latest;

    private int Number => int.Parse(Addresses.Split(this).Name, System.Globalization.CultureInfo.InvariantCulture);

    public async Task<MappedBlock> Map(Valuation valuation)
    {
        var book = await grid.Cache.Book(valuation.Book);
        var marketId = book.Manifest.MarketId;
        if (latest is var (id, basis, known) && id == marketId && basis == valuation.Basis)
            return known;

        Instrument[] instruments = [.. book.Catalog.Book.Instruments.Take(book.Blocks[Number])];
        if (market is not { Needs: { IsFaulted: false, IsCanceled: false } } || market.Value.MarketId != marketId)
            market = (marketId, Fetch(instruments, book));
        var block = Map(instruments, book.Blocks[Number].Start.Value, await market.Value.Needs, book.Catalog, valuation.Basis);
        latest = (marketId, valuation.Basis, block);
        return block;
    }

    public Task<RepricedBlock> Reprice(Guid call, RiskContext context, Guid forecast) =>
        Compute(call, context, (units, cached) => Reprice(units, cached.Forecast.Shared!, sendsRows: forecast != cached.Id));

    public Task<UnitVars> StandAlone(Guid call, RiskContext context, BlockSides sides) =>
        Compute(call, context, (units, cached) => UnitVars.Of(units, sides.Sides, cached.Forecast.Shared!));

    private static async Task<Needs> Fetch(Instrument[] instruments, CachedBook book)
    {
        var lacks = Array.ConvertAll(instruments, _ => new ProblemList());
        var factors = instruments.SelectMany((instrument, i) => lacks[i].Try(() => instrument.Factors(book.Catalog.Market)) ?? []).Distinct();
        var histories = await Task.WhenAll(factors.Select(book.Histories.Get));
        return new(histories.ToDictionary(history => history.Id), Array.ConvertAll(lacks, lack => lack.Count > 0 ? lack.All : null));
    }

    // An instrument that can't be mapped stops only those who hold it.
    private static MappedBlock Map(Instrument[] instruments, int firstPlace, Needs needs, BookCatalog book, MappingBasis basis)
    {
        var snapshot = new MarketSnapshot(book.Market, basis, needs.Histories);
        var block = new MappedBlock(new MappedInstrument?[instruments.Length], []);
        for (var i = 0; i < instruments.Length; i++)
        {
            if (needs.Lacks[i] is { } lack)
            {
                block.Faults[i] = lack;
                continue;
            }

            try
            {
                var unit = instruments[i].Map(snapshot);
                unit.Place = firstPlace + i;
                block.Units[i] = unit;
            }
            catch (InputException refusal)
            {
                block.Faults[i] = refusal.Problems;
            }
        }

        return block;
    }

    private static RepricedBlock Reprice(MappedInstrument?[] units, FittedModel model, bool sendsRows)
    {
        using var repriced = model.Scenarios.Repriced.Borrow();
        var rows = new ReadOnlyMemory<double>[units.Length];
        for (var i = 0; i < units.Length; i++)
            rows[i] = units[i] is { Nonlinear: not null } unit ? unit.RowIn(repriced) : default;
        return new(sendsRows ? Array.ConvertAll(rows, row => (ReadOnlyMemory<double>)row.ToArray()) : []);
    }

    private Task<T> Compute<T>(Guid call, RiskContext context, Func<MappedInstrument?[], CachedForecast, T> work) => grid.Queue.Once(call, async () =>
    {
        var cached = await grid.Cache.Forecast(context);
        var units = await cached.Valuation.Block(Number);
        return await grid.Queue.Compute(() => work(units, cached));
    });

    /// <summary>What the instruments need of one market.</summary>
    /// <param name="Lacks">For each, what the market doesn't have, or null.</param>
    private sealed record Needs(Dictionary<FactorId, FactorHistory> Histories, IReadOnlyList<Problem>?[] Lacks);
}
