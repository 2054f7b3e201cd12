using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Instruments;

/// <summary>Collects the factors that an instrument depends on, and every one of them that the market lacks.</summary>
internal sealed class MarketNeeds(MarketData market, Instrument owner)
{
    private readonly List<FactorId> factors = [];
    private readonly List<FactorId> standIns = [];
    private readonly ProblemList problems = new();

    public bool Has(string series) => market.Find(series) is not null;

    /// <summary>A series that is read, but that the instrument doesn't move with: an index, or a proxy for its early days.</summary>
    public void StandIn(string name, Place place) => problems.Try(() => standIns.Add(market.Factor(name, place)));

    public void Series(string name, Place place) => Add(() => [market.Factor(name, place)]);

    public void Price(string name, Place place) => Add(() => market.Factor(name, place) is { Kind: SeriesKind.Price } price
        ? [price]
        : throw new InputException(place, $"\"{name}\" is not a price. Name a series from the market's prices folder."));

    public void Fx(Currency currency, string column = "currency") => Add(() => market.Fx(currency, owner.At(column)) is { } fx ? [fx] : []);

    public void Curve(Currency currency, string column = "currency") => Curve(market => market.Curve(currency, owner.At(column)));

    public void Curve(Func<MarketData, Vertex[]?> find) => Add(() => (find(market) ?? []).Select(vertex => vertex.Factor));

    /// <summary>The series of fixings that the column <c>reference</c> names, if any.</summary>
    public void Fixings(string? name)
    {
        if (name is not null)
            StandIn(FactorId.Of(SeriesKind.Fixing, name).Name, owner.At("reference"));
    }

    public List<FactorId> Found(bool withStandIns)
    {
        problems.ThrowIfAny();
        return withStandIns ? [.. factors, .. standIns] : factors;
    }

    private void Add(Func<IEnumerable<FactorId>> find) => factors.AddRange(problems.Try(find) ?? []);
}
