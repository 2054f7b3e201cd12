using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Books;

namespace RiskGrid.Formats.Updates;

/// <summary>An instrument's terms as the cells of its row in instruments.csv. A null cell is blank.</summary>
internal static class InstrumentCells
{
    public static IEnumerable<(string Column, object? Cell)> Of(Instrument instrument) =>
        [("id", instrument.Id), ("type", instrument.AssetClass), ("currency", instrument.Currency.Code), .. Terms(instrument)];

    public static KeptTerms Kept(Instrument instrument)
    {
        var cells = Of(instrument).Where(term => term.Cell is not null).ToDictionary(term => term.Column, term => term.Cell!);

        // In its own column, the series outlasts a new quote.
        if (instrument is OptionContract { Volatility: null, VolatilitySeries: { } series })
        {
            cells.Remove("volatility");
            cells["volatilitySeries"] = series;
        }

        return new(instrument.AssetClass, cells, instrument.Tags);
    }

    private static IEnumerable<(string, object?)> Terms(Instrument instrument) => instrument switch
    {
        PricedAsset asset => [("series", asset.Series), ("price", asset.StatedPrice), ("priceDate", asset.PriceDate), .. OfPrice(asset)],
        Bond bond => OfBond(bond),
        Swap swap =>
        [
            .. OfFixedRate(swap), ("coupon", swap.Coupon), ("side", Keyword.Of(swap.Side)), ("start", swap.Start), ("floatFrequency", swap.FloatFrequency),
            ("floatDayCount", Text(swap.FloatDayCount)), ("margin", swap.Margin), .. OfFloating(swap.Floating),
        ],
        FxForward forward => [("counterCurrency", forward.CounterCurrency.Code), ("strike", forward.Strike), ("maturity", forward.Maturity)],
        Future future => [.. OfDerivative(future), ("maturity", future.Maturity)],
        OptionContract option =>
        [
            .. OfDerivative(option), ("right", Keyword.Of(option.Right)), ("strike", option.Strike), ("maturity", option.Maturity),
            ("exercise", option.IsAmerican ? "american" : "european"), ("price", option.Price), ("priceDate", option.PriceDate),
            ("volatility", (object?)option.Volatility ?? option.VolatilitySeries),
            ("volatilitySeries", option.Volatility is null ? null : option.VolatilitySeries),
            ("yield", option.Underlying is CurrencyPair ? option.ForeignRate : option.Yield), ("rate", option.Rate),
        ],
        Derivative derivative => OfDerivative(derivative),
        Cash or CurrencyPair => [],
        _ => throw new NotSupportedException($"The terms of a {instrument.AssetClass} can't be written, and an export must not lose them."),
    };

    private static string? Text(DayCount? dayCount) => dayCount is { } known ? BondText.Of(known) : null;

    private static string CallText(BondCall call) => string.Create(CultureInfo.InvariantCulture, $"{call.Date:O}@{call.Price}");

    private static IEnumerable<(string, object?)> OfPrice(PricedAsset asset) =>
        [("index", asset.Index), ("proxy", asset.Proxy), ("moves", asset.Moves == Moves.Absolute ? Keyword.Of(asset.Moves) : null)];

    private static IEnumerable<(string, object?)> OfDerivative(Derivative derivative) =>
        [("underlying", derivative.Underlying.Id), ("multiplier", derivative.Multiplier), .. derivative.Underlying is QuotedPrice price ? OfPrice(price) : []];

    private static IEnumerable<(string, object?)> OfFixedRate(FixedRateInstrument terms) =>
        [("maturity", terms.Maturity), ("frequency", terms.Frequency), ("dayCount", Text(terms.DayCount)), ("curve", terms.Curve)];

    private static IEnumerable<(string, object?)> OfFloating(FloatingRate rate) =>
        [("reference", rate.Reference), ("fixing", rate.Fixing), ("fixingDate", rate.FixingDate)];

    private static IEnumerable<(string, object?)> OfBond(Bond bond) =>
    [
        .. OfFixedRate(bond),
        (bond is FloatingRateNote ? "margin" : "coupon", bond.Coupon),
        ("price", bond.Price), ("yield", bond.Yield), ("priceDate", bond.PriceDate), ("issue", bond.Issue), ("firstCoupon", bond.FirstCoupon),
        ("settlement", bond.Settlement ?? (object?)(bond.SettlementDays > 0 ? $"T+{bond.SettlementDays}" : null)),
        ("spread", bond.Spread), ("spreadBeta", bond.SpreadBeta),
        ("calls", bond.Calls is null ? null : string.Join("; ", bond.Calls.Select(CallText))),
        .. bond switch
        {
            Bill bill => [("discount", bill.Discount)],
            FloatingRateNote note => OfFloating(note.Floating),
            IndexLinkedBond linker => [("reference", linker.Reference), ("baseIndex", linker.BaseIndex)],
            _ => [],
        },
    ];
}
