using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Market;

namespace RiskGrid.Formats.Books;

/// <summary>A market's closes and exchange rates on one day, for use before its book is complete.</summary>
/// <param name="date">Null for each series' last value.</param>
internal sealed class Quotes(MarketFolder market, DateOnly? date)
{
    private readonly Series[] pairs =
        [.. market.Series.Where(found => found.Series is { Kind: SeriesKind.Fx, Dates.IsEmpty: false }).Select(found => found.Series)];

    private readonly Dictionary<(Currency From, Currency To), double?> rates = [];

    /// <summary>As it was quoted. Null if the series starts later.</summary>
    public double? Close(Series series) => series.OnOrBefore(date ?? DateOnly.MaxValue) is >= 0 and var last ? series.Quoted().Values.Span[last] : null;

    /// <summary>One unit of a currency in another, or null if no rate links them.</summary>
    public double? Rate(Currency from, Currency to)
    {
        if (from.Major == to.Major)
            return from.MajorUnits / to.MajorUnits;
        if (!rates.TryGetValue((from.Major, to.Major), out var rate))
            rates[(from.Major, to.Major)] = rate = MajorRate(from.Major, to.Major);
        return rate * from.MajorUnits / to.MajorUnits;
    }

    private double? MajorRate(Currency from, Currency to)
    {
        var data = pairs.Length == 0 ? null : new ProblemList().Try(() => new MarketData(pairs, to));
        if (data?.Find(FactorId.Fx(from).Name) is not { } factor)
            return null;
        var levels = data.Levels(factor);
        var day = Math.Max(data.Calendar.OnOrBefore(date ?? DateOnly.MaxValue), Array.FindIndex(levels, level => level > 0));
        return day >= 0 && levels[day] > 0 ? levels[day] : null;
    }
}
