using RiskGrid.Grains.Books;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Official;
using RiskGrid.Grains.Runs;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Upkeep;

/// <summary>All the records of one book that can change, as a crash might have left them. Everything else of it is immutable pieces.</summary>
internal sealed record StoredBook(string Name, VersionList Versions, RunLog? Log, RunRecord[] Runs, OfficialState? Official)
{
    /// <summary>Reads them while changes and runs go on, each before those that it names. Null if there is no such book.</summary>
    public static async Task<StoredBook?> Read(Store store, string name)
    {
        while (true)
        {
            var official = await store.Read<OfficialState>(Store.Official, name);
            var log = await store.Find<RunLog>(Store.RunLog, name);
            List<RunRecord?> runs = [];
            foreach (var some in (log?.Runs ?? []).Chunk(16))
                runs.AddRange(await Task.WhenAll(some.Select(run => store.Find<RunRecord>(Store.Run, Names.Run(name, run.Id)))));

            // An official run that ended meanwhile would show as completed, and be missing from the record.
            if ((await store.Read<Store.Unread>(Store.Official, name)).ETag != official.ETag)
                continue;
            return await store.Find<VersionList>(Store.Book, name) is { } versions
                ? new(name, versions, log, [.. runs.OfType<RunRecord>()], official.RecordExists ? official.State : null)
                : null;
        }
    }

    /// <summary>The ids of the pieces of all its versions.</summary>
    public async Task<HashSet<string>> VersionPieces(Store store)
    {
        HashSet<string> pieces = [.. Versions.Pages];
        if (Versions.Deleting)
            return pieces;
        var entries = await Versions.Entries(store).ToListAsync();
        foreach (var some in entries.Select(entry => entry.Manifest).Chunk(16))
        {
            var manifests = await Task.WhenAll(some.Select(store.Get<BookManifest>));
            pieces.UnionWith([.. some, .. manifests.SelectMany(manifest => manifest.Pieces)]);
        }

        return pieces;
    }

    public StoredBook WithOnly(RunRecord[] runs)
    {
        var statuses = runs.ToDictionary(run => run.Status.Id, run => run.Status);
        RunSummary Listed(RunSummary run) => statuses[run.Id].State == RunState.Failed ? run with { State = RunState.Failed } : run;
        var log = Log is null ? null : Log with { Runs = [.. Log.Runs.Where(run => statuses.ContainsKey(run.Id)).Select(Listed)] };
        return this with { Runs = runs, Log = log };
    }

    /// <summary>The list of versions goes last, since that is what makes the book exist.</summary>
    public async Task Write(Store store)
    {
        await Parallel.ForEachAsync(Runs, async (run, _) => await store.Put(Names.Run(Name, run.Status.Id), run, Store.Run));
        if (Log is not null)
            await store.Put(Name, Log, Store.RunLog);
        if (Official is not null)
            await store.Put(Name, Official, Store.Official);
        await store.Write(Store.Book, Name, new GrainState<VersionList>(Versions));
    }
}
