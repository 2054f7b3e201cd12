using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Changes;

/// <summary>Looks for slips in trades that are being booked.</summary>
internal static class TradeDoubts
{
    // Today's trades are booked on the last close, which is this old after a long weekend.
    private const int MostDaysAhead = 4;

    /// <param name="asOf">That of the book after the change.</param>
    public static IEnumerable<string> Of(List<BookedTrade> trades, BookCatalog before, Book after, DateOnly asOf)
    {
        if (trades.Count == 0)
            yield break;
        var early = trades.FindAll(trade => trade.Date > asOf.AddDays(MostDaysAhead));
        if (early.Count > 0)
        {
            yield return $"{Some(early)} is dated {early[0].Date:O}, but counts in every run from now on, and those are as of {asOf:O}. "
                + "Correct the date, or add the closes up to it.";
        }

        // One that matures on the way to the new date is settled with the rest.
        var terms = after.Instruments.Where(instrument => instrument.Expiry <= before.AsOf && instrument.Expiry <= asOf).ToLookup(instrument => instrument.Id);
        bool IsStillHeld(BookedTrade trade) =>
            after.Portfolios.First(portfolio => portfolio.Id == trade.Portfolio).Positions.Any(position => position.Instrument == trade.Instrument);
        var matured = trades.FindAll(trade => !trade.IsSettlement && terms.Contains(trade.Instrument) && IsStillHeld(trade));
        if (matured.Count > 0)
        {
            yield return $"{Some(matured)} is in something that matured on {terms[matured[0].Instrument].First().Expiry:O}, so no run can measure it. "
                + "Correct the instrument, or book the cash.";
        }
    }

    private static string Some(List<BookedTrade> trades) =>
        $"{trades[0].Portfolio}'s trade in {trades[0].Instrument}{(trades.Count > 1 ? $", like {Spelling.Count(trades.Count - 1, "other")}," : "")}";
}
