namespace RiskGrid.Analytics.Market;

/// <summary>A book's days in order. A day is an index into it.</summary>
internal sealed class TradingCalendar
{
    /// <summary>The days without a value beyond which a series has a gap, and not a holiday.</summary>
    public const int LongestHoliday = 14;

    private readonly DateOnly[] dates;

    private TradingCalendar(IEnumerable<DateOnly> days) => dates = [.. days.Order()];

    public ReadOnlySpan<DateOnly> Dates => dates;

    public int Count => dates.Length;

    public DateOnly this[int day] => dates[day];

    public static bool IsWeekend(DateOnly date) => date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;

    /// <summary>The days on which any price has a value, or any series if there are no prices.</summary>
    public static TradingCalendar OfPrices(IReadOnlyList<Series> market, bool weekends)
    {
        var prices = market.Where(series => series.Kind == SeriesKind.Price).ToList();
        return new(DaysOfAny(prices.Count > 0 ? prices : market, weekends));
    }

    /// <summary>The days on which none of the series is on holiday. One that has not started, has a gap or has long ended doesn't count.</summary>
    public static TradingCalendar SharedBy(IReadOnlyList<Series> held)
    {
        var end = held.Max(series => series.Dates.Span[^1]);
        bool IsOnHoliday(Series series, DateOnly date)
        {
            var dates = series.Dates.Span;
            var last = series.OnOrBefore(date);
            var next = last + 1 < dates.Length ? dates[last + 1] : end;
            return last >= 0 && dates[last] != date && next.DayNumber - dates[last].DayNumber <= LongestHoliday;
        }

        return new(DaysOfAny(held, weekends: true).Where(date => !held.Any(series => IsOnHoliday(series, date))));
    }

    /// <summary>This calendar, and after its end the days on which any of the series has a value.</summary>
    public TradingCalendar ContinuedBy(IReadOnlyList<Series> market, bool weekends) =>
        new([.. dates, .. DaysOfAny(market, weekends).Where(date => date > dates[^1])]);

    /// <summary>The days after a series has started on which it has no value.</summary>
    public List<int> DaysWithout(Series series)
    {
        List<int> days = [];
        var own = series.Dates.Span;
        var next = 0;
        for (var day = OnOrAfter(own[0]); day < dates.Length; day++)
        {
            while (next < own.Length && own[next] < dates[day])
                next++;
            if (next == own.Length || own[next] != dates[day])
                days.Add(day);
        }

        return days;
    }

    /// <summary>The last day on or before the date, or −1.</summary>
    public int OnOrBefore(DateOnly date)
    {
        var found = Array.BinarySearch(dates, date);
        return found >= 0 ? found : ~found - 1;
    }

    /// <summary>The first day on or after the date, or <see cref="Count"/>.</summary>
    public int OnOrAfter(DateOnly date)
    {
        var found = Array.BinarySearch(dates, date);
        return found >= 0 ? found : ~found;
    }

    /// <summary>Whether a date is at the weekend that follows a Thursday or a Friday.</summary>
    public bool IsWeekendAfter(int day, DateOnly date) =>
        IsWeekend(date) && date > dates[day] && date.DayNumber - dates[day].DayNumber <= 3 && dates[day].DayOfWeek >= DayOfWeek.Thursday;

    /// <summary>The day that stands for a date: itself, or the trading day before a weekend or holiday.</summary>
    public int Resolve(DateOnly wanted, Place place)
    {
        if (wanted < dates[0] || (wanted > dates[^1] && !IsWeekendAfter(Count - 1, wanted)))
            throw new InputException(place, $"{wanted:O} is outside the market data. Choose a date from {dates[0]:O} to {dates[^1]:O}, or add closes.");
        return OnOrBefore(wanted);
    }

    private static List<DateOnly> DaysOfAny(IReadOnlyList<Series> market, bool weekends)
    {
        var seen = new System.Collections.BitArray(DateOnly.MaxValue.DayNumber + 1);
        List<DateOnly> days = [];
        foreach (var series in market.Where(series => series.Kind.MakesCalendar()))
        {
            foreach (var date in series.Dates.Span)
            {
                if (!seen[date.DayNumber] && (weekends || !IsWeekend(date)))
                    days.Add(date);
                seen[date.DayNumber] = true;
            }
        }

        return days;
    }
}
