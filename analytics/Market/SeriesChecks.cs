namespace RiskGrid.Analytics.Market;

/// <summary>Looks for the usual faults of market data. It repairs nothing.</summary>
internal static class SeriesChecks
{
    private const int LatestDays = 7;
    private const int MostPerSeries = 3;

    /// <param name="curve">For a rate, all the series of its curve.</param>
    public static IEnumerable<Finding> All(Series series, Moves moves, IReadOnlyList<Series> curve)
    {
        if (series.Kind == SeriesKind.Fixing)
            return series.Findings;
        var dates = series.Dates.ToArray();
        var values = series.Values.ToArray();
        var units = UnitChecks.Doubts(series, values, curve).Select(Always);
        var jumps = series.Kind == SeriesKind.Price && moves == Moves.Absolute ? [] : JumpChecks.Findings(series, dates, values);
        return series.Findings.Concat(units).Concat(jumps).Concat(Gaps(series, dates, curve)).Concat(Stale(series, dates, values));
    }

    /// <summary>The latest few findings that touch some days, and how many more there are.</summary>
    public static IEnumerable<string> Within(string name, IEnumerable<Finding> findings, DateOnly first, DateOnly last)
    {
        var relevant = findings.Where(finding => finding.From <= last && finding.To >= first).OrderByDescending(finding => finding.To).ToList();
        var shown = relevant.Take(MostPerSeries).Select(finding => finding.Message);
        var more = relevant.Count - MostPerSeries;
        return more > 0 ? shown.Append($"{name} has {more:N0} more doubtful places. riskgrid check --all lists them.") : shown;
    }

    /// <summary>Such as USD, or real USD.</summary>
    public static string CurveName(Series vertex) => (vertex.Kind == SeriesKind.Real ? "real " : "") + (CurvePoint.Of(vertex.Id)?.Curve ?? vertex.Id);

    private static Finding Always(string message) => new(DateOnly.MinValue, DateOnly.MaxValue, message);

    private static IEnumerable<Finding> Gaps(Series series, DateOnly[] dates, IReadOnlyList<Series> curve)
    {
        // Where a curve's vertices share their gaps, one message serves them all.
        var sharesDates = curve.Count > 1 && curve.All(vertex => vertex.Dates.Span.SequenceEqual(dates));
        var name = sharesDates ? $"The {CurveName(series)} curve" : series.Id;
        if (dates.Length > 5 && GapEnds(dates, longerThan: 4).Count > dates.Length / 2)
        {
            yield return Always($"{name} mostly has a week or more between values, and risk is measured from daily ones. Use daily data.");
        }
        else
        {
            foreach (var t in GapEnds(dates, longerThan: TradingCalendar.LongestHoliday))
            {
                var message = $"{name} has a gap from {dates[t - 1]:O} to {dates[t]:O}. It is taken as unchanged in between, and then as jumping.";
                yield return new(dates[t - 1].AddDays(LatestDays), dates[t], message);
            }
        }

        if (dates[^1].Year < DateOnly.MaxValue.Year)
        {
            var message = $"{name} ends early, on {dates[^1]:O}. It is taken as unchanged since, which understates its risk. Add its latest values.";
            yield return new(dates[^1].AddDays(LatestDays + 1), DateOnly.MaxValue, message);
        }
    }

    private static List<int> GapEnds(DateOnly[] dates, int longerThan)
    {
        List<int> ends = [];
        for (var t = 1; t < dates.Length; t++)
        {
            if (dates[t].DayNumber - dates[t - 1].DayNumber > longerThan)
                ends.Add(t);
        }

        return ends;
    }

    // Short rates can really stand still for weeks, and pegged currencies for good.
    private static IEnumerable<Finding> Stale(Series series, DateOnly[] dates, double[] values)
    {
        if (series.Kind == SeriesKind.Fx && MarketData.Pair(series.Id) is var (unit, quote) && Anchor(unit) == Anchor(quote))
            yield break;
        var longest = series.Kind.IsYield() ? 40 : 10;
        var first = 0;
        for (var t = 1; t <= values.Length; t++)
        {
            if (t < values.Length && values[t] == values[first])
                continue;
            if (t - first >= longest)
            {
                var message = $"{series.Id} stays at {values[first]:G7} from {dates[first]:O} to {dates[t - 1]:O}, which looks stale and understates its risk.";
                yield return new(dates[first + longest - 1], dates[t - 1], message);
            }

            first = t;
        }
    }

    // The currency that one is pegged to, or else itself.
    private static string Anchor(Currency currency) => currency.Major.Code switch
    {
        "AED" or "SAR" or "QAR" or "BHD" or "OMR" or "JOD" or "PAB" or "BSD" or "BMD" or "BBD" or "BZD" or "KYD" or "XCD" or "DJF" or "AWG" or "ANG" => "USD",
        "BGN" or "BAM" or "XOF" or "XAF" or "XPF" or "CVE" or "KMF" => "EUR",
        "NAD" or "LSL" or "SZL" => "ZAR",
        "GIP" or "FKP" => "GBP",
        "BND" => "SGD",
        var code => code,
    };
}
