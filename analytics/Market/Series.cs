using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>What a series measures, which also fixes the form of its id and the unit of its values.</summary>
public enum SeriesKind
{
    /// <summary>A price in the instrument's own currency, such as <c>MSFT</c>.</summary>
    Price,

    /// <summary>An exchange rate, such as <c>EURUSD</c>: dollars for one euro.</summary>
    Fx,

    /// <summary>A continuously compounded zero rate in percent, such as <c>EUR:5Y</c>.</summary>
    Rate,

    /// <summary>An implied volatility in percent, such as <c>VIX</c>.</summary>
    Volatility,

    /// <summary>A credit spread in percent: one series such as <c>HY</c>, or a vertex of a curve such as <c>BBB:5Y</c>.</summary>
    Spread,

    /// <summary>A continuously compounded real zero rate in percent, such as <c>USD:10Y</c>.</summary>
    Real,

    /// <summary>A published rate in percent, such as <c>SOFR</c>, or the level of a price index, such as <c>CPI</c>. It is no risk factor.</summary>
    Fixing,
}

/// <summary>Something doubtful in a series, which matters to any result that uses a day from <paramref name="From"/> to <paramref name="To"/>.</summary>
public sealed record Finding(DateOnly From, DateOnly To, string Message);

/// <summary>Daily observations of one market quantity.</summary>
/// <param name="Dates">Strictly ascending.</param>
/// <param name="Values">One finite value for each date.</param>
/// <param name="Source">The file and column that it was read from.</param>
public sealed record Series(SeriesKind Kind, string Id, ReadOnlyMemory<DateOnly> Dates, ReadOnlyMemory<double> Values, Place? Source = null)
{
    /// <summary>What was doubtful when it was read, such as a date given twice.</summary>
    public IReadOnlyList<Finding> Findings { get; init; } = [];

    /// <summary>Whether these zero rates were bootstrapped from par yields. New closes and corrections are then given as par yields too.</summary>
    public bool FromParYields { get; init; }

    /// <summary>
    /// Where the values are adjusted for dividends and splits, the closes as they were quoted: one for each date. A holding is valued at the close,
    /// and its returns come from the values. Empty where the two are the same.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public ReadOnlyMemory<double> Closes { get; init; }

    /// <summary>The form in which ids are compared: <c>^gspc</c> is <c>GSPC</c>, and <c>EURUSD=X</c> is <c>EURUSD</c>.</summary>
    internal static string Key(string id)
    {
        var key = id.Trim().TrimStart('^').ToUpperInvariant();
        return key.EndsWith("=X", StringComparison.Ordinal) ? key[..^2] : key;
    }

    /// <summary>This series with newer observations, each of which replaces any earlier one of its date.</summary>
    internal Series With(IEnumerable<Series> changes)
    {
        if (!changes.Any())
            return this;
        if (!Closes.IsEmpty || changes.Any(change => !change.Closes.IsEmpty))
            return changes.Aggregate(this, (known, change) => known.WithAdjusted(change));
        var newer = new SortedDictionary<DateOnly, double>();
        foreach (var (date, value) in changes.SelectMany(change => change.Dates.ToArray().Zip(change.Values.ToArray())))
            newer[date] = value;

        List<DateOnly> dates = new(Dates.Length + newer.Count);
        List<double> values = new(dates.Capacity);
        var next = 0;
        foreach (var (date, value) in newer)
        {
            var found = Dates.Span[next..].BinarySearch(date);
            var earlier = found >= 0 ? found : ~found;
            dates.AddRange(Dates.Span.Slice(next, earlier));
            values.AddRange(Values.Span.Slice(next, earlier));
            dates.Add(date);
            values.Add(value);
            next += earlier + (found >= 0 ? 1 : 0);
        }

        return this with { Dates = (DateOnly[])[.. dates, .. Dates.Span[next..]], Values = (double[])[.. values, .. Values.Span[next..]] };
    }

