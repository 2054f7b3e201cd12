using System.Text.RegularExpressions;

namespace RiskGrid.Formats.Tables;

/// <summary>Dates as people write them. A time of day or a zone is dropped, so the date stays as written.</summary>
internal static partial class DateText
{
    // The starts of the months' names in English, French, German, Spanish, Italian and Portuguese.
    private static readonly string[][] Months =
    [
        ["jan", "jän", "ene", "gen"], ["feb", "fév", "fev"], ["mar", "mär", "mrz"], ["apr", "avr", "abr"], ["may", "mai", "mag"], ["jun", "juin", "giu"],
        ["jul", "juil", "lug"], ["aug", "aoû", "aou", "ago"], ["sep", "set"], ["oct", "okt", "ott", "out"], ["nov"], ["dec", "déc", "dez", "dic"],
    ];

    /// <summary>A typed cell as text. Its time is kept, since it may show a midnight in another zone.</summary>
    public static string Of(DateTime time) =>
        time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    /// <summary>Whether it is a date in some order, and written as one rather than as a plain number.</summary>
    public static bool LooksLikeDate(ReadOnlySpan<char> cell) => !IsPlainNumber(cell) && IsDate(cell);

    public static bool IsDate(ReadOnlySpan<char> cell) =>
        Parse(cell, DateOrder.Dmy) is not null || (!IsPlainNumber(cell) && (Parse(cell, DateOrder.Mdy) ?? Parse(cell, DateOrder.Ymd)) is not null);

    /// <summary>The date, or null if it is none in this order. A form that has only one reading ignores the order.</summary>
    /// <param name="lastYear">The latest year that two digits can stand for.</param>
    public static DateOnly? Parse(ReadOnlySpan<char> cell, DateOrder order, int lastYear = 2049)
    {
        if (cell is [_, _, _, _, '-', _, _, '-', _, _] && DateOnly.TryParseExact(cell, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out var iso))
            return Make(iso.Year, iso.Month, iso.Day);
        if (cell.Length is < 5 or > 60)
            return null;

        var text = IsPlainNumber(cell) ? cell.ToString() : Time().Replace(cell.ToString().TrimStart('\''), "");
        if (IsPlainNumber(text))
            return FromDigits(text.Split('.', ',')[0]);

        var parts = Parts().Matches(Weekday().Replace(text, "")).Select(part => part.Groups[1].Value).Where(part => part is not ("de" or "of")).ToList();
        int Year(string digits) => digits.Length switch
        {
            4 => Number(digits),
            2 => lastYear - ((lastYear - Number(digits)) % 100),
            _ => 0,
        };
        return parts switch
        {
            [[>= '0' and <= '9', _, _, _] year, var month, var day] => Make(Number(year), Month(month), Number(day)),
            [[> '9', ..] month, var day, var year] => Make(Year(year), Month(month), Number(day)),
            [var day, [> '9', ..] month, var year] => Make(Year(year), Month(month), Number(day)),
            [var first, var second, var third] => order switch
            {
                DateOrder.Dmy => Make(Year(third), Number(second), Number(first)),
                DateOrder.Mdy => Make(Year(third), Number(first), Number(second)),
                _ => third.Length <= 2 ? Make(Year(first), Number(second), Number(third)) : null,
            },
            _ => null,
        };
    }

    /// <summary>A date that stands alone, as in an option, and so must have only one reading.</summary>
    public static DateOnly Unambiguous(string text, Place place)
    {
        var readings = new[] { Parse(text, DateOrder.Dmy), Parse(text, DateOrder.Mdy) }.OfType<DateOnly>().Distinct().ToList();
        if (readings.Count != 1 || text.Length < 8)
            throw new InputException(place, $"\"{text}\" is not a date, or can be read in two ways. Write it like 2024-02-29.");
        return readings[0];
    }

    // Eight digits are a year, a month and a day. Five are Excel's number of the day.
    private static DateOnly? FromDigits(string digits) => digits.Length switch
    {
        8 => Make(Number(digits[..4]), Number(digits[4..6]), Number(digits[6..])),
        5 when Number(digits) is >= 10_000 and < 80_000 => new DateOnly(1899, 12, 30).AddDays(Number(digits)),
        _ => null,
    };

    private static bool IsPlainNumber(ReadOnlySpan<char> cell) =>
        cell.IndexOfAny('.', ',') is >= 0 and var mark ? IsDigits(cell[..mark]) && IsDigits(cell[(mark + 1)..]) : IsDigits(cell);

    private static bool IsDigits(ReadOnlySpan<char> text) => !text.IsEmpty && !text.ContainsAnyExceptInRange('0', '9');

    private static int Number(string digits) =>
        digits.Length <= 5 && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var value) ? value : 0;

    private static int Month(string text) => char.IsAsciiDigit(text[0])
        ? Number(text)
        : 1 + Array.FindIndex(Months, starts => Array.Exists(starts, start => text.StartsWith(start, StringComparison.OrdinalIgnoreCase)));

    private static DateOnly? Make(int year, int month, int day) =>
        year is >= 1800 and <= 2200 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month) ? new(year, month, day) : null;

    [GeneratedRegex(@"((T|,?\s+)[0-9]{1,2}:[0-9]{2}.*|T[0-9]{4,6}.*|(?<=-[0-9]{2}-[0-9]{2})(Z|[+-][0-9]{2}:[0-9]{2}))$")]
    private static partial Regex Time();

    [GeneratedRegex(@"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]*\s+", RegexOptions.IgnoreCase)]
    private static partial Regex Weekday();

    [GeneratedRegex(@"([0-9]+|\p{L}+)(?:(?<=[0-9])(?:st|nd|rd|th|er)\b)?")]
    private static partial Regex Parts();
}
