using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Hedging;

/// <summary>A factor or an instrument that a user named for a trade.</summary>
internal readonly record struct Tradable(TradeKind Kind, string Id)
{
    private const string FactorPrefix = "factor:";
    private const string InstrumentPrefix = "instrument:";

    /// <summary>
    /// A name can be both an instrument and a factor. It is the factor if stocks have it as their index, and otherwise the instrument.
    /// A prefix, <c>factor:</c> or <c>instrument:</c>, settles it the other way.
    /// </summary>
    public static Tradable Parse(string name, BookCatalog book, Place place)
    {
        if (name.StartsWith(FactorPrefix, StringComparison.OrdinalIgnoreCase))
            return Factor(name[FactorPrefix.Length..], book, place);
        if (name.StartsWith(InstrumentPrefix, StringComparison.OrdinalIgnoreCase))
            return Instrument(name[InstrumentPrefix.Length..], book, place);

        var instrument = book.FindInstrument(name);
        if (book.Market.Find(name) is { } factor && (instrument is null || book.IsIndex(factor)))
            return new(TradeKind.Factor, factor.Name);
        if (instrument is not null)
            return new(TradeKind.Instrument, instrument.Id);

        var known = book.Book.Instruments.Select(listed => listed.Id).Concat(book.Market.Factors.Select(listed => listed.Name));
        var remedy = Spelling.Remedy(name, known, "Name an instrument, a price series, or a factor like FX:USD or RATE:EUR:5Y.");
        throw new InputException(place, $"no instrument or factor \"{name}\". {remedy}");
    }

    public static Tradable Factor(string name, BookCatalog book, Place place)
    {
        if (book.Market.Find(name) is null && book.FindInstrument(name) is not null)
            throw new InputException(place, $"\"{name}\" is an instrument, not a factor. Trade a quantity of it with --trade.");
        return new(TradeKind.Factor, book.Market.Factor(name, place).Name);
    }

    public static Tradable Instrument(string name, BookCatalog book, Place place)
    {
        if (book.FindInstrument(name) is null && book.Market.Find(name) is not null)
        {
            throw new InputException(
                place, $"no instrument \"{name}\", but there is a factor of that name. Take an exposure to it with --exposure, or add it to instruments.csv.");
        }

        return new(TradeKind.Instrument, book.Instrument(name, place).Id);
    }

    /// <summary>The indices, currencies, spreads and curve vertices that the holdings are exposed to. A price that has no index is its own.</summary>
    public static IEnumerable<Tradable> DefaultHedges(Holdings holdings, BookCatalog book) =>
        holdings.Factors.Where((factor, i) => holdings.Exposures[i] != 0 && factor.Kind != SeriesKind.Volatility)
            .Select(factor => book.IsIndex(factor) ? factor : book.IndexOf(factor) ?? factor)
            .Distinct()
            .Select(factor => new Tradable(TradeKind.Factor, factor.Name));

    /// <summary>One unit of exposure to a factor, with the notional that it takes.</summary>
    public static MappedInstrument FactorUnit(FactorHistory factor, int day)
    {
        var unit = MappedInstrument.OfFactor(factor.Id);

        // A zero-coupon bond worth 10,000/T moves by one for each basis point.
        if (factor.Id.IsYield)
            return unit with { Notional = 1e4 / (CurvePoint.Of(factor.Id.Subject)?.Tenor ?? MarketData.FlatTenor).Years };
        return factor.Moves == Moves.Absolute ? unit with { Notional = Math.Abs(factor.Levels[day]) } : unit;
    }

    /// <summary>So much of it. A long bond loses when rates rise, so a vertex's notional has the other sign than its exposure.</summary>
    public Trade Trade(MappedInstrument unit, double amount)
    {
        var isVertex = Kind == TradeKind.Factor && new FactorId(Id).IsYield;
        return new(Id, Kind, amount, (isVertex ? -amount : amount) * unit.Notional);
    }
}
