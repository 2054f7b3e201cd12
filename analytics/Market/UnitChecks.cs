using MathNet.Numerics.Statistics;

namespace RiskGrid.Analytics.Market;

/// <summary>Looks for a series that is wholly in the wrong unit: decimals for percent, or an exchange rate the wrong way round or per 100.</summary>
internal static class UnitChecks
{
    // Units per euro, wide enough for where each has mostly stood since 2003. They only tell a rate from its inverse.
    private static readonly Dictionary<string, (double Low, double High)> PerEuro = new()
    {
        ["EUR"] = (1, 1),
        ["USD"] = (0.98, 1.6),
        ["GBP"] = (0.6, 0.95),
        ["CHF"] = (0.85, 1.7),
        ["JPY"] = (90, 220),
        ["CAD"] = (1.2, 1.8),
        ["AUD"] = (1.15, 2.1),
        ["NZD"] = (1.4, 2.5),
        ["SGD"] = (1.3, 2.2),
        ["HKD"] = (7, 13),
        ["CNY"] = (6, 11.5),
        ["SEK"] = (8, 13),
        ["NOK"] = (7, 13),
        ["DKK"] = (7.3, 7.6),
        ["PLN"] = (3.2, 5.2),
        ["CZK"] = (22, 34),
        ["HUF"] = (220, 450),
        ["MXN"] = (10, 28),
        ["BRL"] = (2, 7.5),
        ["ZAR"] = (7, 24),
        ["INR"] = (45, 130),
        ["KRW"] = (1100, 2000),
        ["TRY"] = (1.5, 90),
        ["ILS"] = (3, 6),
    };

    /// <param name="curve">For a rate, all the series of its curve.</param>
    public static IEnumerable<string> Doubts(Series series, double[] values, IReadOnlyList<Series> curve)
    {
        bool StaysWithin(double size) => curve.Append(series).All(vertex => Series.AreBetween(vertex.Values.Span, -size, size));
        if (series.Kind.IsYield() && StaysWithin(Math.BitDecrement(0.2)) && !StaysWithin(0))
        {
            var name = SeriesChecks.CurveName(series);
            yield return $"No rate of the {name} curve reaches 0.2%, so they look like decimals. Rates are read in percent: write 3.5, not 0.035.";
        }

        if (series.Kind == SeriesKind.Spread && values.Median() > 25)
            yield return $"{series.Id} is around {values.Median():G4}, which looks like basis points. Spreads are read in percent: write 1.5, not 150.";

        if (series.Kind == SeriesKind.Volatility && values.Max() < 2)
            yield return $"{series.Id} never reaches 2%, so it looks like a decimal. Volatilities are read in percent: write 20, not 0.2.";

        if (series.Kind == SeriesKind.Fx && MarketData.Pair(series.Id) is var (unit, quote))
        {
            var median = values.Median();
            if (IsUsual(median, unit, quote))
                yield break;
            if (IsUsual(1 / median, unit, quote))
            {
                yield return $"{series.Id} is around {median:G4}, which looks inverted: it is read as {quote} for one {unit}. "
                    + $"If it is the other way round, name it {quote}{unit}.";
            }
            else if (IsUsual(median / 100, unit, quote))
            {
                yield return $"{series.Id} is around {median:G4}, which looks like a rate per 100 {unit}: it is read as {quote} for one {unit}. "
                    + $"If it is per 100, name it 100{unit}{quote}.";
            }
        }
    }

    private static bool IsUsual(double rate, Currency unit, Currency quote) =>
        PerEuro.TryGetValue(unit.Code, out var one) && PerEuro.TryGetValue(quote.Code, out var other)
        && rate >= other.Low / one.High && rate <= other.High / one.Low;
}
