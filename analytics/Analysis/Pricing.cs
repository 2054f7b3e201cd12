using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>Values one bond or option without a book, as the command <c>price</c> does with one.</summary>
public static class Pricing
{
    private const string FlatSpread = "flat";

    /// <summary>A fixed-coupon bond's price, yield, duration and convexity on a day, from its price or its yield.</summary>
    /// <exception cref="InputException">Its terms are faulty, or it needs a market.</exception>
    public static BondQuote Of(Bond bond, DateOnly date)
    {
        if (bond is FloatingRateNote or IndexLinkedBond)
            throw new InputException(bond.At("type"), "it needs a market's curves and fixings. Price it in a book.");
        if (!bond.IsQuoted)
            throw new InputException(bond.At("price"), "it has no price and no yield. Give one of them, or price it in a book on its curve.");
        var quoted = bond.PriceDate ?? (bond.Settlement < date ? bond.Settlement.Value : date);
        if (quoted != date)
            throw QuotedOnOtherDay(bond, quoted, date, "a curve");
        CheckTerms(bond);

        // Any curve and spread series give the same figures, since the spread over them is set to give the quote.
        var alone = bond with { Curve = null, Spread = FlatSpread, SpreadBeta = null, PriceDate = null, Settlement = bond.SettlesFrom(date) };
        var curve = Quote(SeriesKind.Rate, $"{bond.Currency.Major}:1Y", date, 0);
        var spread = Quote(SeriesKind.Spread, FlatSpread, date, 0);
        var price = Value(alone, [curve, spread]);
        return new(price.Settlement!.Value, price.CleanPrice!.Value, price.Accrued!.Value, price.Yield, price.YieldToWorst, price.Duration, price.Convexity);
    }

    /// <summary>An option's value and greeks on a day. It states its own rates, and its volatility or its price.</summary>
    /// <param name="spot">The price of its underlying. For an option on a future, that is the future's.</param>
    /// <exception cref="InputException">Its terms are faulty, or it needs a market.</exception>
    public static InstrumentPrice Of(OptionContract option, DateOnly date, double spot)
    {
        if (spot is not (> 0 and <= Limits.Amount))
            throw new InputException(new Place("spot"), $"it is {spot}. Give the underlying's price, above zero.");
        if (option.Rate is null || (option.Underlying is CurrencyPair && option.ForeignRate is null))
            throw new InputException(option.At("rate"), "there is no curve here. Give its Rate, and on a currency pair its ForeignRate, in percent.");
        if (option.PriceDate is { } quoted && quoted != date)
            throw QuotedOnOtherDay(option, quoted, date, "a market");

        var alone = option with { Underlying = WithoutStandIns(option.Underlying), VolatilitySeries = null, PriceDate = null };
        var underlying = option.Underlying is CurrencyPair pair
            ? Quote(SeriesKind.Fx, $"{pair.Unit}{option.Currency}", date, spot)
            : Quote(SeriesKind.Price, option.Asset?.SeriesName ?? option.Underlying.Id, date, spot);
        return Value(alone, [underlying]);
    }

    private static InputException QuotedOnOtherDay(Instrument terms, DateOnly quoted, DateOnly date, string needed) =>
        new(terms.At("priceDate"), $"it is quoted on {quoted:O}, and carrying that to {date:O} takes {needed}. Price it on its own day.");

    private static Instrument WithoutStandIns(Instrument underlying) => underlying switch
    {
        PricedAsset asset => asset with { Index = null, Proxy = null },
        Derivative derivative => derivative with { Underlying = WithoutStandIns(derivative.Underlying) },
        _ => underlying,
    };

    private static Series Quote(SeriesKind kind, string id, DateOnly date, double level) => new(kind, id, new[] { date }, new[] { level });

    private static void CheckTerms(Instrument terms)
    {
        var problems = new ProblemList();
        terms.CheckTerms(problems);
        problems.ThrowIfAny();
    }

    private static InstrumentPrice Value(Instrument terms, Series[] quotes)
    {
        CheckTerms(terms);
        var data = new MarketData(quotes, terms.Currency.Major, CalendarDays.All);
        FactorHistory History(FactorId factor) => FactorHistory.FromLevels(factor, data.Levels(factor), Moves.Absolute);
        var histories = data.Factors.ToDictionary(factor => factor, History);
        var market = new MarketSnapshot(data, new(0, 0), histories);
        var unit = terms.Map(market);

        // With no result to carry a warning, a figure from doubtful terms would pass for a sound one.
        // But a bond's quote doesn't rest on the curve, however old that is.
        var doubts = terms.Doubts().Concat(unit.Doubts ?? []).Where(doubt => doubt.Kind != Doubt.OldMarket).ToList();
        if (doubts.Count > 0)
            throw new InputException(doubts.ConvertAll(doubt => doubt.ToProblem()));
        return InstrumentPrice.Of(terms, unit, market.Fx(terms.Currency));
    }
}

/// <summary>A bond as it is quoted, without a curve. <see cref="BondFigures"/> defines the figures.</summary>
public sealed record BondQuote(DateOnly Settlement, double CleanPrice, double Accrued, double? Yield, double? YieldToWorst, double? Duration, double? Convexity)
{
    public double DirtyPrice => CleanPrice + Accrued;
}
