using MathNet.Numerics.RootFinding;
using RiskGrid.Analytics.Instruments.Options;
using RiskGrid.Analytics.Market;
using RiskGrid.Formats.Market;

namespace RiskGrid.Formats.Books;

/// <summary>Gives options what their rows leave open: a price and a yield from a chain, and a series that moves their volatility.</summary>
/// <param name="asOf">Later chains are passed over. Null for the latest.</param>
internal sealed class OptionQuotes(MarketFolder market, PriceFinder prices, DateOnly? asOf)
{
    private const double MostYield = 0.5;

    private readonly List<OptionChain> chains =
        [.. market.Chains.Where(chain => !(chain.Date > asOf)).OrderByDescending(chain => chain.Date ?? DateOnly.MaxValue)];

    private readonly Dictionary<(string Path, string Root, DateOnly Expiry, double? Rate), double?> yields = [];

    /// <summary>Gives one volatility series to every option that has none.</summary>
    public static List<Instrument> WithUsualSeries(List<Instrument> instruments, BookSources sources)
    {
        if (sources.Volatility is not var (given, place))
            return instruments;
        var name = FactorId.Of(SeriesKind.Volatility, given);
        if (!sources.Market.Has(SeriesKind.Volatility, name.Name))
        {
            var remedy = sources.Market.RemedyForMissing(SeriesKind.Volatility, name.Subject);
            throw new InputException(place, $"the market has no volatility \"{name.Subject}\". {remedy}");
        }

        // One without a price or a volatility would take the level of another underlying's series.
        return instruments.ConvertAll(instrument =>
            instrument is OptionContract { VolatilitySeries: null } option && (option.Price ?? option.Volatility) is not null
                ? option with { VolatilitySeries = name.Name }
                : instrument);
    }

    /// <summary>
    /// The option with its price from a chain unless it has a price or a volatility, and with its underlying's surface unless it has a volatility.
    /// </summary>
    public OptionContract Complete(OptionContract option)
    {
        if (option.Volatility is not null || option.VolatilitySeries is not null)
            return option;
        var priced = option.Price is null ? Requoted(option) ?? option : option;
        string[] names = [option.Underlying.Id, .. OptionSymbol.Parse(option.Id)?.Underlyings ?? []];
        var own = Array.Find(names, name => market.Has(SeriesKind.Volatility, name));
        return priced with { VolatilitySeries = own is null ? null : FactorId.Of(SeriesKind.Volatility, own).Name };
    }

    /// <summary>The option at the latest chain's price. Null if no chain has it.</summary>
    /// <param name="keepsYield">Whether a yield that it has counts before the chain's.</param>
    public OptionContract? Requoted(OptionContract option, bool keepsYield = true)
    {
        if (OptionSymbol.Parse(option.Id) is not { } symbol || chains.Find(one => one.Prices.ContainsKey(symbol.Id)) is not { } chain)
            return null;
        var quoted = option with { Price = chain.Prices[symbol.Id].Price, PriceDate = chain.Date };
        if ((keepsYield && option.Yield != 0) || option.Underlying is not PricedAsset)
            return quoted;
        var key = (chain.Path, symbol.Root, symbol.Expiry, option.Rate);
        if (!yields.TryGetValue(key, out var yield))
            yields[key] = yield = ImpliedYield(option, symbol, chain);
        return quoted with { Yield = 100 * yield ?? option.Yield };
    }

    // The yield at which the call and the put nearest the forward have one volatility. For European options, that is put-call parity.
    private double? ImpliedYield(OptionContract option, OptionSymbol symbol, OptionChain chain)
    {
        var date = chain.Date ?? asOf ?? market.LastDate;
        var quotes = new Quotes(market, date);
        var years = (symbol.Expiry.DayNumber - date?.DayNumber) / 365.0 ?? 0;
        var pairs = chain.Prices.Values.Where(quote => quote.Symbol.Root == symbol.Root && quote.Symbol.Expiry == symbol.Expiry)
            .GroupBy(quote => quote.Symbol.Strike)
            .Where(strike => strike.Count() == 2)
            .Select(strike => strike.OrderBy(quote => quote.Symbol.Right == OptionRight.Put).ToArray());
        if (pairs.MinBy(pair => Math.Abs(pair[0].Price - pair[1].Price)) is not [var call, var put] || years <= 0)
            return null;
        if (prices.Find(option.Asset!.SeriesName) is not { } match || quotes.Close(match.Found.Series) is not ({ } spot and > 0))
            return null;

        var rate = option.Rate / 100 ?? quotes.Interest(option.Currency, years) ?? 0;
        double Skew(double yield)
        {
            // A price that is too low for any volatility counts as none.
            double Implied(OptionRight right, double price) =>
                ImpliedVolatility.Of(price, new BlackScholes(right, spot, call.Symbol.Strike, years, 0, rate, yield), option.Value) ?? 0;
            return Implied(OptionRight.Call, call.Price) - Implied(OptionRight.Put, put.Price);
        }

        return Skew(-MostYield) < 0 && Skew(MostYield) > 0 && Brent.TryFindRoot(Skew, -MostYield, MostYield, 1e-9, 100, out var root) ? root : null;
    }
}
