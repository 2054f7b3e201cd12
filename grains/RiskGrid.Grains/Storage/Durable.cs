namespace RiskGrid.Grains.Storage;

/// <summary>
/// A grain's stored state, as an immutable value. Readers only ever see what has been written. A write that fails may still have
/// happened, so the state is read again before its next use. It is read on first use, so a storage outage fails calls and not activations.
/// </summary>
internal sealed class Durable<T>(Store store, string kind, string key) where T : class
{
    private Task<GrainState<T>>? known;

    /// <summary>Null if nothing is stored.</summary>
    public async ValueTask<T?> Get() => await Current() is { RecordExists: true } state ? state.State : null;

    /// <summary>One write at a time: the grain must see to that.</summary>
    public async Task Set(T value)
    {
        var next = new GrainState<T>(value, (await Current()).ETag);
        await Replace(store.Write(kind, key, next), next);
    }

    public async Task Clear() => await Replace(store.Clear(kind, key, await Current()), null);

    private Task<GrainState<T>> Current() => known is { IsFaulted: false } ? known : known = store.Read<T>(kind, key);

    private async Task Replace(Task writing, GrainState<T>? next)
    {
        try
        {
            await writing;
            next?.RecordExists = true;
            known = next is null ? null : Task.FromResult(next);
        }
        catch
        {
            known = null;
            throw;
        }
    }
}
