namespace RiskGrid.Analytics.Market;

/// <summary>When and how instruments are mapped.</summary>
/// <param name="Day">The day whose close is used.</param>
/// <param name="StatedDay">
/// The day on which the book's stated values and bond prices hold. Where it is before <paramref name="Day"/>, the book is carried forward:
/// quantities and spreads stay, and what has matured since is gone.
/// </param>
internal readonly record struct MappingBasis(int Day, int StatedDay, Mapping Mapping = Mapping.Own, Revaluation Revaluation = Revaluation.Full)
{
    /// <summary>
    /// Where it is given, an instrument that can't be valued, or lacks changes from this day on, is left out and reported. Otherwise it stops
    /// every calculation that holds it.
    /// </summary>
    public int? LeavesOutFrom { get; init; }

    /// <summary>The calendar days by which options age in every scenario.</summary>
    public int DaysPassing { get; init; }
}

/// <summary>The market as one instrument sees it on one day.</summary>
internal sealed record MarketSnapshot(MarketData Market, MappingBasis Basis, IReadOnlyDictionary<FactorId, FactorHistory> Factors)
{
    public DateOnly Date => Market.Calendar[Basis.Day];

    /// <summary>The market on the day for which the book is stated.</summary>
    public MarketSnapshot AsStated => this with { Basis = Basis with { Day = Basis.StatedDay } };

    /// <summary>Years to a date, as days/365.</summary>
    public double YearsTo(DateOnly date) => (date.DayNumber - Date.DayNumber) / 365.0;

    /// <summary>A price is its close on the day for which the book is stated, carried on by its adjusted returns.</summary>
    public double Level(FactorId factor)
    {
        var history = Factors[factor];
        if (history.FirstDay > Basis.Day)
            throw new InputException(Market.PlaceOf(factor), $"{factor} has no value on or before {Date:O}. Add earlier values, or choose a later date.");
        if (history.FirstNonPositiveDay <= Basis.Day)
            throw Market.NonPositive(history);
        if (history.Closes is not { } closes)
            return history.Levels[Basis.Day];
        var stated = Math.Max(Basis.StatedDay, history.FirstDay);
        return closes[stated] * (history.Levels[Basis.Day] / history.Levels[stated]);
    }

    /// <summary>One unit's value in base currency.</summary>
    public double Fx(Currency currency) => currency.MajorUnits * (Market.Fx(currency, null) is { } factor ? Level(factor) : 1);

    /// <summary>The curve through the vertices that have a value by this day.</summary>
    public ZeroCurve Curve(Vertex[] vertices)
    {
        var quoted = Quoted(vertices);
        return new ZeroCurve(quoted, Array.ConvertAll(quoted, vertex => Level(vertex.Factor) / 100));
    }

    public ZeroCurve Curve(Currency currency, string? name = null) => Curve(Market.Curve(currency, null, name));

    /// <summary>The vertices that have a value by this day. Where none has, it is all, so that reading a level raises the error that says so.</summary>
    public Vertex[] Quoted(Vertex[] vertices) =>
        Array.FindAll(vertices, vertex => Factors[vertex.Factor].FirstDay <= Basis.Day) is [_, ..] quoted ? quoted : vertices;

    /// <summary>The market at the last close up to a date, or at its first.</summary>
    public MarketSnapshot On(DateOnly date) => this with { Basis = Basis with { Day = Math.Max(Market.Calendar.OnOrBefore(date), 0) } };

    /// <summary>The market on the day of a quote: its own date, unless that is later than this one, or else the day for which the book is stated.</summary>
    public MarketSnapshot AsQuoted(DateOnly? date) => date is not { } quoted ? AsStated : On(quoted < Date ? quoted : Date);

    public Series Fixings(string name) => Market.Sources(Market.Factor(FactorId.Of(SeriesKind.Fixing, name).Name, null)).Single();
}