    /// <summary>The observations at some places.</summary>
    internal Series Only(Func<int, bool> isKept)
    {
        int[] kept = [.. Enumerable.Range(0, Dates.Length).Where(isKept)];
        T[] Of<T>(ReadOnlyMemory<T> all) => Array.ConvertAll(kept, t => all.Span[t]);
        return this with { Dates = Of(Dates), Values = Of(Values), Closes = Closes.IsEmpty ? default(ReadOnlyMemory<double>) : Of(Closes) };
    }

    /// <summary>The place of the last observation on or before a date, or −1.</summary>
    internal int OnOrBefore(DateOnly date)
    {
        var found = Dates.Span.BinarySearch(date);
        return found >= 0 ? found : ~found - 1;
    }

    /// <summary>NaN is in no range.</summary>
    internal static bool AreBetween(ReadOnlySpan<double> values, double least, double most)
    {
        foreach (var value in values)
        {
            if (!(value >= least && value <= most))
                return false;
        }

        return true;
    }

    /// <summary>The series as it was quoted, without adjustments.</summary>
    internal Series Quoted() => Closes.IsEmpty ? this : this with { Values = Closes, Closes = default };

    /// <summary>The last value on or before each day, and NaN before the first.</summary>
    internal double[] On(ReadOnlySpan<DateOnly> days)
    {
        var dates = Dates.Span;
        var values = Values.Span;
        var levels = new double[days.Length];
        var next = 0;
        for (var day = 0; day < days.Length; day++)
        {
            while (next < dates.Length && dates[next] <= days[day])
                next++;
            levels[day] = next == 0 ? double.NaN : values[next - 1];
        }

        return levels;
    }

    /// <summary>Why the series can't be used, or null.</summary>
    internal string? Fault()
    {
        if (Dates.Length != Values.Length || Dates.IsEmpty)
            return "it needs one value for each date, and at least one of them";
        if (!AreBetween(Values.Span, -Limits.Amount, Limits.Amount))
            return $"its values must be numbers no larger than {Limits.Amount:0e0}";
        if (!Closes.IsEmpty && (Closes.Length != Dates.Length || !AreBetween(Closes.Span, double.Epsilon, Limits.Amount)))
            return "its closes must be one number above zero for each date";
        var dates = Dates.Span;
        for (var i = 1; i < dates.Length; i++)
        {
            if (dates[i] <= dates[i - 1])
                return $"its dates must ascend, but {dates[i]:O} follows {dates[i - 1]:O}";
        }

        return Kind switch
        {
            not (SeriesKind.Rate or SeriesKind.Real) when FromParYields => "only a rate can come from par yields",
            SeriesKind.Fx when MarketData.Pair(Id) is null => "an exchange rate is named like EURUSD",
            SeriesKind.Rate or SeriesKind.Real when CurvePoint.Of(Id)?.Currency is null => "a rate is named like EUR:5Y",
            SeriesKind.Price when !FactorId.MayBePrice(Id) => "a price's name can't start with FX:, RATE: or VOL:",
            _ => null,
        };
    }

    // A value that comes without a close keeps the adjustment of its date. After the last date it is a close, and before that an adjusted value.
    private Series WithAdjusted(Series change)
    {
        var values = change.Values.ToArray();
        var closes = change.Quoted().Values.ToArray();
        for (var t = 0; t < values.Length && change.Closes.IsEmpty && !Closes.IsEmpty; t++)
        {
            var date = change.Dates.Span[t];
            var known = Math.Max(OnOrBefore(date), 0);
            var adjustment = Values.Span[known] / Closes.Span[known];
            if (date > Dates.Span[^1])
                values[t] *= adjustment;
            else
                closes[t] /= adjustment;
        }

        var adjusted = (this with { Closes = default }).With([change with { Values = values, Closes = default }]);
        return adjusted with { Closes = Quoted().With([change with { Values = closes, Closes = default }]).Values };
    }
}
