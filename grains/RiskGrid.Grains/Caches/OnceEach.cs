namespace RiskGrid.Grains.Caches;

/// <summary>Values that are fetched once for each key, with one fetch in flight. A fetch that fails is forgotten.</summary>
internal sealed class OnceEach<TKey, TValue>(Func<TKey, Task<TValue>> fetch) where TKey : notnull
{
    private readonly ConcurrentDictionary<TKey, Lazy<Task<TValue>>> values = [];

    // On the thread pool, because the fetch serves other grains too and must not depend on the first one's turns.
    public Task<TValue> Get(TKey key) => values.GetOrAdd(key, static (key, self) => new(() => Task.Run(() => self.Fetch(key))), this).Value;

    private async Task<TValue> Fetch(TKey key)
    {
        try
        {
            return await fetch(key);
        }
        catch (Exception failure) when (failure is not InputException)
        {
            values.TryRemove(key, out _);
            throw;
        }
    }
}
