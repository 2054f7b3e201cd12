using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Statements;

namespace RiskGrid.Formats.Books;

/// <summary>Makes options of a statement's rows from their listed symbols or descriptions.</summary>
/// <param name="listed">The instruments that the book lists, which may be underlyings.</param>
internal sealed class StatedOptions(BookSources sources, List<Instrument> listed, Quotes quotes, StatedValues values, Proxies proxies)
{
    private readonly OptionQuotes chains = new(sources.Market, sources.Prices, sources.AsOf);

    /// <summary>The currency of what names none.</summary>
    public required Currency Usual { get; init; }

    /// <summary>The day of the statement's prices.</summary>
    public required DateOnly? PriceDate { get; init; }

    public required DateOnly? ValuedOn { get; init; }

    public static OptionSymbol? SymbolOf(Security security) =>
        security.Identifiers.Append(security.Name).Select(OptionSymbol.Parse).FirstOrDefault(symbol => symbol is not null);

    /// <summary>What was assumed about some of these options.</summary>
    public static IEnumerable<string> Assumptions(List<OptionContract> options, MarketFolder market)
    {
        static string Names(IEnumerable<OptionContract> some) => Spelling.List([.. some.Select(option => option.Id)], 3);
        if (options.FindAll(option => option.Rate is not null) is [var first, ..] undiscounted)
        {
            var currency = first.Currency.Major;
            yield return $"The market has no {currency} curve, so interest is taken as zero for {Names(undiscounted)}. Add curves/{currency}.csv.";
        }

        if (options.FindAll(option => option is { Price: null, Volatility: not null }) is not [_, ..] unpriced)
            yield break;
        yield return $"There is no price for {Names(unpriced)}, so the underlying's volatility over the last year stands in for the implied one. "
            + "Add a chain to the market's options folder, or pass --chain.";
        foreach (var fault in market.SkippedFaults.Where(fault => fault.Place?.Source.Contains($"{OptionChain.Folder}/", StringComparison.Ordinal) == true))
            yield return fault.ToString();
    }

    public Treatment Treat(Listing listing, OptionSymbol symbol)
    {
        var row = listing.Sample;
        var underlying = Underlying(symbol, listing);
        var series = underlying is null ? null : sources.Prices.Find(underlying.SeriesName)?.Found.Series;
        var realised = series is null ? null : quotes.RealisedVolatility(series);
        var reason = symbol.Objection ?? symbol switch
        {
            _ when symbol.Expiry <= ValuedOn || symbol.Expiry <= PriceDate => "an option that has expired",
            _ when realised is null => "an option whose underlying lacks prices",
            _ when values.Rate(row, underlying!.Currency) is null => "an option in a currency without an exchange rate",
            _ => null,
        };
        if (reason is not null)
            return new(RowUse.LeftOut, null, reason);

        var currency = underlying!.Currency;
        var blank = Blank(symbol, underlying) with
        {
            Rate = quotes.Interest(currency, 1) is null ? 0 : null,
            Tags = row.Security.Tags,
            Source = row.At(),
        };

        // The statement's price comes first, but only a chain shows the yield.
        var option = chains.Complete(blank);
        var perUnit = values.Value(row) / row.Quantity / symbol.Multiplier / values.Rate(row, currency);
        if ((row.Stated.Price ?? perUnit) is { } stated && double.IsFinite(stated))
            option = option with { Price = Math.Abs(stated), PriceDate = PriceDate };
        listing.Id = symbol.Id;
        return new(RowUse.Held, option is { Price: null, VolatilitySeries: not null } ? option : option with { Volatility = realised });
    }

    /// <summary>An option without a volatility.</summary>
    public static OptionContract Blank(bool isAmerican, OptionSymbol terms, Instrument underlying, string id, Currency currency) => isAmerican
        ? new AmericanOption
        {
            Id = id,
            Currency = currency,
            Underlying = underlying,
            Multiplier = terms.Multiplier,
            Right = terms.Right,
            Strike = terms.Strike,
            Maturity = terms.Expiry,
        }
        : new EuropeanOption
        {
            Id = id,
            Currency = currency,
            Underlying = underlying,
            Multiplier = terms.Multiplier,
            Right = terms.Right,
            Strike = terms.Strike,
            Maturity = terms.Expiry,
        };

    private static OptionContract Blank(OptionSymbol symbol, Instrument underlying) =>
        Blank(symbol.IsAmerican, symbol, underlying, symbol.Id, underlying.Currency);

    private PricedAsset? Underlying(OptionSymbol symbol, Listing listing)
    {
        var names = symbol.Underlyings.Select(NameForms.Loose).ToList();
        if (listed.OfType<PricedAsset>().FirstOrDefault(asset => names.Contains(NameForms.Loose(asset.Id))) is { } known)
            return (PricedAsset)proxies.Complete(known);
        if (symbol.Underlyings.Select(sources.Prices.Find).FirstOrDefault(found => found is not null) is not { } match)
            return null;
        var price = new QuotedPrice
        {
            Id = match.IsSpeltOtherwise ? match.Id : SeriesNames.Short(match.Id),
            Currency = match.Found.Unit ?? listing.Currency ?? Usual,
            Source = listing.Sample.At("instrument"),
        };
        return (PricedAsset)proxies.Complete(price);
    }
}
