using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Providers;
using Orleans.Storage;

namespace RiskGrid.Grains.Storage;

/// <summary>Storage that never serializes what it is given.</summary>
internal interface IObjectStorage : IGrainStorage;

/// <summary>Lists what storage holds, which grain storage itself can't do.</summary>
internal interface IPieceList
{
    /// <summary>Each piece's ETag as a read gives it, by its id.</summary>
    Task<Dictionary<string, string>> Pieces();
}

/// <summary>
/// The silo's way to storage. Pieces are immutable, so any silo reads them directly and no grain has to own them.
/// Whatever goes wrong in storage comes out as an <see cref="UnavailableException"/>, with the cause in the log.
/// </summary>
internal sealed partial class Store([FromKeyedServices(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME)] IGrainStorage storage, ILogger<Store> logger)
{
    /// <summary>The kind of the immutable records. One counts only once a record of another kind, written later, names it.</summary>
    public const string Piece = "piece";

    /// <summary>The kinds of the records that grains own.</summary>
    public const string BookList = "shelf", Book = "book", RunLog = "runlog", Run = "run", Official = "official", Sweep = "sweep";

    /// <summary>Whether values are kept as they are, so that their size doesn't matter.</summary>
    public bool KeepsObjects => storage is IObjectStorage;

    public static string NewId() => Guid.NewGuid().ToString("N");

    /// <summary>Stores a value under a new id.</summary>
    public async Task<string> Add<T>(T value) where T : class
    {
        var id = NewId();
        await Write(Piece, id, new GrainState<T>(value)).ConfigureAwait(false);
        return id;
    }

    /// <summary>Stores a value under an id that an interrupted attempt may have used.</summary>
    public async Task Put<T>(string id, T value, string kind = Piece) where T : class
    {
        try
        {
            await Write(kind, id, new GrainState<T>(value)).ConfigureAwait(false);
        }
        catch (InconsistentStateException)
        {
            var earlier = await Read<Unread>(kind, id).ConfigureAwait(false);
            await Write(kind, id, new GrainState<T>(value, earlier.ETag)).ConfigureAwait(false);
        }
    }

    public async Task<T> Get<T>(string id) where T : class =>
        await Read<T>(Piece, id).ConfigureAwait(false) is { RecordExists: true } found
            ? found.State!
            : throw new InputException(null, $"The stored piece {id} is missing. Unless its run was deleted, restore a backup.", Refusal.NotFound);

    /// <summary>Null if nothing is stored.</summary>
    public async Task<T?> Find<T>(string kind, string key) where T : class =>
        await Read<T>(kind, key).ConfigureAwait(false) is { RecordExists: true } found ? found.State : null;

    /// <summary>Returns how many it removed.</summary>
    /// <param name="etags">If given, a piece that has been written again since it had this ETag stays.</param>
    public async Task<int> Remove(IEnumerable<string> ids, Dictionary<string, string>? etags = null)
    {
        var removed = 0;
        await Parallel.ForEachAsync(ids, async (id, _) =>
        {
            // Blob storage deletes only what it is given the ETag of.
            var found = await Read<Unread>(Piece, id).ConfigureAwait(false);
            if (!found.RecordExists || (etags is not null && found.ETag != etags[id]))
                return;
            await Clear(Piece, id, found).ConfigureAwait(false);
            Interlocked.Increment(ref removed);
        }).ConfigureAwait(false);
        return removed;
    }

    public async Task<GrainState<T>> Read<T>(string kind, string key)
    {
        var state = new GrainState<T>();
        await Guarded(() => storage.ReadStateAsync(kind, GrainId.Create(kind, key), state)).ConfigureAwait(false);
        return state;
    }

    /// <exception cref="InconsistentStateException">Someone else has written since the state was read.</exception>
    public Task Write<T>(string kind, string key, GrainState<T> state) => Guarded(() => storage.WriteStateAsync(kind, GrainId.Create(kind, key), state));

    public Task Clear<T>(string kind, string key, GrainState<T> state) => Guarded(() => storage.ClearStateAsync(kind, GrainId.Create(kind, key), state));

    /// <summary>Runs any operation that depends on storage.</summary>
    public async Task Guarded(Func<Task> operation)
    {
        try
        {
            await operation().ConfigureAwait(false);
        }
        catch (Exception failure) when (failure is not (InconsistentStateException or InputException or UnavailableException))
        {
            LogFailure(failure);
            throw new UnavailableException("The grid's storage is not answering. Nothing that was acknowledged is lost: try again shortly.");
        }
    }

    [LoggerMessage(LogLevel.Warning, "Storage failed")]
    private partial void LogFailure(Exception failure);

    /// <summary>Any stored value, without its content.</summary>
    internal sealed record Unread;
}
