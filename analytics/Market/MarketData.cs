using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Market;

/// <summary>A book's series, arranged for look-up, on one calendar.</summary>
internal sealed class MarketData
{
    private readonly Dictionary<(SeriesKind, string), Series> byKey = [];
    private readonly Dictionary<(SeriesKind, string), FactorId> factors = [];
    private readonly Dictionary<string, FactorId> byExactName;
    private readonly Dictionary<(SeriesKind, string), Vertex[]> curves;
    private readonly Dictionary<Currency, (Series Pair, bool Inverted)[]> routes = [];

    public MarketData(IReadOnlyList<Series> market, Currency baseCurrency, CalendarDays days = CalendarDays.Weekdays)
    {
        var problems = new ProblemList();
        foreach (var series in market)
        {
            if (series.Fault() is { } fault)
                problems.Add(series.Source, $"series \"{series.Id}\" can't be used: {fault}.");
            else if (!byKey.TryAdd((series.Kind, Series.Key(series.Id)), series))
                problems.Add(series.Source, $"there are two series named \"{series.Id}\". Keep one.");
        }

        problems.ThrowIfAny();
        BaseCurrency = baseCurrency;
        Calendar = TradingCalendar.OfPrices(market, weekends: days != CalendarDays.Weekdays);
        if (Calendar.Count == 0)
            throw new InputException(new Place("market"), "there is no value on any weekday. Put price files in the market's prices folder.");

        curves = Curves(market);
        FindRoutes([.. market.Where(series => series.Kind == SeriesKind.Fx).OrderBy(series => series.Dates.Span[0])]);
        var own = market.Where(series => series.Kind != SeriesKind.Fx).Select(FactorId.Of);
        foreach (var factor in own.Concat(routes.Keys.Where(currency => currency != baseCurrency).Select(FactorId.Fx)))
            factors[KeyOf(factor.Name)] = factor;
        byExactName = factors.Values.ToDictionary(factor => factor.Name);
    }

    /// <summary>Of a spread that has none. It sizes a hedge, as that of the usual credit default swap.</summary>
    public static Tenor FlatTenor { get; } = new("5Y", 5);

    public Currency BaseCurrency { get; }

    public TradingCalendar Calendar { get; private set; }

    public IEnumerable<FactorId> Factors => factors.Values.Where(factor => factor.Kind != SeriesKind.Fixing);

    /// <summary>The currencies of an id such as <c>EURUSD</c>.</summary>
    public static (Currency Unit, Currency Quote)? Pair(string id) =>
        id.Length == 6 && Currency.TryParse(id[..3]) is { } unit && Currency.TryParse(id[3..]) is { } quote && unit.Major != quote.Major
            ? (unit, quote)
            : null;

    /// <summary>The same series on other days.</summary>
    public MarketData On(TradingCalendar calendar)
    {
        var copy = (MarketData)MemberwiseClone();
        copy.Calendar = calendar;
        return copy;
    }

    public FactorId? Find(string name) =>
        byExactName.TryGetValue(name, out var factor) || factors.TryGetValue(KeyOf(name), out factor)
            || factors.TryGetValue(KeyOf(NameForms.Composed(name)), out factor) || factors.TryGetValue((SeriesKind.Price, Series.Key(name)), out factor)
            ? factor
            : null;

    /// <summary>The factor that a user named.</summary>
    public FactorId Factor(string name, Place? place) => Find(name) ?? throw new InputException(place, NoFactor(name));

    /// <summary>The series that a user named: by its factor, or an exchange rate by its pair.</summary>
    public Series SeriesNamed(string name, Place place)
    {
        if (Find(name) is null && byKey.TryGetValue((SeriesKind.Fx, Series.Key(name)), out var pair))
            return pair;
        var factor = Factor(name, place);
        if (factor.Kind != SeriesKind.Fx)
            return Sources(factor).Single();
        var pairs = string.Join(" or ", Sources(factor).Select(leg => leg.Id));
        throw new InputException(place, $"\"{name}\" is worked out from other rates. Name the pair as its file does: {pairs}.");
    }

