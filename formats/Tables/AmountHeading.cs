using System.Text.RegularExpressions;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Formats.Tables;

/// <summary>What the brackets in the heading of a column of amounts say, as in <c>Value (JPY)</c> or <c>Limit (EUR m)</c>.</summary>
internal static partial class AmountHeading
{
    /// <summary>The text in the brackets, or nothing.</summary>
    public static string Unit(Table table, int column) => column < 0 ? "" : InBrackets(table.Headings[column]);

    /// <summary>A scale is refused, since every amount would be read too small. Returns whether there was one.</summary>
    public static bool RefuseScale(Table table, int column, ProblemList problems)
    {
        var unit = Unit(table, column);
        var isScaled = Scale().IsMatch(unit);
        if (isScaled)
            problems.Add(table.HeaderPlace(column), $"\"{unit}\" scales the column. Write the amounts in full, and take it out of the heading.");
        return isScaled;
    }

    public static string InBrackets(string heading) => Brackets().Match(heading).Groups[1].Value.Trim();

    [GeneratedRegex(@"[(\[](?:in )?([^)\]]*)")]
    private static partial Regex Brackets();

    [GeneratedRegex(
        @"000|%|(?<![a-z])(k|m|mm|mn|mio|mln|bn|tsd|thousands?|millions?|billions?|lakhs?|crores?|[km](usd|eur|gbp|chf)|(usd|eur|gbp|chf)[km])(?![a-z])",
        RegexOptions.IgnoreCase)]
    private static partial Regex Scale();
}
