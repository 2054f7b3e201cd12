using RiskGrid.Analytics.Market;

namespace RiskGrid.Formats.Market;

/// <summary>Turns the series of a curve, as its files quote them, into zero rates.</summary>
internal static class CurveSeries
{
    /// <summary>A curve's series in order of tenor, bootstrapped if they are par yields.</summary>
    public static List<FoundSeries> AsZeroRates(string name, IEnumerable<FoundSeries> curve)
    {
        var vertices = curve.OrderBy(Years).ToList();
        if (vertices.Find(vertex => vertex.IsParYield) is not { } par)
            return vertices;
        if (vertices.Find(vertex => !vertex.IsParYield) is { } zero)
        {
            throw new InputException(
                zero.Series.Source, $"the {name} curve has zero rates here and par yields in {par.Series.Source?.Source}. Keep one kind.");
        }

        // Each date is bootstrapped from the tenors that are quoted on it.
        var years = vertices.ConvertAll(Years);
        var zeros = vertices.ConvertAll(vertex => new double[vertex.Series.Dates.Length]);
        var quotes = vertices.SelectMany((vertex, v) => vertex.Series.Dates.ToArray().Select((date, t) => (Date: date, Vertex: v, Index: t)));
        foreach (var day in quotes.GroupBy(quote => quote.Date))
        {
            double[] yields = [.. day.Select(quote => vertices[quote.Vertex].Series.Values.Span[quote.Index])];
            var rates = ParCurve.ToZeroRates([.. day.Select(quote => years[quote.Vertex])], yields);
            foreach (var (quote, rate) in day.Zip(rates))
            {
                var source = vertices[quote.Vertex].Series.Source;
                if (!double.IsFinite(rate))
                    throw new InputException(source, $"the par yields of {day.Key:O} give no zero curve. Check that they are in percent.");
                zeros[quote.Vertex][quote.Index] = rate;
            }
        }

        return [.. vertices.Zip(zeros, (vertex, rates) => vertex with { Series = vertex.Series with { Values = rates, FromParYields = true } })];
    }

    private static double Years(FoundSeries rate) => CurvePoint.Of(rate.Series.Id)!.Value.Tenor.Years;
}
