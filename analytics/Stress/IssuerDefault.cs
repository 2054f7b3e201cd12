using System.Text.RegularExpressions;
using RiskGrid.Analytics.Books;

namespace RiskGrid.Analytics;

/// <summary>
/// What a portfolio would lose if one issuer defaulted: its bonds fall to their recovery and its stock to nothing, and futures and options follow.
/// </summary>
/// <param name="Issuer">The tag <c>issuer</c>, else the issuer's six characters of a CUSIP or of an American ISIN, else the bond's id.</param>
/// <param name="Face">Of the bonds, in base currency.</param>
/// <param name="Value">Of the bonds, the stock and the options.</param>
/// <param name="Loss">Positive for a loss.</param>
public sealed partial record IssuerDefault(string Portfolio, string Issuer, int Positions, double Face, double Value, double Loss)
{
    private const int Most = 10;

    /// <summary>The largest losses among issuers of bonds that have credit risk.</summary>
    internal static IEnumerable<IssuerDefault> Largest(string portfolio, Holdings holdings, BookCatalog book, double recovery)
    {
        if (!Array.Exists(holdings.Positions, position => position.Unit.HasCreditRisk))
            return [];
        var byStock = IssuersOfStocks(book);
        return holdings.Positions
            .Where(position => position.Quantity != 0 && position.Unit.Faults is null)
            .Select(position => (Issuer: ExposedTo(book.Instrument(position.Unit.Id), byStock), position.Unit, position.Quantity))
            .Where(held => held.Issuer is not null)
            .GroupBy(held => held.Issuer!, StringComparer.OrdinalIgnoreCase)
            .Where(issuer => issuer.Any(held => held.Unit.HasCreditRisk))
            .Select(issuer =>
            {
                var face = issuer.Sum(held => held.Quantity * held.Unit.OnDefault.Face);
                var value = issuer.Sum(held => held.Quantity * held.Unit.Value);
                var withoutRecovery = issuer.Sum(held => held.Quantity * held.Unit.OnDefault.Loss);
                return new IssuerDefault(portfolio, issuer.Key, issuer.Count(), face, value, withoutRecovery - (recovery * face));
            })
            .Where(issuer => issuer.Loss > 0)
            .OrderByDescending(issuer => issuer.Loss)
            .Take(Most);
    }

    internal static string IssuerOf(Instrument instrument) =>
        instrument.Tag("issuer") ?? (Cusip().Match(instrument.Id) is { Success: true } cusip ? cusip.Groups["issuer"].Value : instrument.Id);

    // The issuer whose default would change its value.
    private static string? ExposedTo(Instrument instrument, ILookup<string, string> byStock) => instrument switch
    {
        Bond => IssuerOf(instrument),
        Derivative contract => ExposedTo(contract.Underlying, byStock),
        Equity or QuotedPrice => instrument.Tag("issuer") ?? byStock[Series.Key(instrument.Asset!.SeriesName)].FirstOrDefault(),
        _ => null,
    };

    // A tag on a stock, or on any contract on it, serves them all. An index has no issuer, so a contract on one names who wrote it.
    private static ILookup<string, string> IssuersOfStocks(BookCatalog book) => book.Book.Instruments
        .Where(instrument => instrument.Asset is Equity or QuotedPrice && instrument.Tag("issuer") is not null)
        .Where(instrument => instrument is not Derivative || !IsIndex(instrument.Asset!, book))
        .OrderBy(instrument => instrument is Derivative)
        .ToLookup(instrument => Series.Key(instrument.Asset!.SeriesName), instrument => instrument.Tag("issuer")!);

    private static bool IsIndex(PricedAsset asset, BookCatalog book) =>
        asset.SeriesName.StartsWith('^') || (book.Market.Find(asset.SeriesName) is { } price && book.IsIndex(price));

    [GeneratedRegex("^((US|CA)(?<issuer>[0-9A-Z]{6})[0-9A-Z]{2}[0-9]{2}|(?<issuer>[0-9]{3}[0-9A-Z]{3})[0-9A-Z]{2}[0-9])$")]
    private static partial Regex Cusip();
}
