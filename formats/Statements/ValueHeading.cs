using System.Text.RegularExpressions;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>The heading of a column of values, such as <c>Value in CHF</c>, <c>Market Value (Local)</c> or <c>positionValueInBase</c>.</summary>
/// <param name="Rank">How well it fits, as <see cref="Heading.Rank"/> counts.</param>
/// <param name="Unit">A currency's code or sign, <see cref="Local"/>, <see cref="Base"/>, or nothing.</param>
internal readonly partial record struct ValueHeading(int Rank, string Unit)
{
    public const string Local = "local";
    public const string Base = "base";

    public static bool Matches(string heading) => Of(heading) is not null;

    /// <summary>Null for the heading of something else.</summary>
    public static ValueHeading? Of(string heading)
    {
        var bracket = heading.IndexOfAny(['(', '[']);
        var words = bracket > 0 ? heading[..bracket].TrimEnd() : heading;
        if (words.Contains('%'))
            return null;
        var rank = StatementHeadings.Value.Rank(Qualifier().Replace(words, ""));
        return rank < 0 ? null : new(rank, UnitOf(heading));
    }

    public static string UnitOf(string heading)
    {
        var inBrackets = AmountHeading.InBrackets(heading);
        var unit = Qualifier().Match(inBrackets.Length > 0 ? $" {inBrackets}" : heading).Groups["unit"].Value;
        if (unit.StartsWith("lo", StringComparison.OrdinalIgnoreCase) && unit.Length > 3)
            return Local;
        if (unit.Length == 0 && Currency.TryParse(inBrackets) is { } code)
            return code.Code;
        return unit.Equals(Base, StringComparison.OrdinalIgnoreCase) ? Base : unit;
    }

    [GeneratedRegex(
        @"^(?<unit>(?i:local|lokale|base))[ _]?|([ _]?(?i:in))?[ _]?(?<unit>(?i:local|base))([ _]?(?i:currency|ccy))?$"
        + @"|[ _]((?i:in) )?(?<unit>[A-Z]{3}|[A-Z]{0,2}\p{Sc})$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Qualifier();
}
