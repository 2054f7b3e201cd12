using Microsoft.Extensions.DependencyInjection;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Official;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Upkeep;

/// <summary>What the last sweep found.</summary>
/// <param name="Unnamed">Each such piece's ETag, by its id.</param>
internal sealed record SweepState(DateTimeOffset At, Dictionary<string, string> Unnamed);

/// <inheritdoc cref="ISweepGrain"/>
/// <remarks>A piece is written before the record that names it, so it goes only once it has been unnamed, and unchanged, for a whole period.</remarks>
[GrainType("sweep")]
internal sealed class SweepGrain(Grid grid) : Grain, ISweepGrain
{
    private const int MostRemembered = 50_000;

    private readonly Durable<SweepState> state = new(grid.Store, Store.Sweep, "pieces");

    public async Task<int> SweepIfDue()
    {
        var last = await state.Get();
        if (grid.Clock.GetUtcNow() - last?.At < grid.Options.SweepPeriod || ServiceProvider.GetService<IPieceList>() is not { } list)
            return 0;

        Dictionary<string, string> pieces = [];
        await grid.Store.Guarded(async () => pieces = await list.Pieces());
        var named = await Named();

        // A run's pieces all start with its result's id. Those of official days are tiny, and a book from release 1.0 has them before its record.
        bool IsKept(string id) => named.Contains(id.Split('-')[0]) || id.StartsWith(OfficialGrain.PiecePrefix, StringComparison.Ordinal);
        var unnamed = pieces.Keys.Where(id => !IsKept(id)).ToList();
        var overdue = unnamed.FindAll(id => last?.Unnamed.GetValueOrDefault(id) == pieces[id]);
        var removed = await grid.Store.Remove(overdue, pieces);
        await state.Set(new(grid.Clock.GetUtcNow(), unnamed.Except(overdue).Take(MostRemembered).ToDictionary(id => id, id => pieces[id])));
        return removed;
    }

    private async Task<HashSet<string>> Named()
    {
        HashSet<string> named = [];
        foreach (var name in await Retry.Call(grid.Grains.GetGrain<IBookListGrain>(0).Books))
        {
            if (await StoredBook.Read(grid.Store, name) is not { } book)
                continue;
            named.UnionWith(await book.VersionPieces(grid.Store));

            // What a failed or cancelled run wrote is never read.
            named.UnionWith(book.Runs.Where(run => run.Status.State is RunState.Running or RunState.Completed).Select(run => run.Pieces.Result));
        }

        return named;
    }
}
