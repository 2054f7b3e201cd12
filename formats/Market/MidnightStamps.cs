using System.Text.RegularExpressions;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Market;

/// <summary>East of Greenwich, a day's midnight written in UTC falls on the day before, which would move every close back by one.</summary>
internal static partial class MidnightStamps
{
    private const int FewestDays = 10;

    /// <summary>
    /// Moves the dates on by a day if they are such stamps, and says what was done or is in doubt. Real closes have times like these too, but they
    /// fall on Mondays to Fridays, and midnights on Sundays to Thursdays.
    /// </summary>
    public static string? Correct(Table table, int column, DateOnly?[] dates)
    {
        var dated = Enumerable.Range(0, dates.Length).Where(row => dates[row] is not null);
        if (!dated.Skip(FewestDays).Any() || !dated.All(row => LateInUtc().IsMatch(table[row, column])))
            return null;
        int On(DayOfWeek day) => dates.Count(date => date?.DayOfWeek == day);
        var first = dated.First();
        var stamp = $"{table.Place(first, column)}: \"{table[first, column]}\"";
        if (On(DayOfWeek.Sunday) == 0)
            return null;
        if (On(DayOfWeek.Friday) > 0)
            return $"{stamp} may be a local midnight written in UTC, which would belong to the next day. It is read as {dates[first]:O}. Write plain dates.";

        for (var row = 0; row < dates.Length; row++)
            dates[row] = dates[row]?.AddDays(1);
        table.Note("midnights in UTC, read as the next day");
        return $"{stamp} is taken for a local midnight written in UTC, since the dates run from Sunday to Thursday, and is read as {dates[first]:O}. "
            + "Write plain dates to leave no doubt.";
    }

    [GeneratedRegex(@"[T ](1[3-9]|2[0-3]):[03]0(:00(\.0+)?)?\s?(Z|UTC|GMT|\+00(:?00)?)?$")]
    private static partial Regex LateInUtc();
}
