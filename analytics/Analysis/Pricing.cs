using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>Values one bond or option without a book, as the command <c>price</c> does with one.</summary>
public static class Pricing
{
    /// <summary>A fixed-coupon bond's price, yield, duration and convexity on a day, from its price or its yield.</summary>
    /// <exception cref="InputException">Its terms are faulty, or it needs a market.</exception>
    public static BondQuote Of(Bond bond, DateOnly date)
    {
        if (bond is FloatingRateNote or IndexLinkedBond)
            throw new InputException(bond.At("type"), "it needs a market's curves and fixings. Price it in a book.");
        if (!bond.IsQuoted)
            throw new InputException(bond.At("price"), "it has no price and no yield. Give one of them, or price it in a book on its curve.");
        if ((bond.PriceDate ?? (bond.Settlement < date ? bond.Settlement : null)) is { } quoted && quoted != date)
            throw new InputException(
                bond.At("priceDate"), $"it is quoted on {quoted:O}, and carrying that to {date:O} takes a curve. Price it on its own day.");

        // Any curve gives the same figures, since the spread over it is set to give the quote.
        var alone = bond with { Curve = null, Spread = null, SpreadBeta = null, PriceDate = null, Settlement = bond.SettlesFrom(date) };
        var price = Value(alone, date, (SeriesKind.Rate, $"{bond.Currency.Major}:1Y", 0));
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
            throw new InputException(
                option.At("priceDate"), $"it is quoted on {quoted:O}, and carrying that to {date:O} takes a market. Price it on its own day.");

        var alone = option with { VolatilitySeries = null, PriceDate = null };
        if (option.Underlying is CurrencyPair pair)
            return Value(alone, date, (SeriesKind.Fx, $"{pair.Unit}{option.Currency}", spot));
        return Value(alone, date, (SeriesKind.Price, option.Asset?.SeriesName ?? option.Underlying.Id, spot));
    }

    private static InstrumentPrice Value(Instrument terms, DateOnly date, (SeriesKind Kind, string Id, double Level) quote)
    {
        var problems = new ProblemList();
        terms.CheckTerms(problems);
        problems.ThrowIfAny();
        var series = new Series(quote.Kind, quote.Id, new[] { date }, new[] { quote.Level });
        var data = new MarketData([series], terms.Currency.Major, CalendarDays.All);
        FactorHistory History(FactorId factor) => FactorHistory.FromLevels(factor, data.Levels(factor), Moves.Absolute);
        var histories = data.Factors.ToDictionary(factor => factor, History);
        var market = new MarketSnapshot(data, new(0, 0), histories);
        var unit = terms.Map(market);

        // With no result to carry a warning, a figure from doubtful terms would pass for a sound one.
        if (terms.Doubts().Concat(unit.Doubts ?? []).Where(doubt => doubt.Place?.Column != "spread").ToList() is [_, ..] doubts)
            throw new InputException(doubts);
        return InstrumentPrice.Of(terms, unit, market.Fx(terms.Currency));
    }
}

/// <summary>A bond as it is quoted, without a curve. <see cref="BondFigures"/> defines the figures.</summary>
public sealed record BondQuote(DateOnly Settlement, double CleanPrice, double Accrued, double? Yield, double? YieldToWorst, double? Duration, double? Convexity)
{
    public double DirtyPrice => CleanPrice + Accrued;
}
