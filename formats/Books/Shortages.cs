using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Statements;

namespace RiskGrid.Formats.Books;

/// <summary>Gathers the holdings that the market can't value, so that one error lists all of each kind.</summary>
internal sealed class Shortages
{
    private const int MostNamed = 5000;

    /// <summary>They have no prices and no proxy.</summary>
    public List<Listing> Unpriced { get; } = [];

    /// <summary>They have a proxy, but nothing says what they are worth.</summary>
    public List<Listing> Unsized { get; } = [];

    /// <summary>No rate links their currency to the base currency.</summary>
    public List<(Currency Currency, StatementRow Row)> Unlinked { get; } = [];

    /// <summary>A name, with the series that it is surely a slip for.</summary>
    public static string WithSuggestion(string id, List<string> series) =>
        Spelling.SameTicker(id, series) is { } meant ? $"{id} (did you mean \"{meant}\"?)" : id;

    /// <param name="unheld">The instruments that are listed and not held, which a mistyped name may be meant for.</param>
    public void Report(PriceFinder prices, MarketFolder market, List<string> unheld, Currency baseCurrency, ProblemList problems)
    {
        List<Listing> unpriced = [];
        foreach (var listing in Unpriced)
        {
            if (listing.Listed is null && Unpriced.Count <= 100 && Spelling.Closest(listing.Id, unheld) is { } meant)
                problems.Add(listing.Sample.At(), $"no instrument \"{listing.Id}\". Did you mean \"{meant}\"?");
            else
                unpriced.Add(listing);
        }

        if (unpriced.Count > 0)
            problems.Add(unpriced[0].Sample.At(), NoPrices([.. unpriced.Select(listing => listing.Id)], prices, market));
        if (Unsized.Count > 0)
        {
            problems.Add(
                Unsized[0].Sample.At(),
                $"a proxy gives only returns, and nothing says what these are worth: {Spelling.List([.. Unsized.Select(listing => listing.Id)], MostNamed)}. "
                + "Add a column of prices or of market values, or give a value in place of each quantity.");
        }

        if (Unlinked.Count > 0)
        {
            string[] currencies = [.. Unlinked.Select(holding => holding.Currency.Major.Code).Distinct()];
            problems.Add(
                Unlinked[0].Row.At("currency"),
                $"no exchange rate links {string.Join(", ", currencies)} to {baseCurrency}. "
                + $"Add a column such as {baseCurrency}{currencies[0]} to a file in the market's fx folder.");
        }
    }

    private static string NoPrices(string[] ids, PriceFinder prices, MarketFolder market)
    {
        List<string> series = [.. prices.Names];
        var names = Spelling.List([.. ids.Select((id, i) => i < MostNamed ? WithSuggestion(id, series) : id)], MostNamed);
        var namedOtherwise = prices.InFilesNamedLike(ids).Select(found => $"{found.Series.Source?.Source} holds a series named \"{found.Series.Id}\".");
        return $"the market has no prices for {Spelling.Count(ids.Length, "holding")}: {names}. Add them, give the series' name in instruments.csv, "
            + "or name a series to stand in with --proxy or as proxy in book.json."
            + string.Concat(market.Skipped.Concat(namedOtherwise).Take(5).Select(sentence => $" {sentence}"));
    }
}
