using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Statements;

namespace RiskGrid.Formats.Books;

/// <summary>What some rows of a statement turn out to hold.</summary>
/// <param name="sample">One of its rows, and not an empty one if there is another.</param>
internal sealed class Listing(StatementRow sample)
{
    public StatementRow Sample => sample;

    /// <summary>The id of its instrument.</summary>
    public string Id { get; set; } = sample.Security.Id;

    public SecurityKind Kind { get; set; }

    /// <summary>Its terms, if instruments.csv has them.</summary>
    public Instrument? Listed { get; set; }

    public PriceMatch? Prices { get; set; }

    /// <summary>Null where neither the statement nor a price file says.</summary>
    public Currency? Currency { get; set; } = sample.Security.Currency;

    /// <summary>Whether it is a stock or the like, for which instruments.csv has no row.</summary>
    public bool IsAssumed => Listed is null && Kind < SecurityKind.Cash;
}

/// <summary>Matches a statement's securities to the listed instruments and the market's prices.</summary>
/// <param name="usual">The currency of what names none.</param>
internal sealed class Listings(IReadOnlyList<Instrument> instruments, PriceFinder prices, Quotes quotes, Currency usual, BookReading reading)
{
    private readonly ILookup<string, Instrument> listed = instruments.ToLookup(instrument => Series.Key(instrument.Id));
    private readonly ILookup<string, Instrument> listedLoosely = instruments.ToLookup(instrument => NameForms.Loose(instrument.Id));

    public Dictionary<Security, Listing> Of(Statement statement)
    {
        var samples = new OrderedDictionary<Security, StatementRow>();
        foreach (var row in statement.Rows)
        {
            if (!samples.TryGetValue(row.Security, out var known) || (known.IsEmpty && !row.IsEmpty))
                samples[row.Security] = row;
        }

        var all = samples.Values.Select(Identify).ToList();
        foreach (var namesakes in all.Where(listing => listing.IsAssumed).GroupBy(listing => Series.Key(listing.Id)))
            TellApart([.. namesakes]);
        foreach (var listing in all.Where(listing => listing.IsAssumed))
            TakeUnitOfPrices(listing);
        return all.ToDictionary(listing => listing.Sample.Security);
    }

    private Listing Identify(StatementRow row)
    {
        // An option may go by its underlying's ticker, and brokers each spell its symbol their own way.
        var symbol = row.Security.StatedKind > SecurityKind.Option ? null : StatedOptions.SymbolOf(row.Security);
        var names = row.Security.Identifiers;
        if (symbol is not null)
            names = [.. names.Where(name => !symbol.Underlyings.Contains(name) && name != symbol.Root), symbol.Id];
        var listing = new Listing(row) { Listed = names.SelectMany(name => listed[Series.Key(name)]).FirstOrDefault() };
        var exact = names.FirstOrDefault(name => prices.Exact(name) is not null);
        if (listing.Listed is null && exact is null && listedLoosely[NameForms.Loose(names[0])].ToList() is [var like])
        {
            listing.Listed = like;
            reading.Respelt.Add((names[0], like.Id));
        }

        if (listing.Listed is not null)
        {
            listing.Id = names.FirstOrDefault(name => listed.Contains(Series.Key(name))) ?? listing.Listed.Id;
            return listing;
        }

        var byName = exact is null ? names.Select(prices.Find).OfType<PriceMatch>().Take(1) : [prices.Exact(exact)!];
        listing.Prices = byName.Concat(names.SelectMany(name => prices.OnExchanges(name, listing.Currency ?? usual))).MinBy(match => Misfit(row, match));
        listing.Kind = symbol is not null && exact is null ? SecurityKind.Option : SecurityKinds.Of(row, listing.Prices is not null);
        if (exact is not null && listing.Prices is { IsSpeltOtherwise: false })
            listing.Id = exact;
        if (listing.Kind is SecurityKind.Cash or SecurityKind.MoneyFund)
            listing.Currency = (listing.Kind == SecurityKind.Cash ? SecurityKinds.CashCurrency(row.Security) : null) ?? listing.Currency?.Major;
        return listing;
    }

    // How far a series is from the row's own price, as a logarithm. A bare ticker is rather a local stock's than a foreign one's.
    private double Misfit(StatementRow row, PriceMatch match)
    {
        var currency = row.Security.Currency ?? usual;
        var doubt = currency.Major != usual && !match.IsSpeltOtherwise && match.Found.Unit?.Major != currency.Major ? 0.3 : 0;
        if (quotes.Close(match.Found.Series) is not ({ } close and > 0) || (row.Stated.Price ?? row.UnitValue) is not ({ } price and > 0))
            return row.Stated == StatedFigures.None && match.IsSpeltOtherwise ? 1 : doubt;
        var rate = row.Stated.RateToBase ?? quotes.Rate(currency, usual) ?? 1;
        var minor = currency.Minor?.MajorUnits ?? 1;
        return doubt + new[] { price, price / rate, price / minor, price / rate / minor }.Min(local => Math.Abs(Math.Log(close / local)));
    }

    // MRK is one company in New York and another in Frankfurt. Only the rows that fit a series best get it, and the others get ids of their own.
    private void TellApart(List<Listing> namesakes)
    {
        var ordered = namesakes.OrderBy(listing => listing.Prices is null ? double.MaxValue : Misfit(listing.Sample, listing.Prices)).ToList();
        List<Listing> companies = [];
        foreach (var listing in namesakes.Count > 1 ? ordered : [])
        {
            if (companies.Find(company => IsSame(company.Sample, listing.Sample)) is { } same)
            {
                listing.Id = same.Id;
                listing.Prices = same.Prices;
                listing.Currency = same.Currency;
                continue;
            }

            if (companies.Exists(company => company.Prices?.Found == listing.Prices?.Found))
            {
                var candidates = prices.OnExchanges(listing.Id, listing.Currency);
                listing.Prices = candidates.FirstOrDefault(match => !companies.Exists(other => other.Prices?.Id == match.Id));
            }

            if (companies.Count > 0)
                listing.Id = listing.Prices?.Id ?? OwnId(listing, companies);
            companies.Add(listing);
        }
    }

    private static bool IsSame(StatementRow one, StatementRow other)
    {
        var first = one.Security;
        var second = other.Security;
        if (first.Currency is { } a && second.Currency is { } b && a.Major != b.Major)
            return false;
        var ratio = (one.Stated.Price ?? one.UnitValue) / (other.Stated.Price ?? other.UnitValue);
        return first.Venue == second.Venue || first.Name == second.Name || ratio is null or (> 0.97 and < 1.03);
    }

    private static string OwnId(Listing listing, List<Listing> companies)
    {
        var security = listing.Sample.Security;
        string?[] marks =
            [companies[0].Currency == security.Currency ? null : security.Currency?.Code, security.Name, security.Venue, $"line {listing.Sample.Line}"];
        return marks.Where(mark => !string.IsNullOrEmpty(mark)).Select(mark => $"{listing.Id} ({mark})")
            .First(id => !companies.Exists(other => other.Id == id));
    }

    // The prices are what is valued, so the unit that their file states counts.
    private void TakeUnitOfPrices(Listing listing)
    {
        if (listing.Prices?.Found is not { Unit: { } unit } found)
            return;
        var expected = listing.Currency ?? usual;
        if (expected != unit && (listing.Currency is not null || unit != unit.Major))
            reading.Notes.Add($"{found.Series.Source?.Source} gives the prices of {listing.Id} in {unit}, so they are read in that, not in {expected}.");
        listing.Currency = unit;
    }
}
