using System.Text.RegularExpressions;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>A bond's conventions as people write them. Each reading is null for text that is none.</summary>
internal static partial class BondText
{
    public const string DayCounts = "30/360, 30E/360, ACT/ACT, ACT/360 or ACT/365";

    public static DayCount? DayCount(string text) =>
        string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant().Replace("actual", "act", StringComparison.Ordinal) switch
        {
            "30360" or "30360us" or "30u360" or "us30360" or "30360bondbasis" or "bondbasis" or "30360nasd" or "30360sia" => Analytics.DayCount.Thirty360,
            "30e360" or "30360e" or "30360icma" or "30360isma" or "isma30360" or "30360eurobond" or "eurobondbasis" => Analytics.DayCount.ThirtyE360,
            "actact" or "actacticma" or "actactisma" or "actactbond" or "aa" => Analytics.DayCount.ActualActual,
            "act360" or "a360" => Analytics.DayCount.Actual360,
            "act365" or "act365f" or "act365fixed" or "a365" or "a365f" => Analytics.DayCount.Actual365,
            _ => null,
        };

    public static string Of(DayCount dayCount) => dayCount switch
    {
        Analytics.DayCount.Thirty360 => "30/360",
        Analytics.DayCount.ThirtyE360 => "30E/360",
        Analytics.DayCount.Actual360 => "ACT/360",
        Analytics.DayCount.Actual365 => "ACT/365",
        _ => "ACT/ACT",
    };

    /// <summary>Payments a year, from a word.</summary>
    public static int? Frequency(string text) => Heading.Key(text) switch
    {
        "annual" or "annually" => 1,
        "semiannual" or "semiannually" => 2,
        "quarterly" => 4,
        "monthly" => 12,
        _ => null,
    };

    /// <summary>From <c>2</c> or <c>T+2</c>.</summary>
    public static int? SettlementDays(string text) =>
        Days().Match(text) is { Success: true } days ? int.Parse(days.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : null;

    /// <summary>From <c>2026-06-15@101.5; 2027-06-15</c>. A call without a price is at par.</summary>
    /// <param name="order">Null to take only dates that have one reading.</param>
    public static List<BondCall>? Calls(string text, DateOrder? order)
    {
        List<BondCall> calls = [];
        foreach (var item in CallSeparator().Split(text).Where(item => item.Length > 0))
        {
            var parts = Call().Match(item);
            var priceText = parts.Groups["price"].Success ? parts.Groups["price"].Value : "100";
            var price = NumberText.Parse(priceText.Replace(',', '.'), DecimalMark.Point);
            var readings = new[] { order ?? DateOrder.Dmy, DateOrder.Dmy, DateOrder.Mdy }.Select(one => DateText.Parse(parts.Groups["date"].Value, one, 2089));
            var dates = readings.OfType<DateOnly>().Distinct().ToList();
            if (price is null || dates.Count == 0 || (dates.Count > 1 && order is null))
                return null;
            calls.Add(new(dates[0], price.Value));
        }

        return calls;
    }

    [GeneratedRegex(@"^(?:T ?\+ ?)?([0-9]{1,3})$", RegexOptions.IgnoreCase)]
    private static partial Regex Days();

    // A space or a comma parts two calls only before a date that starts with its year.
    [GeneratedRegex(@"\s*[;|\n]\s*|[\s,]+(?=[0-9]{4}-[0-9])")]
    private static partial Regex CallSeparator();

    [GeneratedRegex(@"^(?<date>.+?)(\s*(@|=|:| at )\s*(?<price>\S+)|(?<=[0-9]{4}-[0-9]{2}-[0-9]{2})\s+(?<price>\S+))?$")]
    private static partial Regex Call();
}
