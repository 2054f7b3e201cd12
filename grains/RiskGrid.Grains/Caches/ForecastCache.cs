using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains.Caches;

/// <summary>The forecasts that were used last. Beside the newest, it keeps only so many bytes of their scenarios.</summary>
internal sealed class ForecastCache(long mostBytes)
{
    private const int Most = 4;

    private readonly Lock gate = new();

    // Newest first. The array is replaced and never changed, so that reading it takes no lock.
    private (RiskContext Context, CachedForecast Forecast)[] kept = [];

    public long Bytes => kept.Sum(entry => entry.Forecast.Forecast.Bytes);

    public CachedForecast? Find(RiskContext context, CachedValuation valuation)
    {
        foreach (var entry in kept)
        {
            if (entry.Forecast.Valuation == valuation && entry.Context == context)
                return entry.Forecast;
        }

        return null;
    }

    public CachedForecast GetOrAdd(RiskContext context, CachedValuation valuation, Func<CachedForecast> make)
    {
        lock (gate)
        {
            if (Find(context, valuation) is { } known)
                return known;
            var bytes = 0L;
            Keep([(context, make()), .. kept.Take(Most - 1).TakeWhile(entry => (bytes += entry.Forecast.Forecast.Bytes) <= mostBytes)]);
            return kept[0].Forecast;
        }
    }

    public void KeepOnly(Func<CachedValuation, bool> isKept)
    {
        lock (gate)
            Keep(Array.FindAll(kept, entry => isKept(entry.Forecast.Valuation)));
    }

    private void Keep((RiskContext Context, CachedForecast Forecast)[] staying)
    {
        foreach (var (_, dropped) in kept.Except(staying))
            dropped.Forecast.Shared?.Scenarios.Repriced.Release();
        kept = staying;
    }
}
