using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Books;

/// <summary>Finds futures of different expiries that offset each other fully, because they move with one series.</summary>
internal static class CalendarSpreads
{
    /// <summary>For those within one tree of portfolios.</summary>
    public static string[] Caveats(IReadOnlyList<Portfolio> portfolios, BookCatalog book)
    {
        if (!book.Book.Instruments.Any(instrument => instrument is Future { Maturity: not null }))
            return [];
        string[] series = [.. portfolios.SelectMany(portfolio => Legs(portfolio, book))
            .Distinct()
            .GroupBy(leg => (leg.Root, Series.Key(leg.Series)))
            .Where(legs => legs.Any(bought => bought.IsLong && legs.Any(sold => !sold.IsLong && sold.Expiry != bought.Expiry)))
            .Select(legs => legs.First().Series)
            .Distinct()];
        var caveat = $"Long and short futures of different expiries move with one series, {Spelling.List(series, 3)}, so the risk of their spread is not "
            + "measured. To measure it, give each expiry its own prices as its underlying.";
        return series.Length > 0 ? [caveat] : [];
    }

    private static IEnumerable<Leg> Legs(Portfolio portfolio, BookCatalog book)
    {
        var (places, quantities, _) = book.PositionsOf(portfolio);
        for (var i = 0; i < places.Length; i++)
        {
            if (book.Book.Instruments[places[i]] is Future { Asset: { } asset } future && quantities[i] != 0)
                yield return new(book.Tree.Upwards(portfolio).Last().Id, asset.SeriesName, future.Maturity, quantities[i] > 0);
        }
    }

    private sealed record Leg(string Root, string Series, DateOnly? Expiry, bool IsLong);
}
