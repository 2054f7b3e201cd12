using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>Market values for one date.</summary>
/// <param name="Values">By series: <c>MSFT</c>, <c>EURUSD</c>, <c>RATE:EUR:5Y</c> or <c>VOL:VIX</c>, in the units of the market's files.</param>
public sealed record Closes(DateOnly Date, IReadOnlyDictionary<string, double> Values);

/// <summary>A quantity that a portfolio bought, or sold if it is negative.</summary>
public sealed record BookedTrade(string Portfolio, string Instrument, double Quantity);

/// <summary>A change to a book. It is applied wholly or not at all.</summary>
public sealed record BookChange
{
    /// <summary>New values, each later than the last of its series.</summary>
    public IReadOnlyList<Closes> Closes { get; init; } = [];

    /// <summary>Values that replace or fill in history.</summary>
    public IReadOnlyList<Closes> Corrections { get; init; } = [];

    public IReadOnlyList<BookedTrade> Trades { get; init; } = [];

    /// <summary>By portfolio. Null removes a limit.</summary>
    public IReadOnlyDictionary<string, double?> Limits { get; init; } = new Dictionary<string, double?>();

    /// <summary>The new values as series, and the portfolios as they are after the change.</summary>
    internal (Series[] Market, Portfolio[] Portfolios) Apply(BookCatalog book, DateOnly today)
    {
        if (Trades.Count > Problems.Limits.Trades)
            throw new InputException(new Place("trades"), $"a change holds at most {Problems.Limits.Trades:N0} trades. Split it.", Refusal.TooLarge);
        var problems = new ProblemList();
        var market = NewValues(book, today, problems);
        var portfolios = ChangedPortfolios(book, problems);
        if (problems.Count == 0 && market.Length + portfolios.Length == 0)
            problems.Add(null, "The change is empty. Give closes, corrections, trades or limits.");
        problems.ThrowIfAny();
        return (market, portfolios);
    }

    /// <summary>What it does, in a line.</summary>
    internal string Summary()
    {
        List<string> parts =
        [
            .. Closes.Select(day => $"closes for {day.Date:O} ({day.Values.Count:N0} series)"),
            .. Corrections.Select(day => $"corrected {day.Date:O} ({day.Values.Count:N0} series)"),
            .. Trades.Select(trade => $"{trade.Portfolio} traded {trade.Quantity.ToString(CultureInfo.InvariantCulture)} {trade.Instrument}"),
            .. Limits.Select(limit => $"limit of {limit.Key} set to {limit.Value?.ToString(CultureInfo.InvariantCulture) ?? "none"}"),
        ];
        return Spelling.List(parts, 3);
    }

    private Series[] NewValues(BookCatalog book, DateOnly today, ProblemList problems)
    {
        var values = new OrderedDictionary<Series, SortedDictionary<DateOnly, double>>(ReferenceEqualityComparer.Instance);
        foreach (var (place, days) in new[] { (new Place("closes"), Closes), (new Place("corrections"), Corrections) })
        {
            // It is tomorrow somewhere already.
            foreach (var day in days.Where(day => day.Date > today.AddDays(1)))
                problems.Add(place, $"{day.Date:O} is in the future. Correct the date.");
            foreach (var (date, name, value) in days.SelectMany(day => day.Values, (day, pair) => (day.Date, pair.Key, pair.Value)))
            {
                if (problems.Try(() => book.Market.SeriesNamed(name, place)) is not { } series)
                    continue;
                values.TryAdd(series, []);
                if (ReferenceEquals(days, Closes) && date <= series.Dates.Span[^1])
                    problems.Add(place, $"{name} already has values up to {series.Dates.Span[^1]:O}, so {date:O} is no new close. Send it as a correction.");
                else if (!values[series].TryAdd(date, value))
                    problems.Add(place, $"{name} is given twice for {date:O}. Keep one.");
            }
        }

        foreach (var curve in book.Book.Market.Where(series => series.FromParYields).GroupBy(series => FactorId.Of(series).Curve))
            Bootstrap([.. curve.OrderBy(Years)], values, problems);
        return [.. values.Select(pair => pair.Key with { Dates = pair.Value.Keys.ToArray(), Values = pair.Value.Values.ToArray(), Closes = default })];
    }

    private static double Years(Series vertex) => CurvePoint.Of(vertex.Id)!.Value.Tenor.Years;

    private static DateOnly? LastQuote(Series vertex, DateOnly date) => vertex.OnOrBefore(date) is >= 0 and var last ? vertex.Dates.Span[last] : null;

    // Each zero rate rests on the par yields of all shorter tenors, so a date needs every tenor that was being quoted by then.
    private static void Bootstrap(Series[] curve, OrderedDictionary<Series, SortedDictionary<DateOnly, double>> values, ProblemList problems)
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

    private Portfolio[] ChangedPortfolios(BookCatalog book, ProblemList problems)
    {
        var changed = new OrderedDictionary<string, Portfolio>();
        Portfolio? Current(string id, string field)
        {
            var stored = problems.Try(() => book.Tree.Resolve(id, new Place(field)));
            return stored is null ? null : changed.GetValueOrDefault(stored.Id, stored);
        }

        foreach (var trades in Trades.GroupBy(trade => trade.Portfolio))
        {
            List<Position> bought = [];
            foreach (var trade in trades)
            {
                if (problems.Try(() => book.Instrument(trade.Instrument, new Place("trades"))) is { } instrument)
                    bought.Add(new(instrument.Id, trade.Quantity));
            }

            if (Current(trades.Key, "trades") is not { } portfolio)
                continue;

            // Netted, so that a portfolio doesn't grow with each trade, and a position that is closed is gone.
            var positions = portfolio.Positions.Concat(bought)
                .GroupBy(position => book.Instrument(position.Instrument).Id)
                .Select(same => new Position(same.Key, same.Sum(position => position.Quantity), same.Sum(position => position.Value), same.First().Line));
            changed[portfolio.Id] = portfolio with { Positions = [.. positions.Where(position => position.Quantity != 0 || position.Value != 0)] };
        }

        foreach (var (id, limit) in Limits)
        {
            if (Current(id, "limits") is { } portfolio)
                changed[portfolio.Id] = portfolio with { Limit = limit, Source = null };
        }

        return [.. changed.Values];
    }
}
