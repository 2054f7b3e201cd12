using RiskGrid.Analytics.Problems;
using RiskGrid.Analytics.Stress;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Books;

/// <inheritdoc cref="IBookGrain"/>
/// <remarks>It stays over a weekend, so that what-ifs find their version while storage is down.</remarks>
[GrainType("book")]
[CollectionAgeLimit(Days = 3)]
internal sealed class BookGrain(Grid grid) : Grain, IBookGrain
{
    private const int MostSuperseded = 20;

    private string Name => field ??= this.GetPrimaryKeyString();

    private Durable<VersionList> List => field ??= new(grid.Store, Store.Book, Name);

    public async Task<BookRef> Pin(int? version)
    {
        var list = await List.GetOrLast() ?? throw NoBook();
        var latest = list.Recent[^1].Version.Version;
        var wanted = version ?? latest;
        if (wanted < 1 || wanted > latest)
        {
            throw new InputException(
                new Place("--book-version"), $"book \"{Name}\" has versions 1 to {latest}, and no version {version}.", Refusal.NotFound);
        }

        var page = await list.PageOf(wanted, grid.Store);
        return Ref(page.Last(entry => entry.Version.Version == wanted));
    }

    public async Task<BookVersion[]> Versions(int? before, int count)
    {
        var list = await List.Get() ?? throw NoBook();
        List<BookVersion> found = [];
        var next = Math.Min((before ?? int.MaxValue) - 1, list.Recent[^1].Version.Version);
        while (next >= 1 && found.Count < count)
        {
            var page = await list.PageOf(next, grid.Store);
            found.AddRange(page.Select(entry => entry.Version).Where(version => version.Version <= next).Reverse());
            next = found[^1].Version - 1;
        }

        return [.. found.Take(count).Select(version => version with { Archived = list.Archived })];
    }

    public async Task<BookVersion> Commit(Commit commit)
    {
        var list = await List.Get() ?? new([], []);
        if (Array.Find(list.Recent, entry => entry.Key == commit.Key) is { } done)
            return await Repeated(commit, done);

        var head = list.Recent.LastOrDefault();
        var number = (head?.Version.Version ?? 0) + 1;
        if (head is null && commit.Load is null)
            throw NoBook();
        if (list.Archived)
            throw new InputException(null, $"\"{Name}\" is archived, and takes no changes. Bring it back with riskgrid archive --undo.");
        if (commit.IfVersion is { } expected && expected != number - 1)
        {
            throw new InputException(
                null,
                $"The change was meant for version {expected} of \"{Name}\", which is now at version {number - 1}. Read it again, then repeat the change.",
                Refusal.Stale);
        }

        var draft = await Draft(commit, list);
        var pinned = new BookRef(Name, number, await grid.Store.Add(draft.Manifest));
        var book = await Checked(pinned, draft, commit.Strict);
        var change = draft.Summary
            ?? $"loaded {Spelling.Count(book.Portfolios.Count, "portfolio")}, {Spelling.Count(book.Instruments.Count, "instrument")} "
                + $"and {book.Market.Count:N0} series";
        var version = new BookVersion(Name, number, grid.Clock.GetUtcNow(), commit.By, change) { Warnings = draft.Warnings.Count > 0 ? draft.Warnings : null };
        if (commit.DryRun)
        {
            await grid.Store.Remove([pinned.Manifest, .. draft.Written]);
            return version;
        }

        var entry = new VersionEntry(version, pinned.Manifest, commit.Key, commit.Fingerprint);
        if (head is null)
            await Retry.Call(() => grid.Grains.GetGrain<IBookListGrain>(0).Add(Name));
        await List.Set(await list.With(entry, grid.Store));
        return version;
    }

    public async Task Archive(bool archived)
    {
        var list = await List.Get() ?? throw NoBook();
        if (list.Deleting && !archived)
            throw new InputException(null, $"\"{Name}\" is partly deleted. Delete it again, and restore a backup if you need it.");
        await List.Set(list with { Archived = archived });
    }

    // The list goes last, so that a deletion that was cut short can be asked for again.
    public async Task Delete()
    {
        var list = await List.Get() ?? throw NoBook();
        if (!list.Archived)
            throw new InputException(null, $"Only an archived book can be deleted. Archive \"{Name}\" first.");
        await List.Set(list with { Deleting = true });
        await grid.Addresses.RunLog(Name).Delete();
        await grid.Addresses.Official(Name).Delete();
        HashSet<string> pieces = [];
        List<string> manifests = [];
        await foreach (var entry in list.Entries(grid.Store))
        {
            manifests.Add(entry.Manifest);
            pieces.UnionWith((await grid.Store.Read<BookManifest>(Store.Piece, entry.Manifest)).State?.Pieces ?? []);
        }

        await grid.Store.Remove(pieces);
        await grid.Store.Remove(manifests);
        await grid.Grains.GetGrain<IBookListGrain>(0).Remove(Name);
        await List.Clear();
        await grid.Store.Remove(list.Pages);
    }

    private async Task<Draft> Draft(Commit commit, VersionList list)
    {
        if (commit.Change is { } change)
            return await new BookEditor(grid, Ref(list.Recent[^1])).Apply(change, commit.By);
        if (commit.Load is { } load)
            return new(load, [.. load.Pieces], null, await Superseded(list, entry => !entry.IsLoad));
        var manifest = await grid.Store.Get<BookManifest>((await Pin(commit.Restore)).Manifest);
        return new(manifest, [], $"restored version {commit.Restore}", await Superseded(list, entry => entry.Version.Version > commit.Restore));
    }

    private async Task<string[]> Superseded(VersionList list, Func<VersionEntry, bool> isLost)
    {
        var lost = await list.Entries(grid.Store).TakeWhile(isLost).Select(entry => entry.Version).ToListAsync();
        var named = lost.Take(MostSuperseded).Select(version => $"It supersedes version {version.Version}, by {version.By}: {version.Change}.");
        return lost.Count > MostSuperseded ? [.. named, $"It supersedes {lost.Count - MostSuperseded:N0} earlier changes too."] : [.. named];
    }

    private async Task<BookVersion> Repeated(Commit commit, VersionEntry done)
    {
        if (done.Fingerprint != commit.Fingerprint)
            throw new InputException(null, $"That idempotency key made version {done.Version.Version}, by a different change. Use a new key.");

        // A book that was uploaded again has a second set of pieces, which nothing will name.
        if (commit.Load is { } again && again.MarketId != (await grid.Store.Get<BookManifest>(done.Manifest)).MarketId)
            await grid.Store.Remove([.. again.Market, .. again.Instruments, .. again.Portfolios]);
        return done.Version;
    }

    private BookRef Ref(VersionEntry entry) => new(Name, entry.Version.Version, entry.Manifest);

    private InputException NoBook() => new(null, $"There is no book \"{Name}\". Publish one with riskgrid load.", Refusal.NotFound);

    // Reading the draft back checks it as every silo will, and warms this one's cache.
    private async Task<Book> Checked(BookRef pinned, Draft draft, bool isStrict)
    {
        try
        {
            var catalog = (await grid.Cache.Book(pinned)).Catalog;
            foreach (var scenario in catalog.Book.Settings.Scenarios.Where(scenario => scenario.Shocks is not null))
                StressMoves.Named(scenario, catalog);
            InputException.ThrowIfStrict(isStrict, draft.Warnings);
            return catalog.Book;
        }
        catch (InputException)
        {
            await grid.Store.Remove([pinned.Manifest, .. draft.Written]);
            throw;
        }
    }
}
