namespace RiskGrid.Grains.Storage;

/// <summary>
/// A grain's stored state, as an immutable value. Readers only ever see what has been written. A write that fails may still have
/// happened, so the state is read again before its next use. It is read on first use, so a storage outage fails calls and not activations.
/// </summary>
internal sealed class Durable<T>(Store store, string kind, string key) where T : class
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private Task<GrainState<T>>? known;
    private T? beforeFailedWrite;

    /// <summary>Null if nothing is stored.</summary>
    public async ValueTask<T?> Get() => await Current() is { RecordExists: true } state ? state.State : null;

    /// <summary>The same, but while storage doesn't say whether a failed write happened, the state from before it.</summary>
    public async ValueTask<T?> GetOrLast()
    {
        if (beforeFailedWrite is not { } last)
            return await Get();
        var reading = Current();
        await ((Task)reading).WaitAsync(Patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        if (!reading.IsCompletedSuccessfully)
            return last;
        beforeFailedWrite = null;
        return await Get();
    }

    /// <summary>One write at a time: the grain must see to that.</summary>
    public async Task Set(T value)
    {
        var next = new GrainState<T>(value, (await Current()).ETag);
        await Replace(store.Write(kind, key, next), next);
    }

    public async Task Clear() => await Replace(store.Clear(kind, key, await Current()), null);

    // That nothing is stored is not remembered, since a backup may be restored behind the grain's back.
    private Task<GrainState<T>> Current() =>
        known is null or { IsFaulted: true } or { IsCompletedSuccessfully: true, Result.RecordExists: false } ? known = store.Read<T>(kind, key) : known;

    private async Task Replace(Task writing, GrainState<T>? next)
    {
        try
        {
            await writing;
            beforeFailedWrite = null;
            next?.RecordExists = true;
            known = next is null ? null : Task.FromResult(next);
        }
        catch (Exception failure)
        {
            beforeFailedWrite = failure is UnavailableException && known is { IsCompletedSuccessfully: true } ? (await known).State : null;
            known = null;
            throw;
        }
    }
}
