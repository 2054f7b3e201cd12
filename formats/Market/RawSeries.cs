namespace RiskGrid.Formats.Market;

/// <summary>A series as one file gives it, before it is known what it is a series of.</summary>
/// <param name="Label">Its heading, its value in the column of names, or the file's name.</param>
/// <param name="Problems">Faults in its cells. They stop only a book that needs it.</param>
internal sealed record RawSeries(string Label, Place Source, DateOnly[] Dates, double[] Values, IReadOnlyList<Problem> Problems)
{
    /// <summary>Dates that were given more than once, and the values that lost to a later row.</summary>
    public IReadOnlyList<(DateOnly Date, double Dropped)> Repeats { get; init; } = [];

    /// <summary>The closes beside adjusted values, where they differ.</summary>
    public double[] Closes { get; init; } = [];

    /// <summary>The currency that its file says it is in.</summary>
    public Currency? Unit { get; init; }

    /// <summary>What is doubtful in how it was read.</summary>
    public IReadOnlyList<Finding> Findings { get; init; } = [];

    /// <summary>Sorts observations by date. Missing ones are left out, and of a repeated date the last is kept.</summary>
    public static RawSeries From(string label, Place source, IEnumerable<int> rows, DateOnly?[] dates, double[] values, IReadOnlyList<Problem> problems)
    {
        List<int> kept = new(rows.TryGetNonEnumeratedCount(out var count) ? count : 0);
        var ascending = true;
        foreach (var row in rows)
        {
            if (dates[row] is null || double.IsNaN(values[row]))
                continue;
            ascending &= kept.Count == 0 || dates[row] > dates[kept[^1]];
            kept.Add(row);
        }

        List<(DateOnly, double)> repeats = [];
        if (!ascending)
        {
            var sorted = kept.OrderBy(row => dates[row]!.Value).ToList();
            kept.Clear();
            for (var i = 0; i < sorted.Count; i++)
            {
                if (i + 1 < sorted.Count && dates[sorted[i + 1]] == dates[sorted[i]])
                    repeats.Add((dates[sorted[i]]!.Value, values[sorted[i]]));
                else
                    kept.Add(sorted[i]);
            }
        }

        var days = new DateOnly[kept.Count];
        var levels = new double[kept.Count];
        for (var i = 0; i < kept.Count; i++)
        {
            days[i] = dates[kept[i]]!.Value;
            levels[i] = values[kept[i]];
        }

        return new(label, source, days, levels, problems) { Repeats = repeats };
    }

    public Series As(SeriesKind kind, string id) => new(kind, id, Dates, Values, Source)
    {
        Closes = kind == SeriesKind.Price && Closes.Length > 0 ? Closes : default(ReadOnlyMemory<double>),
        Findings = [.. Findings, .. Repeats.DistinctBy(repeat => repeat.Date).Select(repeat => Duplicate(id, repeat.Date, repeat.Dropped))],
    };

    /// <summary>These adjusted values with their closes. A day without a close keeps the adjustment of the day before.</summary>
    public RawSeries WithCloses(RawSeries quoted)
    {
        var known = quoted.Dates.Zip(quoted.Values).ToDictionary();
        var closes = new double[Values.Length];
        var ratio = 1.0;
        for (var t = 0; t < closes.Length; t++)
        {
            var close = known.GetValueOrDefault(Dates[t]);
            ratio = close > 0 ? close / Values[t] : ratio;
            closes[t] = close > 0 ? close : ratio * Values[t];
        }

        return closes.SequenceEqual(Values) || !Array.TrueForAll(Values, value => value > 0) ? this : this with { Closes = closes };
    }

    private Finding Duplicate(string id, DateOnly date, double dropped)
    {
        var used = Values[Array.BinarySearch(Dates, date)];
        var rest = used == dropped ? "the same value. Remove one row." : $"{dropped} and {used}. The later row is used. Remove the wrong one.";
        return new(date, date, $"{id} has a duplicate date, {date:O}, in {Source.Source}, with {rest}");
    }
}
