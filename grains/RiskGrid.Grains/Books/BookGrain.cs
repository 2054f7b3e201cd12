using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Books;

/// <summary>A version in a book's list.</summary>
/// <param name="Key">The idempotency key of the change that made it.</param>
/// <param name="Fingerprint">Of that change, so that a key can't be used again for another.</param>
internal sealed record VersionEntry(BookVersion Version, string Manifest, string Key, string Fingerprint);

/// <summary>A book's stored list of versions. Older ones move to immutable pages, so that a commit always writes little.</summary>
internal sealed record VersionList(string[] Pages, VersionEntry[] Recent);

/// <inheritdoc cref="IBookGrain"/>
[GrainType("book")]
internal sealed class BookGrain(Grid grid) : Grain, IBookGrain
{
    private const int PageSize = 500;

    private string Name => field ??= this.GetPrimaryKeyString();

    private Durable<VersionList> List => field ??= new(grid.Store, "book", Name);

    public async Task<BookRef> Pin(int? version)
    {
        var list = await List.Get() ?? throw NoBook();
        var latest = list.Recent[^1].Version.Version;
        var wanted = version ?? latest;
        if (wanted < 1 || wanted > latest)
        {
            throw new InputException(
                new Place("--book-version"), $"book \"{Name}\" has versions 1 to {latest}, and no version {version}.", Refusal.NotFound);
        }

        return Ref((await Page(list, wanted)).Last(entry => entry.Version.Version == wanted));
    }

    public async Task<BookVersion[]> Versions(int? before, int count)
    {
        var list = await List.Get() ?? throw NoBook();
        List<BookVersion> found = [];
        var next = Math.Min((before ?? int.MaxValue) - 1, list.Recent[^1].Version.Version);
        while (next >= 1 && found.Count < count)
        {
            var page = await Page(list, next);
            found.AddRange(page.Select(entry => entry.Version).Where(version => version.Version <= next).Reverse());
            next = found[^1].Version - 1;
        }

        return [.. found.Take(count)];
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
        if (commit.IfVersion is { } expected && expected != number - 1)
        {
            throw new InputException(
                null,
                $"The change was meant for version {expected} of \"{Name}\", which is now at version {number - 1}. Read it again, then repeat the change.",
                Refusal.Stale);
        }

        var manifest = commit.Load ?? await new BookEditor(grid, Ref(head!)).Apply(commit.Change!);
        var draft = new BookRef(Name, number, await grid.Store.Add(manifest));
        var book = await Checked(draft);
        var change = commit.Change?.Summary()
            ?? $"loaded {book.Portfolios.Count:N0} portfolios, {book.Instruments.Count:N0} instruments and {book.Market.Count:N0} series";
        var entry = new VersionEntry(new(Name, number, grid.Clock.GetUtcNow(), commit.By, change), draft.Manifest, commit.Key, commit.Fingerprint);
        if (head is null)
            await Retry.Call(() => grid.Grains.GetGrain<IBookListGrain>(0).Add(Name));
        if (list.Recent.Length >= 2 * PageSize)
            list = new([.. list.Pages, await grid.Store.Add(new VersionList([], list.Recent[..PageSize]))], list.Recent[PageSize..]);
        await List.Set(list with { Recent = [.. list.Recent, entry] });
        return entry.Version;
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

    private async ValueTask<VersionEntry[]> Page(VersionList list, int version) =>
        version > list.Pages.Length * PageSize ? list.Recent : (await grid.Store.Get<VersionList>(list.Pages[(version - 1) / PageSize])).Recent;

    // Reading the draft back checks it as every silo will, and warms this one's cache.
    private async Task<Book> Checked(BookRef draft)
    {
        try
        {
            return (await grid.Cache.Book(draft)).Catalog.Book;
        }
        catch (InputException)
        {
            await grid.Store.Remove([draft.Manifest]);
            throw;
        }
    }
}
