using RiskGrid.Analytics.Problems;

namespace RiskGrid.Formats.Books;

/// <summary>Says which of a book's holdings are in no figure.</summary>
internal static class LeftOutNotes
{
    /// <summary>A sentence for each reason.</summary>
    public static IEnumerable<string> Of(Book book) => book.Portfolios
        .SelectMany(portfolio => portfolio.LeftOut ?? [])
        .GroupBy(holding => holding.Reason, holding => holding.Name)
        .Select(alike => $"Left out, as {alike.Key}: {Spelling.List([.. alike.Distinct()], 5)}. That risk is in no figure.");
}
