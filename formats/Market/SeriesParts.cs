namespace RiskGrid.Formats.Market;

/// <summary>Joins the parts of a series that several files hold.</summary>
internal static class SeriesParts
{
    /// <summary>Where two files have the same date, the later file's value is used.</summary>
    public static FoundSeries Join(List<FoundSeries> parts)
    {
        if (parts is [var only])
            return only;
        var whole = parts[0].Series;
        var findings = parts.SelectMany(part => part.Series.Findings).ToList();
        foreach (var next in parts.Skip(1).Select(part => part.Series))
        {
            if (Disagreement(whole, next) is { } finding)
                findings.Add(finding);
            whole = whole.With([next]);
        }

        var problems = parts.SelectMany(part => part.Problems).ToList();
        if (parts.Exists(part => part.IsParYield != parts[0].IsParYield))
            problems.Add(new(whole.Source, $"{whole.Id} is a par yield in one file and a zero rate in another. Keep one."));
        if (parts.Select(part => part.Unit).OfType<Currency>().Distinct().ToList() is [var one, var other, ..])
            problems.Add(new(whole.Source, $"{whole.Id} is in {one} in one file and in {other} in another. Keep one."));
        return parts[0] with { Series = whole with { Findings = findings }, Problems = problems, Unit = parts.Find(part => part.Unit is not null)?.Unit };
    }

    private static Finding? Disagreement(Series earlier, Series later)
    {
        static IEnumerable<(DateOnly Date, double Value)> Days(Series series) => series.Dates.ToArray().Zip(series.Values.ToArray());
        var known = Days(earlier).ToDictionary();
        var differing = Days(later).Where(day => known.TryGetValue(day.Date, out var value) && Math.Abs(value - day.Value) > 1e-4 * Math.Abs(value)).ToList();
        if (differing.Count == 0)
            return null;
        var first = differing[0];
        return new(
            first.Date,
            differing[^1].Date,
            $"{earlier.Id} is in {earlier.Source!.Source} and in {later.Source!.Source}, and they disagree on {differing.Count:N0} of its dates, "
            + $"first on {first.Date:O}: {known[first.Date]} and {first.Value}. The second is used. Remove the wrong one.");
    }
}
