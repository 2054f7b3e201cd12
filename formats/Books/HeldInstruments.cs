using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Statements;

namespace RiskGrid.Formats.Books;

/// <summary>What a listing becomes in the book.</summary>
/// <param name="Instrument">Null for one that is left out, or that can't be valued.</param>
/// <param name="Reason">Why it is left out, or what stands in for it.</param>
internal sealed record Treatment(RowUse Use, Instrument? Instrument = null, string? Reason = null);

/// <summary>Makes an instrument for each listing that can be modelled: from instruments.csv, or else from what the statement says.</summary>
internal sealed class HeldInstruments(PriceFinder prices, Proxies proxies, StatedValues values, Quotes quotes, Currency baseCurrency, BookReading reading)
{
    private readonly OrderedDictionary<string, Instrument> instruments = [];

    /// <summary>The currency of what names none.</summary>
    public required Currency Usual { get; init; }

    /// <summary>The day of the statement's prices.</summary>
    public required DateOnly? PriceDate { get; init; }

    public DateOnly? Settlement { get; init; }

    /// <summary>The day that the book will be valued on, as far as that is known.</summary>
    public DateOnly? ValuedOn { get; init; }

    public required MarketFolder Market { get; init; }

    public required StatedOptions Options { get; init; }

    /// <summary>Keeps cash from taking the id of something else.</summary>
    public required Func<string, bool> IsTaken { get; init; }

    public Shortages Shortages { get; } = new();

    /// <summary>Those that are taken to be in the base currency, for want of a rate for their own.</summary>
    public List<Listing> WithoutCurrencyRisk { get; } = [];

    /// <summary>The instruments of the held listings, by the key of their id.</summary>
    public IReadOnlyDictionary<string, Instrument> Made => instruments;

    public Treatment Treat(Listing listing)
    {
        var treatment = listing switch
        {
            { Listed: { } listed } => Listed(listing, listed),
            { Sample.IsEmpty: true } and not { IsAssumed: true, Prices: not null } => new(RowUse.Empty),
            { Kind: SecurityKind.Bond } when StatedBonds.Of(listing.Sample, (listing.Currency ?? Usual).Major) is { } bond => Stated(listing, bond),
            { Kind: SecurityKind.Option } when StatedOptions.SymbolOf(listing.Sample.Security) is { } symbol => Options.Treat(listing, symbol),
            { Kind: >= SecurityKind.Bond } => new(RowUse.LeftOut, null, SecurityKinds.Reason(listing.Kind)),
            { Kind: SecurityKind.Cash or SecurityKind.MoneyFund } => Cash(listing),
            _ => Priced(listing),
        };
        if (treatment.Instrument is not { } made)
            return treatment;
        instruments.TryAdd(Series.Key(made.Id), made);
        return treatment with { Instrument = instruments[Series.Key(made.Id)] };
    }

    private Treatment Listed(Listing listing, Instrument listed)
    {
        if (listed is not PricedAsset asset)
            return new(listed is Cash ? RowUse.Cash : RowUse.Held, proxies.Complete(listed));
        asset = (PricedAsset)proxies.Complete(asset with { Proxy = asset.Proxy ?? listing.Sample.Security.Proxy });
        if (prices.Exact(asset.SeriesName) is { } match)
        {
            var file = match.Found.Series.Source?.Source;
            if (match.Found.Unit is { } unit && unit != asset.Currency)
                reading.Notes.Add($"{asset.At("currency")}: \"{asset.Id}\" is in {asset.Currency}, but {file} gives its prices in {unit}.");
            return new(RowUse.Held, asset);
        }

        // A series that instruments.csv names, and that is missing, is a fault of that cell.
        return asset is { Series: not null, Proxy: null } ? new(RowUse.Held, asset) : Proxied(listing, asset);
    }

    private Treatment Stated(Listing listing, Bond bond)
    {
        var reason = bond switch
        {
            _ when !Market.Has(SeriesKind.Rate, bond.Currency.Code) => $"a bond without a {bond.Currency} curve",
            _ when quotes.Rate(bond.Currency, baseCurrency) is null => "a bond in a currency without an exchange rate",
            _ when bond.Maturity <= (Settlement ?? PriceDate) || bond.Maturity <= ValuedOn => "a bond that has matured",
            _ => null,
        };
        if (reason is not null)
            return new(RowUse.LeftOut, null, reason);

        // An issuer's bonds may all go by its ticker or its name.
        var key = Series.Key(bond.Id);
        var isOther = instruments.TryGetValue(key, out var known) && !(known is Bond same && same.Coupon == bond.Coupon && same.Maturity == bond.Maturity);
        if (isOther || IsTaken(bond.Id))
            listing.Id = string.Create(CultureInfo.InvariantCulture, $"{bond.Id} {bond.Coupon} {bond.Maturity:O}");
        return new(RowUse.Held, bond with { Id = listing.Id, PriceDate = PriceDate, Settlement = Settlement });
    }

