using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Changes;

/// <summary>Applies a change to a book's series.</summary>
internal sealed class MarketEdit(BookCatalog book, BookChange change, DateOnly today, ProblemList problems)
{
    private readonly OrderedDictionary<(SeriesKind, string), Series> all = new(book.Book.Market.Select(series => KeyValuePair.Create(Key(series), series)));

    /// <summary>The values that are new or differ, as series.</summary>
    public List<Series> NewValues { get; } = [];

    /// <summary>Whether series were added or values removed, so that the new values alone don't give the market.</summary>
    public bool IsRebuilt { get; private set; }

    /// <summary>The latest date that was added to the end of a series.</summary>
    public DateOnly? LatestClose { get; private set; }

    /// <summary>The earliest date on which a value was added, replaced or removed.</summary>
    public DateOnly? FirstChanged =>
        NewValues.Select(series => series.Dates.Span[0]).Concat(change.Removals.Select(removal => removal.Date)).Min(date => (DateOnly?)date);

    /// <summary>What the change's series did, in a few words each.</summary>
    public List<string> Parts { get; } = [];

    /// <summary>The same list, if nothing changes.</summary>
    public IReadOnlyList<Series> Apply()
    {
        foreach (var removal in change.Removals)
            Remove(removal);
        foreach (var values in ClosesAndCorrections())
            Add(values);

        var named = NewValues.Count;
        var known = all.Count;
        foreach (var series in change.Market)
            problems.Try(() => Add(Changed(series)));
        var dates = NewValues.Skip(named).Where(series => all.IndexOf(Key(series)) < known).SelectMany(series => series.Dates.ToArray()).ToList();
        if (dates.Count > 0)
            Parts.Add($"{Spelling.Count(dates.Count, "value")} {(dates.Min() == dates.Max() ? "for" : $"from {dates.Min():O} to")} {dates.Max():O}");
        if (all.Count > known)
            Parts.Add($"new series {Spelling.List([.. all.Values.Skip(known).Select(series => series.Id)], 3)}");
        return IsRebuilt || NewValues.Count > 0 ? [.. all.Values] : book.Book.Market;
    }

    private static (SeriesKind, string) Key(Series series) => (series.Kind, Series.Key(series.Id));

    private DateOnly? LastDate(Series series) => all.GetValueOrDefault(Key(series))?.Dates.Span[^1];

    private void Add(Series values)
    {
        if (values.Dates.IsEmpty)
            return;
        var known = all.GetValueOrDefault(Key(values));
        var last = values.Dates.Span[^1];
        if (last > known?.Dates.Span[^1] && values.Kind.MakesCalendar() && !(last < LatestClose))
            LatestClose = last;
        IsRebuilt |= known is null;
        NewValues.Add(values with { Id = known?.Id ?? values.Id });
        all[Key(values)] = known?.With([values]) ?? values;
    }

    // A download repeats most of what is known.
    private Series Changed(Series given)
    {
        if (given.Fault() is { } fault)
            throw new InputException(given.Source, $"series \"{given.Id}\" can't be used: {fault}.");
        if (given.Kind != SeriesKind.Fixing && given.Dates.Span[^1] > today.AddDays(1))
            throw new InputException(given.Source, $"{given.Dates.Span[^1]:O} is in the future. Correct the date.");
        if (all.GetValueOrDefault(Key(given)) is not { } known)
            return given;
        var givenCloses = given.Quoted();
        var knownCloses = known.Quoted();
        bool IsNew(int t)
        {
            var same = known.Dates.Span.BinarySearch(given.Dates.Span[t]);
            return same < 0
                || known.Values.Span[same] != given.Values.Span[t]
                || (!given.Closes.IsEmpty && knownCloses.Values.Span[same] != givenCloses.Values.Span[t]);
        }

        return given.Only(IsNew);
    }

