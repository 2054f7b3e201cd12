using System.Text.RegularExpressions;
using RiskGrid.Analytics.Books;

namespace RiskGrid.Analytics;

/// <summary>What a portfolio would lose if one issuer defaulted: its bonds fall to their recovery, and its stock to nothing.</summary>
/// <param name="Issuer">The tag <c>issuer</c>, else the issuer's six characters of a CUSIP or of an American ISIN, else the bond's id.</param>
/// <param name="Face">Of the bonds, in base currency.</param>
/// <param name="Value">Of the bonds and the stock.</param>
/// <param name="Loss">Positive for a loss.</param>
public sealed partial record IssuerDefault(string Portfolio, string Issuer, int Positions, double Face, double Value, double Loss)
{
    private const int Most = 10;

    /// <summary>The largest losses among issuers of bonds that have credit risk.</summary>
    internal static IEnumerable<IssuerDefault> Largest(string portfolio, Holdings holdings, BookCatalog book, double recovery)
    {
        if (!Array.Exists(holdings.Positions, position => position.Unit.HasCreditRisk))
            return [];
        return holdings.Positions
            .Where(position => position.Quantity != 0)
            .Select(position => (Terms: book.Instrument(position.Unit.Id), position.Unit, position.Quantity))
            .Where(held => held.Terms is Bond || (held.Terms is Equity && held.Terms.Tag("issuer") is not null))
            .GroupBy(held => IssuerOf(held.Terms), StringComparer.OrdinalIgnoreCase)
            .Where(issuer => issuer.Any(held => held.Unit.HasCreditRisk))
            .Select(issuer =>
            {
                var face = issuer.Sum(held => held.Quantity * (held.Unit.Bond is { } bond ? 100 * held.Unit.Value / bond.DirtyPrice : 0));
                var value = issuer.Sum(held => held.Quantity * held.Unit.Value);
                return new IssuerDefault(portfolio, issuer.Key, issuer.Count(), face, value, value - (recovery * face));
            })
            .Where(issuer => issuer.Loss > 0)
            .OrderByDescending(issuer => issuer.Loss)
            .Take(Most);
    }

    internal static string IssuerOf(Instrument instrument) =>
        instrument.Tag("issuer") ?? (Cusip().Match(instrument.Id) is { Success: true } cusip ? cusip.Groups["issuer"].Value : instrument.Id);

    [GeneratedRegex("^((US|CA)(?<issuer>[0-9A-Z]{6})[0-9A-Z]{2}[0-9]{2}|(?<issuer>[0-9]{3}[0-9A-Z]{3})[0-9A-Z]{2}[0-9])$")]
    private static partial Regex Cusip();
}
