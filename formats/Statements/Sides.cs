using System.Text.RegularExpressions;

namespace RiskGrid.Formats.Statements;

/// <summary>The words for long and short.</summary>
internal static partial class Sides
{
    /// <summary>1 for a long or a blank, −1 for a short, and null for any other word.</summary>
    public static int? Sign(string? side) => side?.ToLowerInvariant() switch
    {
        null or "long" or "l" or "buy" or "b" or "bought" or "bot" or "purchase" or "buy to open" or "buy to close" or "buy to cover" or "kauf" => 1,
        "short" or "s" or "sell" or "sold" or "sld" or "sale" or "sell short" or "short sell" or "sell to open" or "sell to close" or "verkauf" => -1,
        _ => null,
    };

    /// <summary>The side that some words name among others, as in <c>Equity Short</c> and <c>Securities sold short</c>, or null.</summary>
    public static int? Among(ReadOnlySpan<char> words) => (ShortWord().IsMatch(words), LongWord().IsMatch(words)) switch
    {
        (true, false) => -1,
        (false, true) => 1,
        _ => null,
    };

    /// <summary>Whether a column of some heading holds long and short, or buy and sell, and means something else by them.</summary>
    public static bool MeansOtherwise(string heading) => OtherMeaning().IsMatch(heading);

    public static bool IsYes(string? flag) => flag?.ToLowerInvariant() is "y" or "yes" or "true" or "1" or "x" or "short";

    [GeneratedRegex(@"\b(shorts?|written|sold, not yet purchased)\b(?![ -]?(term|dur|dated|mat|end|bond|gov|credit))", RegexOptions.IgnoreCase)]
    private static partial Regex ShortWord();

    [GeneratedRegex(@"\blongs?\b(?![ -]?(term|dur|dated|mat|end|bond|gov|credit))", RegexOptions.IgnoreCase)]
    private static partial Regex LongWord();

    [GeneratedRegex("term|period|gain|tax|duration|maturity|horizon|rating|recommend|signal|view|analyst|advice|consensus|opinion", RegexOptions.IgnoreCase)]
    private static partial Regex OtherMeaning();
}