    private void Remove(Removal removal)
    {
        var place = new Place("removals");
        var named = removal.Series.Select(name => problems.Try(() => book.Market.SeriesNamed(name, place))).OfType<Series>();
        var asked = removal.Series.Count == 0 ? all.Values : named.Select(series => all.GetValueOrDefault(Key(series))).OfType<Series>();
        var having = asked.Where(series => series.Dates.Span.BinarySearch(removal.Date) >= 0).ToList();
        if (having.Count < Math.Max(removal.Series.Count, 1))
        {
            var lack = removal.Series.Count == 0 ? "no series has a value" : "not each of these series has a value";
            problems.Add(place, $"{lack} on {removal.Date:O}. Check the date.");
        }

        foreach (var series in having)
        {
            IsRebuilt = true;
            if (series.Dates.Length == 1)
                all.Remove(Key(series));
            else
                all[Key(series)] = series.Only(t => series.Dates.Span[t] != removal.Date);
        }
    }

    private Series[] ClosesAndCorrections()
    {
        var values = new OrderedDictionary<Series, SortedDictionary<DateOnly, double>>(ReferenceEqualityComparer.Instance);
        foreach (var (place, days) in new[] { (new Place("closes"), change.Closes), (new Place("corrections"), change.Corrections) })
        {
            // It is tomorrow somewhere already.
            foreach (var day in days.Where(day => day.Date > today.AddDays(1)))
                problems.Add(place, $"{day.Date:O} is in the future. Correct the date.");
            foreach (var (date, name, value) in days.SelectMany(day => day.Values, (day, pair) => (day.Date, pair.Key, pair.Value)))
            {
                if (problems.Try(() => book.Market.SeriesNamed(name, place)) is not { } series)
                    continue;
                values.TryAdd(series, []);
                if (ReferenceEquals(days, change.Closes) && date <= LastDate(series))
                    problems.Add(place, $"{name} already has values up to {LastDate(series):O}, so {date:O} is no new close. Send it as a correction.");
                else if (!values[series].TryAdd(date, value))
                    problems.Add(place, $"{name} is given twice for {date:O}. Keep one.");
            }
        }

        foreach (var curve in book.Book.Market.Where(series => series.FromParYields).GroupBy(series => FactorId.Of(series).Curve))
            Bootstrap([.. curve.OrderBy(Years)], values);
        return [.. values.Select(pair => pair.Key with { Dates = pair.Value.Keys.ToArray(), Values = pair.Value.Values.ToArray(), Closes = default })];
    }

    private static double Years(Series vertex) => CurvePoint.Of(vertex.Id)!.Value.Tenor.Years;

    private static DateOnly? LastQuote(Series vertex, DateOnly date) => vertex.OnOrBefore(date) is >= 0 and var last ? vertex.Dates.Span[last] : null;

    // Each zero rate rests on the par yields of all shorter tenors, so a date needs every tenor that was being quoted by then.
    private void Bootstrap(Series[] curve, OrderedDictionary<Series, SortedDictionary<DateOnly, double>> values)
    {
        foreach (var date in curve.Where(values.ContainsKey).SelectMany(vertex => values[vertex].Keys).Distinct().ToList())
        {
            var given = Array.FindAll(curve, vertex => values.GetValueOrDefault(vertex)?.ContainsKey(date) == true);
            var zeros = ParCurve.ToZeroRates(Array.ConvertAll(given, Years), Array.ConvertAll(given, vertex => values[vertex][date]));
            var latest = curve.Max(vertex => LastQuote(vertex, date));
            if (Array.Find(curve, vertex => LastQuote(vertex, date) == latest && !given.Contains(vertex)) is { } missing)
                problems.Add(null, $"{FactorId.Of(missing)} is missing for {date:O}. Its curve is quoted in par yields, so give all its tenors together.");
            else if (!Array.TrueForAll(zeros, double.IsFinite))
                problems.Add(null, $"The par yields of {date:O} give no zero curve. Check that they are in percent.");
            foreach (var (vertex, zero) in given.Zip(zeros))
                values[vertex][date] = zero;
        }
    }
}
