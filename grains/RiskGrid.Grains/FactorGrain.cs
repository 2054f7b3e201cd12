using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Volatility;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Services;

namespace RiskGrid.Grains;

/// <inheritdoc cref="IFactorGrain"/>
[Reentrant]
[GrainType("factor")]
internal sealed class FactorGrain(Grid grid) : Grain, IFactorGrain
{
    // Its row of the covariance matrix, for one lineage of the market. Its own entry is its variance.
    private readonly Dictionary<FactorId, (int Day, double Value)> row = [];
    private string? lineage;
    private (string MarketId, FactorHistory Value)? history;

    private FactorId Id => field.Name is null ? field = new(Addresses.Split(this).Name) : field;

    public async Task<FactorHistory> History(BookRef book)
    {
        var cached = await grid.Cache.Book(book);
        if (history?.MarketId != cached.Manifest.MarketId)
            history = (cached.Manifest.MarketId, cached.Catalog.History(Id));
        return history.Value.Value;
    }

    public async Task<double[]> Covariances(Valuation valuation, FactorList others)
    {
        var cached = await grid.Cache.Valuation(valuation);
        var own = await cached.Factor(Id);
        var histories = await cached.Load(others.Factors);
        if (lineage != cached.Book.Manifest.LineageId)
            row.Clear();
        lineage = cached.Book.Manifest.LineageId;

        var day = valuation.Basis.Day;
        var updated = 0;
        var first = EwmaCovariance.FirstDay(day);
        var values = Array.ConvertAll(histories, other =>
        {
            // A stand-in's returns change with each day's beta, so a covariance that rests on them can't be carried forward.
            if (Array.Exists([own, other], factor => factor.StandIn is not null && factor.FirstDay >= first))
                return EwmaCovariance.Rebuild(own.ChangesFrom(first), other.ChangesFrom(first), day);
            var carries = row.TryGetValue(other.Id, out var last) && last.Day <= day && EwmaCovariance.FirstDay(last.Day) == first;
            updated += carries ? 1 : 0;
            var value = carries
                ? EwmaCovariance.Update(last.Value, own.Changes, other.Changes, last.Day, day)
                : EwmaCovariance.Rebuild(own.Changes, other.Changes, day);
            row[other.Id] = (day, value);
            return value;
        });
        grid.Metrics.Covariances(updated, values.Length - updated);
        return values;
    }
}
