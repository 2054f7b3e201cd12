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

    /// <summary>A currency's continuous rate for some time, as a decimal. Null without a curve.</summary>
    public double? Interest(Currency currency, double years)
    {
        var vertices = market.Series.Select(found => found.Series).Where(series => series.Kind == SeriesKind.Rate && Close(series) is not null)
            .Select(series => (Series: series, Point: CurvePoint.Of(series.Id)!.Value))
            .Where(vertex => vertex.Point.Currency == currency.Major)
            .GroupBy(vertex => vertex.Point.Curve)
            .MinBy(curve => curve.Key.Length)?.OrderBy(vertex => vertex.Point.Tenor.Years).ToList();
        if (vertices is null)
            return null;
        var zeroCurve = new ZeroCurve(
            [.. vertices.Select(vertex => new Vertex(FactorId.Of(vertex.Series), vertex.Point.Tenor))],
            [.. vertices.Select(vertex => Close(vertex.Series)!.Value / 100)]);
        return zeroCurve.Rate(years);
    }

    /// <summary>Of a price's last year of daily returns, in percent a year. Null with less than a month of them.</summary>
    public double? RealisedVolatility(Series series)
    {
        var closes = series.Values.Span[..(series.OnOrBefore(date ?? DateOnly.MaxValue) + 1)].ToArray().TakeLast(253).ToList();
        var squares = closes.Zip(closes.Skip(1), (before, after) => Math.Pow(Math.Log(after / before), 2)).Where(double.IsFinite).ToList();
        return squares.Count < 21 ? null : Math.Clamp(Math.Round(100 * Math.Sqrt(252 * squares.Average()), 1), 1, 1000);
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
