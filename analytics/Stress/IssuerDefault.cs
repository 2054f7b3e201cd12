using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;

namespace RiskGrid.Analytics;

/// <summary>
/// What a portfolio would lose if one issuer defaulted: its bonds fall to their recovery and its stock to nothing, and futures and options follow.
/// </summary>
/// <param name="Issuer">The tag <c>issuer</c>, else the issuer's six characters of a CUSIP or of an American ISIN, else the bond's id.</param>
/// <param name="Face">Of the bonds, in base currency.</param>
/// <param name="Value">Of the bonds, the stock and the options.</param>
/// <param name="Loss">Positive for a loss.</param>
public sealed record IssuerDefault(string Portfolio, string Issuer, int Positions, double Face, double Value, double Loss)
{
    private const int Most = 10;

    /// <summary>Whether holding it puts its issuer on the list. A company can default however close to the curve its bonds trade.</summary>
    internal static bool MayDefault(MappedInstrument unit, BookCatalog book) => unit.HasCreditRisk || Issuers.IsCorporate(book.Book.Instruments[unit.Place]);

    /// <summary>The largest losses.</summary>
    internal static IEnumerable<IssuerDefault> Largest(string portfolio, Holdings holdings, BookCatalog book, double recovery) =>
        holdings.Positions
            .Where(position => position.Quantity != 0 && position.Unit.Faults is null)
            .Select(position => (Issuer: book.Issuers.Behind(book.Instrument(position.Unit.Id)), position.Unit, position.Quantity))
            .Where(held => held.Issuer is not null)
            .GroupBy(held => held.Issuer!, StringComparer.OrdinalIgnoreCase)
            .Where(issuer => issuer.Any(held => MayDefault(held.Unit, book)))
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
