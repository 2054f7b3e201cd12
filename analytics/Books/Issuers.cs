using System.Text.RegularExpressions;

namespace RiskGrid.Analytics.Books;

/// <summary>Finds who issued a book's bonds and stocks. The tag <c>issuer</c> on one instrument serves the others that surely share it.</summary>
internal sealed partial class Issuers(BookCatalog book)
{
    private const string Tag = "issuer";

    private readonly ILookup<string?, string> byCusip = Tagged(book).Where(instrument => instrument is Bond && CusipIssuer(instrument) is not null)
        .ToLookup(CusipIssuer, bond => bond.Tag(Tag)!);

    // An index has no issuer, so the tag of a contract on one names who wrote the contract.
    private readonly ILookup<string, string> byStock = Tagged(book).Where(instrument => instrument.Asset is Equity or QuotedPrice)
        .Where(instrument => instrument is not Derivative || !IsIndex(instrument.Asset!, book))
        .OrderBy(instrument => instrument is Derivative)
        .ToLookup(instrument => Series.Key(instrument.Asset!.SeriesName), instrument => instrument.Tag(Tag)!);

    public static bool NamesGovernment(string text) => Government().IsMatch(text);

    public static bool IsGovernments(Instrument bond) => bond.Tags.Values.Any(NamesGovernment);

    /// <summary>Whether it is a bond, or a future on one, whose issuer is named and is no government.</summary>
    public static bool IsCorporate(Instrument instrument) =>
        ((instrument as Future)?.Underlying ?? instrument) is Bond bond && bond.Tag(Tag) is not null
        && !IsGovernments(bond) && !bond.Tags.Values.Any(Sovereign().IsMatch);

    /// <summary>Its tag, else that of a bond with the same issuer in its CUSIP, else that part of the CUSIP, else its id.</summary>
    public string Of(Bond bond) => bond.Tag(Tag) ?? byCusip[CusipIssuer(bond)].FirstOrDefault() ?? CusipIssuer(bond) ?? bond.Id;

    /// <summary>The issuer whose default would change its value, if one is known.</summary>
    public string? Behind(Instrument instrument) => instrument switch
    {
        Bond bond => Of(bond),
        Derivative contract => Behind(contract.Underlying),
        Equity or QuotedPrice => instrument.Tag(Tag) ?? byStock[Series.Key(instrument.Asset!.SeriesName)].FirstOrDefault(),
        _ => null,
    };

    private static IEnumerable<Instrument> Tagged(BookCatalog book) => book.Book.Instruments.Where(instrument => instrument.Tag(Tag) is not null);

    private static string? CusipIssuer(Instrument bond) => Cusip().Match(bond.Id) is { Success: true } cusip ? cusip.Groups["issuer"].Value : null;

    private static bool IsIndex(PricedAsset asset, BookCatalog book) => asset.SeriesName.StartsWith('^') || book.PricesIndex(asset);

    [GeneratedRegex("^((US|CA)(?<issuer>[0-9A-Z]{6})[0-9A-Z]{2}[0-9]{2}|(?<issuer>[0-9]{3}[0-9A-Z]{3})[0-9A-Z]{2}[0-9])$")]
    private static partial Regex Cusip();

    [GeneratedRegex(@"(^|\n|\bU\.?S\.?A? |states )treasur(y|ies)\b|\b(government(?![ -]related)|govt|gilts?|bunds?|bundesrepublik)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Government();

    [GeneratedRegex(@"\b(sovereign|(republic|kingdom) of)\b|^(united states( of america)?|united kingdom|UST)$", RegexOptions.IgnoreCase)]
    private static partial Regex Sovereign();
}
