using RiskGrid.Analytics.Problems;

namespace RiskGrid.Formats.Books;

/// <summary>Gives priced assets the series that they really have, and a proxy where that is missing or starts late.</summary>
/// <param name="named">By instrument, from book.json.</param>
/// <param name="forAll">For those that have none of their own.</param>
internal sealed class Proxies(PriceFinder prices, IReadOnlyDictionary<string, string> named, string? forAll, BookReading reading)
{
    /// <summary>Whether one series stands in for whatever needs it.</summary>
    public bool CoverAll => forAll is not null;

    /// <summary>The proxy of an instrument, or null.</summary>
    /// <param name="own">The one that its row names.</param>
    public string? For(string id, string? own) => own ?? named.GetValueOrDefault(Series.Key(id)) ?? forAll;

    /// <summary>A proxy that a user named, as the market spells it.</summary>
    public static string Checked(string name, PriceFinder prices, Place place) => prices.Find(name) is { } match
        ? Spelt(name, match)
        : throw new InputException(
            place, $"the market has no series \"{name}\" to stand in. {Spelling.Remedy(name, prices.Names, "Name a series from its prices folder.")}");

    /// <summary>The instrument with its own asset, or its underlying, completed.</summary>
    public Instrument Complete(Instrument instrument) => instrument switch
    {
        Derivative derivative => derivative with { Underlying = Complete(derivative.Underlying) },
        PricedAsset asset => WithProxy(asset with { Series = Respelt(asset.SeriesName) ?? asset.Series, Index = Respelt(asset.Index) ?? asset.Index }),
        _ => instrument,
    };

    private static string Spelt(string name, PriceMatch match) => match.IsSpeltOtherwise ? match.Id : name;

    private string? Respelt(string? name)
    {
        if (name is null || prices.Find(name) is not { IsSpeltOtherwise: true } match)
            return null;
        reading.Respelt.Add((name, match.Id));
        return match.Id;
    }

    private PricedAsset WithProxy(PricedAsset asset)
    {
        var own = asset.Proxy ?? named.GetValueOrDefault(Series.Key(asset.Id));
        if ((own ?? forAll) is not { } name || (own is null && asset.Moves == Moves.Absolute))
            return asset;
        var proxy = Checked(name, prices, asset.At("proxy"));
        if (prices.Exact(asset.SeriesName)?.Found.Series is not { } series)
            return asset with { Proxy = proxy };

        // An index stands in by itself.
        var standIn = prices.Exact(proxy)!.Found.Series;
        var startsLate = !series.Dates.IsEmpty && !standIn.Dates.IsEmpty && series.Dates.Span[0] > standIn.Dates.Span[0];
        return asset with { Proxy = startsLate && (own is not null || asset.Index is null) ? proxy : null };
    }
}