    private Treatment Cash(Listing listing)
    {
        var currency = listing.Currency ?? values.CurrencyOf(listing.Sample);
        if (quotes.Rate(currency, baseCurrency) is null)
        {
            if (proxies.CoverAll && values.Value(listing.Sample) is not null)
                return new(RowUse.LeftOut, null, "cash in a currency without an exchange rate");
            Shortages.Unlinked.Add((currency, listing.Sample));
            return new(RowUse.Cash);
        }

        var id = listing.Kind == SecurityKind.MoneyFund && !SecurityKinds.IsNamedAsCash(listing.Id) ? listing.Id : currency.Code;
        var cash = new Cash { Id = IsTaken(id) ? $"{id} cash" : id, Currency = currency, Source = listing.Sample.At("instrument") };
        return new(RowUse.Cash, cash, listing.Kind == SecurityKind.MoneyFund ? "a money-market fund" : null);
    }

    private Treatment Priced(Listing listing)
    {
        var row = listing.Sample;
        var currency = listing.Currency ?? Usual;
        if (quotes.Rate(currency, baseCurrency) is null)
        {
            var fitsOwnPrices = listing.Prices is { } own && StatedPrice(row, currency) / quotes.Close(own.Found.Series) is null or (> 0.75 and < 1.33);
            if (fitsOwnPrices || proxies.For(listing.Id, row.Security.Proxy) is null || values.Worth(row) is null)
            {
                Shortages.Unlinked.Add((currency, row));
                return listing.Prices is null && !proxies.CoverAll ? Proxied(listing, Asset(listing, currency)) : new(RowUse.Held);
            }

            // Any series of its name is another company's.
            listing.Id = listing.Prices is null ? listing.Id : $"{listing.Id} ({currency})";
            listing.Prices = null;
            WithoutCurrencyRisk.Add(listing);
            currency = baseCurrency;
        }

        var asset = (PricedAsset)proxies.Complete(Asset(listing, IsInMinorUnits(listing, currency) ? currency.Minor!.Value : currency));
        if (listing.Prices is null)
            return Proxied(listing, asset);
        if (listing.Prices.IsSpeltOtherwise)
            reading.Respelt.Add((row.Security.Id, listing.Prices.Id));
        return new(RowUse.Held, asset.Proxy is null ? asset : asset with { StatedPrice = StatedPrice(row, asset.Currency), PriceDate = PriceDate });
    }

    private static PricedAsset Asset(Listing listing, Currency currency)
    {
        PricedAsset asset = listing.Kind switch
        {
            SecurityKind.Commodity => new Commodity { Id = listing.Id, Currency = currency },
            SecurityKind.Crypto => new Crypto { Id = listing.Id, Currency = currency },
            _ => new Equity { Id = listing.Id, Currency = currency },
        };
        return asset with
        {
            Series = listing.Prices is { IsSpeltOtherwise: true } other ? other.Id : null,
            Proxy = listing.Sample.Security.Proxy,
            Tags = listing.Sample.Security.Tags,
            Source = listing.Sample.At("instrument"),
        };
    }

    // London, Johannesburg and Tel Aviv quote in hundredths, and statements give their stocks in the main unit.
    private bool IsInMinorUnits(Listing listing, Currency currency)
    {
        if (listing.Prices?.Found is not { Unit: null, Series: var series } || listing.Sample.Quantity is null or 0)
            return false;
        if (currency.Minor is not { Code: not "USc" } minor)
            return false;
        var ours = listing.Sample.Quantity * quotes.Close(series) * quotes.Rate(minor, baseCurrency);
        if (ours / values.Value(listing.Sample) is not (> 0.6 and < 1.4))
            return false;
        reading.Notes.Add($"The prices of {series.Id} are {1 / minor.MajorUnits:N0} times what {listing.Sample.At()} makes them, so they are read in {minor}.");
        return true;
    }

    private Treatment Proxied(Listing listing, PricedAsset asset)
    {
        if (asset.Proxy is null)
        {
            Shortages.Unpriced.Add(listing);
            return new(RowUse.Held);
        }

        // A position that is given by value needs no price, so its units are of the currency.
        var price = asset.StatedPrice ?? StatedPrice(listing.Sample, asset.Currency) ?? (listing.Sample.Quantity is null or 0 ? 1 : null);
        if (price is null)
            Shortages.Unsized.Add(listing);
        var priced = asset with { StatedPrice = price, PriceDate = asset.StatedPrice is null ? PriceDate : null };
        return new(RowUse.Proxied, price is null ? null : priced, $"{asset.Proxy} stands in");
    }

    private double? StatedPrice(StatementRow row, Currency currency)
    {
        var price = row.Quantity is null or 0 ? null : values.Estimate(row) / row.Quantity / values.Rate(row, currency);
        return price > 0 ? price : (price == 0 ? 1 / Limits.Amount : null);
    }
}