    /// <summary>The factor of a foreign currency, and null for the base currency.</summary>
    public FactorId? Fx(Currency currency, Place? place)
    {
        if (currency.Major == BaseCurrency)
            return null;
        return Find(FactorId.Fx(currency).Name) ?? throw new InputException(
            place,
            $"no exchange rate links {currency.Major} to {BaseCurrency}. Add a column {BaseCurrency}{currency.Major} to a file in the market's fx folder.");
    }

    /// <summary>The vertices of a curve such as <c>RATE:EUR</c>, shortest first. A lone spread or volatility is a flat curve.</summary>
    public Vertex[]? FindCurve(string name) => curves.GetValueOrDefault(KeyOf(name));

    /// <summary>The vertices of a currency's curve.</summary>
    /// <param name="name">Of another of its curves, as in <c>SOFR</c> or <c>USD-SOFR</c>.</param>
    public Vertex[] Curve(Currency currency, Place? place, string? name = null)
    {
        var code = currency.Major.Code;
        var id = name is null || name.Split('-')[0].Equals(code, StringComparison.OrdinalIgnoreCase) ? name ?? code : $"{code}-{name}";
        return FindCurve($"RATE:{id}")
            ?? throw new InputException(place, $"the market has no {id} curve. Add curves/{id}.csv, with a date and columns like 3M and 5Y.");
    }

    public Vertex[] RealCurve(Currency currency, Place? place) => FindCurve($"REAL:{currency.Major}") ?? throw new InputException(
        place, $"the market has no real {currency.Major} curve. Add real/{currency.Major}.csv, with a date and real par yields in columns like 5Y and 10Y.");

    /// <summary>The vertices of a spread or a volatility that a user named: a series, or a curve or surface.</summary>
    public Vertex[] Curve(SeriesKind kind, string name, Place? place)
    {
        var named = FactorId.Of(kind, name).Name;
        return FindCurve(named) ?? [new(Factor(named, place), FlatTenor)];
    }

    /// <summary>The series that a factor is made from: one, or the legs of a cross rate.</summary>
    public IEnumerable<Series> Sources(FactorId factor) =>
        factor.Kind == SeriesKind.Fx
            ? routes[Currency.Parse(factor.Subject)].Select(leg => leg.Pair)
            : [byKey[(factor.Kind, Series.Key(factor.Subject))]];

    /// <summary>Everything doubtful in one of its series.</summary>
    public IEnumerable<Finding> Findings(Series series, Moves moves)
    {
        var curve = series.Kind.IsYield() ? FindCurve(FactorId.Of(series).Curve) ?? [] : [];
        return SeriesChecks.All(series, moves, [.. curve.SelectMany(vertex => Sources(vertex.Factor))]);
    }

    /// <summary>A factor's level on each day, and NaN before its first. A currency's level is one unit's value in base currency.</summary>
    public double[] Levels(FactorId factor)
    {
        if (factor.Kind != SeriesKind.Fx)
            return Sources(factor).Single().On(Calendar.Dates);

        var levels = new double[Calendar.Count];
        Array.Fill(levels, 1);
        foreach (var (pair, inverted) in routes[Currency.Parse(factor.Subject)])
        {
            var rates = pair.On(Calendar.Dates);
            var (unit, quote) = Pair(pair.Id)!.Value;
            var scale = quote.MajorUnits / unit.MajorUnits;
            for (var day = 0; day < levels.Length; day++)
            {
                // A rate at or below zero leaves a level of zero, which is refused where it is used.
                var rate = rates[day] * scale;
                if (rate <= 0)
                    levels[day] = 0;
                else
                    levels[day] = inverted ? levels[day] / rate : levels[day] * rate;
            }
        }

        return levels;
    }

