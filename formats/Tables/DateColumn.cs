using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;

namespace RiskGrid.Formats.Tables;

/// <summary>Reads a column of dates, deciding the order of day and month from all of them.</summary>
internal static class DateColumn
{
    /// <summary>A date for each row, and null where it is missing or can't be read.</summary>
    /// <param name="isHistory">
    /// Whether the rows are days in sequence. Then an order in which they rise or fall steadily wins over one in which they jump about,
    /// and a two-digit year is rather past than future.
    /// </param>
    /// <param name="isWord">Picks out cells that may hold something else, and are left to the caller.</param>
    public static DateOnly?[] Read(Table table, int column, ProblemList problems, bool isHistory, Func<string, bool>? isWord = null)
    {
        bool HoldsDate(int row) => !NumberText.IsMissing(table[row, column]) && isWord?.Invoke(table[row, column].ToString()) != true;
        int[] filled = [.. Enumerable.Range(0, column < 0 ? 0 : table.Count).Where(HoldsDate)];
        if (filled.Length == 0)
            return new DateOnly?[table.Count];

        // Those who write dots put the day first, and those who put a short year first write dashes.
        var sample = table[filled[0], column].ToString();
        var orders = new[] { DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd }
            .Where(order => order != DateOrder.Ymd || sample.Contains('-') || table.Settings.DateOrder == order)
            .Take(Array.TrueForAll(filled, row => table[row, column] is [_, _, _, _, '-', ..]) ? 1 : 3);
        var readings = orders.Select(order => new Reading(order, Parse(table, column, order, isHistory ? 2049 : 2089))).ToList();
        int Faults(DateOnly?[] read) => filled.Count(row => read[row] is null);
        var fewestFaults = readings.Min(reading => Faults(reading.Dates));
        readings.RemoveAll(reading => Faults(reading.Dates) > fewestFaults);
        var differ = readings.Skip(1).Any(reading => !reading.Dates.SequenceEqual(readings[0].Dates));
        void Prefer(Predicate<Reading> test) => readings = readings.Count > 1 && readings.Exists(test) ? readings.FindAll(test) : readings;
        Prefer(reading => reading.Order == table.Settings.DateOrder);
        Prefer(reading => reading.Order == DateOrder.Dmy && sample.Count('.') == 2);
        Prefer(reading => isHistory && IsSteady(reading.Dates));

        var (chosen, dates) = readings[0];
        var rival = readings.Find(reading => reading.Order != chosen && !reading.Dates.SequenceEqual(dates));
        if (rival is { Dates: var other } && fewestFaults == 0)
        {
            var row = Array.Find(filled, row => dates[row] != other[row]);
            problems.Add(
                table.Place(row, column),
                $"\"{table[row, column]}\" could be {dates[row]:O} or {other[row]:O}, and no date in the column tells which. "
                + $"Set \"dateOrder\" to \"{Keyword.Of(chosen)}\" or \"{Keyword.Of(rival.Order)}\" in book.json, or pass --date-order.");
        }

        foreach (var row in filled.Where(row => dates[row] is null).Take(FileLimits.ProblemsInColumn))
        {
            problems.Add(table.Place(row, column), DateText.IsDate(table[row, column])
                ? $"\"{table[row, column]}\" is not in the order ({Keyword.Of(chosen)}) of the column's other dates. Write them all one way."
                : $"\"{table[row, column]}\" is not a date. Write it like 2024-02-29.");
        }

        table.Note($"dates like {sample}" + (differ || sample != $"{dates[filled[0]]:O}" ? $", read as {dates[filled[0]]:O}" : ""));
        return dates;
    }

    private static DateOnly?[] Parse(Table table, int column, DateOrder order, int lastYear)
    {
        var dates = new DateOnly?[table.Count];
        for (var row = 0; row < dates.Length; row++)
        {
            var isRepeated = row > 0 && table[row, column].SequenceEqual(table[row - 1, column]);
            dates[row] = isRepeated ? dates[row - 1] : DateText.Parse(table[row, column], order, lastYear);
        }

        return dates;
    }

    // A few dates can be in order by chance.
    private static bool IsSteady(DateOnly?[] dates)
    {
        var days = dates.OfType<DateOnly>().ToList();
        var steps = days.Zip(days.Skip(1), (first, next) => next.CompareTo(first)).Where(step => step != 0).ToList();
        return steps.Count >= 4 && steps.Distinct().Count() == 1;
    }

    private sealed record Reading(DateOrder Order, DateOnly?[] Dates);
}
