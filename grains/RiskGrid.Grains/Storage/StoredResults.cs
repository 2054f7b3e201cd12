using BitFaster.Caching.Lru;
using RiskGrid.Analytics.Analysis;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Serialization;

namespace RiskGrid.Grains.Storage;

/// <summary>The stored decompositions of consecutive portfolios.</summary>
internal sealed record FoldedChunk(FoldedRisk[] Portfolios);

/// <summary>All the instruments of a run, as release 1.0 stored them.</summary>
/// <param name="ByPlace">Null for one that nobody held.</param>
internal sealed record RunUnits(MappedInstrument?[] ByPlace);

/// <summary>Writes the results of runs in pieces of a bounded size, and reads them. The latest few stay in memory, each parsed once.</summary>
internal sealed class StoredResults(Store store)
{
    // Totals take about 300 bytes for each portfolio, so this many are surely small.
    private const int FewPortfolios = 5_000;

    private readonly ClassicLru<string, Lazy<Task<RiskResult>>> results = new(4);
    private readonly ClassicLru<string, Lazy<Task<Dictionary<int, MappedInstrument>>>> units = new(3);

    /// <summary>Stores a result, or a run's totals, and returns how many parts that took.</summary>
    public async Task<int> Write(RunPieces pieces, RiskResult result)
    {
        var isSmall = store.KeepsObjects || result is RunResult { Portfolios.Count: <= FewPortfolios, Warnings.Count: <= FewPortfolios };
        var parts = isSmall ? [] : JsonParts.Split(result);
        results.AddOrUpdate(pieces.Result, new(Task.FromResult(result)));
        if (parts.Length <= 1)
        {
            await store.Put(pieces.Result, result);
            return 0;
        }

        foreach (var (index, part) in parts.Index())
            await store.Put(pieces.Part(index), part);
        return parts.Length;
    }

    /// <summary>Of a VaR run, only the totals.</summary>
    public Task<RiskResult> Result(RunPieces pieces) => Kept(results, pieces, () => pieces.ResultParts > 0
        ? JsonParts.Join<RiskResult>(pieces.ResultParts, part => store.Get<JsonPart>(pieces.Part(part)))
        : store.Get<RiskResult>(pieces.Result));

    /// <summary>Some of a chunk's portfolios, with their decompositions.</summary>
    public async Task<PortfolioRisk[]> Chunk(RunPieces pieces, int chunk, Range within)
    {
        var totals = ((RunResult)await Result(pieces)).Portfolios;
        var mapped = await Kept(units, pieces, () => ReadUnits(pieces));
        var folded = (await store.Get<FoldedChunk>(pieces.Chunk(chunk))).Portfolios;
        var first = pieces.ChunkStarts[chunk];
        return [.. folded.Index().Take(within).Select(risk => risk.Item.Expand(totals[first + risk.Index], place => mapped[place]))];
    }

    public async Task<PortfolioRisk> Portfolio(RunPieces pieces, string id)
    {
        List<string> ids = [.. (await Result(pieces) as RunResult)?.Portfolios.Select(portfolio => portfolio.Id) ?? []];
        var index = ids.FindIndex(known => known.Equals(id, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
            throw new InputException(null, $"The run has no decomposition of \"{id}\". {Spelling.Remedy(id, ids)}", Refusal.NotFound);
        var chunk = Array.FindLastIndex(pieces.ChunkStarts, start => start <= index);
        var place = index - pieces.ChunkStarts[chunk];
        return (await Chunk(pieces, chunk, place..(place + 1)))[0];
    }

    private static async Task<T> Kept<T>(ClassicLru<string, Lazy<Task<T>>> cache, RunPieces pieces, Func<Task<T>> read)
    {
        try
        {
            return await cache.GetOrAdd(pieces.Result, _ => new(() => Task.Run(read))).Value;
        }
        catch
        {
            cache.TryRemove(pieces.Result);
            throw;
        }
    }

    private async Task<Dictionary<int, MappedInstrument>> ReadUnits(RunPieces pieces)
    {
        if (pieces.UnitPages is not { } pages)
            return (await store.Get<RunUnits>(pieces.Units)).ByPlace.Index().Where(unit => unit.Item is not null)
                .ToDictionary(unit => unit.Index, unit => unit.Item!);
        var all = await Task.WhenAll(Enumerable.Range(0, pages).Select(page => store.Get<UnitPage>(pieces.UnitPage(page))));
        return all.SelectMany(page => page.Places.Zip(page.Units())).ToDictionary();
    }
}
