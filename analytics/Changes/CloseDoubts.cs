using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Changes;

/// <summary>
/// Looks for slips in values that are about to enter a book. Later days can't yet show whether a jump was real, so the bar is lower than for history.
/// </summary>
internal static class CloseDoubts
{
    private const int Most = 20;

    /// <param name="before">The book without the values.</param>
    public static List<string> Of(BookCatalog before, BookCatalog after, List<Series> newValues)
    {
        var all = after.Book.Market.ToDictionary(series => (series.Kind, series.Id));
        var known = before.Book.Market.Select(series => (series.Kind, series.Id)).ToHashSet();
        var added = newValues.FindAll(values => values.Kind != SeriesKind.Fixing && known.Contains((values.Kind, values.Id)));
        var end = before.Calendar.Dates[^1];
        var days = added.SelectMany(values => values.Dates.ToArray()).Where(date => date > before.LastDate).Distinct().Order().ToList();
        List<string> doubts =
        [
            .. days.Zip(days.Prepend(before.LastDate), (day, previous) => OfDay(day, day > end ? previous : day, after)).OfType<string>(),
            .. added.SelectMany(values => OfSeries(values, all[(values.Kind, values.Id)], after)),
        ];
        return doubts.Count <= Most ? doubts : [.. doubts.Take(Most), $"{doubts.Count - Most:N0} more values are doubtful."];
    }

    private static string? OfDay(DateOnly day, DateOnly previous, BookCatalog book)
    {
        if (day.DayNumber - previous.DayNumber > TradingCalendar.LongestHoliday)
            return $"{day:O} is {day.DayNumber - previous.DayNumber:N0} days after the last close, {previous:O}. Check the date.";
        var isPassedOver = book.Days == CalendarDays.Weekdays && TradingCalendar.IsWeekend(day);
        var friday = day.AddDays(day.DayOfWeek == DayOfWeek.Saturday ? -1 : -2);
        if (isPassedOver && book.Calendar.Dates.BinarySearch(friday) < 0)
            return $"{day:O} is a {day.DayOfWeek}, which the book's calendar leaves out, and the Friday before has no closes. Check the date.";
        var (missing, of) = book.WithoutClose(day);
        var isTradingDay = book.Calendar.Dates.BinarySearch(day) >= 0 && missing.Count < of;
        return isTradingDay && missing.Count >= CoverageSurvey.MaterialMissingShare * of
            ? $"{day:O} has closes for only {of - missing.Count:N0} of {of:N0} held series. {Spelling.List([.. missing.Select(series => series.Id)], 5)} "
                + "would be taken as unchanged. Add their closes, or check the date."
            : null;
    }

    private static IEnumerable<string> OfSeries(Series added, Series whole, BookCatalog book)
    {
        if (whole.Kind == SeriesKind.Price && book.MovesOf(FactorId.Of(whole)) == Moves.Absolute)
            yield break;
        var largest = whole.Kind switch { SeriesKind.Price => 0.35, SeriesKind.Fx => 0.08, SeriesKind.Volatility => 0.9, _ => 0.75 };
        foreach (var date in added.Dates.ToArray())
        {
            // A value at the start has only the next to be compared with.
            var place = whole.OnOrBefore(date);
            var neighbour = place > 0 ? place - 1 : Math.Min(1, whole.Dates.Length - 1);
            var from = whole.Values.Span[neighbour];
            var to = whole.Values.Span[place];
            var isLatest = added.Dates.Length <= Most || date > book.LastDate.AddDays(-TradingCalendar.LongestHoliday);
            var move = whole.Kind.IsYield() ? to - from : Math.Log(to / from);
            if (isLatest && !(Math.Abs(move) <= largest))
                yield return $"{FactorId.Of(whole)} goes from {from:G7} to {to:G7} on {date:O}. Check the value and its unit, and for a split.";
        }
    }
}
