using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Books;

/// <summary>A version in a book's list.</summary>
/// <param name="Key">The idempotency key of the change that made it.</param>
/// <param name="Fingerprint">Of that change, so that a key can't be used again for another.</param>
internal sealed record VersionEntry(BookVersion Version, string Manifest, string Key, string Fingerprint)
{
    public bool IsLoad => Version.Change.StartsWith("loaded ", StringComparison.Ordinal) || Version.Change.StartsWith("restored ", StringComparison.Ordinal);
}

/// <summary>A book's stored list of versions. Older ones move to immutable pages, so that a commit always writes little.</summary>
internal sealed record VersionList(string[] Pages, VersionEntry[] Recent)
{
    private const int PageSize = 500;

    public bool Archived { get; init; }

    /// <summary>Whether its deletion has begun, so that pieces may be missing.</summary>
    public bool Deleting { get; init; }

    /// <summary>Every version, newest first.</summary>
    public async IAsyncEnumerable<VersionEntry> Entries(Store store)
    {
        foreach (var entry in Recent.Reverse())
            yield return entry;
        foreach (var page in Pages.Reverse())
        {
            foreach (var entry in (await store.Get<VersionList>(page)).Recent.Reverse())
                yield return entry;
        }
    }

    /// <summary>The page that has a version, oldest first.</summary>
    public async ValueTask<VersionEntry[]> PageOf(int version, Store store) =>
        version > Pages.Length * PageSize ? Recent : (await store.Get<VersionList>(Pages[(version - 1) / PageSize])).Recent;

    /// <summary>The list with one more version. If that makes it too long, a page of the oldest is stored first.</summary>
    public async Task<VersionList> With(VersionEntry entry, Store store)
    {
        if (Recent.Length < 2 * PageSize)
            return this with { Recent = [.. Recent, entry] };
        var page = await store.Add(new VersionList([], Recent[..PageSize]));
        return this with { Pages = [.. Pages, page], Recent = [.. Recent[PageSize..], entry] };
    }
}