    /// <summary>The days after a factor's first on which it has no value of its own, and keeps its last.</summary>
    public int[] FilledDays(FactorId factor) => [.. Sources(factor).SelectMany(Calendar.DaysWithout).Distinct().Order()];

    public Place? PlaceOf(FactorId factor) => Sources(factor).MaxBy(series => series.Dates.Span[0])?.Source;

    /// <summary>The error for a level that should be positive and is not.</summary>
    public InputException NonPositive(FactorHistory history)
    {
        var day = history.FirstNonPositiveDay!.Value;
        return new(PlaceOf(history.Id), $"{history.Id} is {history.Levels[day]} on {Calendar[day]:O}, so it has no return. Correct the value"
            + (history.Id.Kind == SeriesKind.Price ? ", or, if the price can really reach zero or below, set moves to absolute in instruments.csv." : "."));
    }

    private static Dictionary<(SeriesKind, string), Vertex[]> Curves(IReadOnlyList<Series> market)
    {
        static Vertex VertexOf(FactorId factor) =>
            CurvePoint.Of(factor.Subject) is { } point ? new(factor, point.Tenor, point.Moneyness) : new(factor, FlatTenor);

        // A lone series gives way to a curve of its name.
        return market.Where(series => series.Kind.IsYield() || series.Kind == SeriesKind.Volatility)
            .Select(FactorId.Of)
            .GroupBy(factor => KeyOf(factor.Curve))
            .ToDictionary(curve => curve.Key, curve => curve
                .Where(factor => factor.Curve != factor.Name || curve.Count() == 1)
                .Select(VertexOf)
                .OrderBy(vertex => (vertex.Tenor.Years, vertex.Moneyness ?? 100))
                .ToArray());
    }

    private static (SeriesKind, string) KeyOf(string name)
    {
        var factor = new FactorId(name.Trim());
        return (factor.Kind, Series.Key(factor.Subject));
    }

    private string NoFactor(string name)
    {
        if (byKey.ContainsKey((SeriesKind.Fx, Series.Key(name))) && Pair(name) is var (unit, quote))
        {
            var foreign = FactorId.Fx(unit.Major == BaseCurrency ? quote : unit);
            return $"\"{name}\" is a pair, and no factor. Name {foreign}, which is that currency's price in {BaseCurrency}.";
        }

        if (name.Equals(FactorId.Fx(BaseCurrency).Name, StringComparison.OrdinalIgnoreCase))
            return $"{BaseCurrency} is the base currency, and no factor. Name the other currency, whose price is in {BaseCurrency}.";
        if (factors.Values.Where(factor => Series.Key(factor.Subject) == Series.Key(name)).ToList() is [var prefixed, ..])
            return $"the market has no series \"{name}\". Did you mean \"{prefixed}\"?";

        var kind = new FactorId(name).Kind;
        var otherwise = kind is SeriesKind.Fx or SeriesKind.Rate or SeriesKind.Real
            ? $"Currencies other than {BaseCurrency} are named like FX:USD, and rates like RATE:EUR:5Y."
            : $"Add a column of that name to a file in the market's {kind.Folder()} folder.";
        var remedy = Spelling.Remedy(name, factors.Values.Select(factor => factor.Name), otherwise);
        return $"the market has no series \"{name}\". {remedy}";
    }

    // Breadth first from the base currency, so each currency is crossed through as few others as the files allow.
    private void FindRoutes(List<Series> pairs)
    {
        routes[BaseCurrency] = [];
        var reached = new Queue<Currency>([BaseCurrency]);
        while (reached.TryDequeue(out var known))
        {
            foreach (var pair in pairs)
            {
                var currencies = Pair(pair.Id)!.Value;
                var unit = currencies.Unit.Major;
                var quote = currencies.Quote.Major;
                var other = unit == known ? quote : unit;
                if ((unit == known || quote == known) && routes.TryAdd(other, [.. routes[known], (pair, unit == known)]))
                    reached.Enqueue(other);
            }
        }
    }
}
