using System.Buffers;
using System.Text.RegularExpressions;

namespace RiskGrid.Formats.Tables;

/// <summary>Numbers as people write them: with grouped thousands, a currency or percent sign, or negative in brackets.</summary>
internal static partial class NumberText
{
    private static readonly SearchValues<char> Plain = SearchValues.Create("0123456789.-");

    private static readonly string[] MissingWords =
        ["", ".", "null", "N/A", "#N/A", "NA", "NaN", "n.a.", "ND", "none", "-", "--", "–", "—", "#N/A N/A", "<NA>", "#NV"];

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Missing =
        new HashSet<string>(MissingWords, StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool IsMissing(ReadOnlySpan<char> cell) => cell is not [>= '0' and <= '9', ..] && (Missing.Contains(cell) || CellFaults.IsMarked(cell));

    /// <summary>A number with a decimal point, in a form with one reading: 1.234 could be a thousand and more, but 1.2340 can't.</summary>
    public static string Unmistakable(string number) => number is [.., '.', _, _, _] && !number.Contains('E') ? number + "0" : number;

    /// <summary>A number as bond desks write it: <c>4 1/2</c>, <c>4½</c>, or in 32nds as <c>99-16</c> and <c>99-16+</c>. Otherwise null.</summary>
    public static double? Fraction(string cell)
    {
        static double Of(Group digits) => digits.Success ? double.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;
        var parts = Fractional().Match(cell).Groups;
        if (parts["sign"].Success)
            return Of(parts["whole"]) + char.GetNumericValue(parts["sign"].Value[0]);
        if (parts["ticks"].Success)
            return Of(parts["whole"]) + ((Of(parts["ticks"]) + (parts["half"].Success ? 0.5 : Of(parts["eighths"]) / 8)) / 32);
        return Of(parts["above"]) < Of(parts["below"]) ? Of(parts["whole"]) + (Of(parts["above"]) / Of(parts["below"])) : null;
    }

    public static bool IsNumber(ReadOnlySpan<char> cell) => (Parse(cell, DecimalMark.Point) ?? Parse(cell, DecimalMark.Comma)) is not null;

    /// <summary>The number, or null if the text is none with this decimal mark. A percent sign is dropped, not applied.</summary>
    public static double? Parse(ReadOnlySpan<char> cell, DecimalMark mark)
    {
        // Nearly every cell of a market is a few digits and a mark. Fifteen digits and a power of ten are exact, and so is their quotient's rounding.
        var point = mark == DecimalMark.Point ? '.' : ',';
        var negative = cell is ['-', ..];
        var whole = 0L;
        var digits = 0;
        var scale = 0.0;
        foreach (var letter in negative ? cell[1..] : cell)
        {
            if (char.IsAsciiDigit(letter) && digits++ < 15)
            {
                whole = (10 * whole) + (letter - '0');
                scale *= 10;
            }
            else if (letter == point && scale == 0)
            {
                scale = 1;
            }
            else
            {
                return ParseDecorated(cell, mark);
            }
        }

        return digits == 0 ? null : (negative ? -whole : whole) / Math.Max(scale, 1);
    }

    private static double? ParseDecorated(ReadOnlySpan<char> cell, DecimalMark mark)
    {
        if (mark == DecimalMark.Point && !cell.ContainsAnyExcept(Plain) && Finite(cell) is { } plain)
            return plain;
        if (cell.Length > 60 || !cell.ContainsAnyInRange('0', '9') || Decorated().Match(cell.ToString()) is not { Success: true } match)
            return null;

        var (point, group) = mark == DecimalMark.Point ? ('.', ',') : (',', '.');
        var parts = match.Groups["digits"].Value.Split(point);
        var signs = match.Groups["minus"].Captures.Count + (match.Groups["open"].Success ? 1 : 0);
        if (parts.Length > 2 || signs > 1 || !IsGrouped(parts[0], group) || (parts is [_, var fraction] && !fraction.All(char.IsAsciiDigit)))
            return null;
        var text = $"{string.Concat(parts[0].Where(char.IsAsciiDigit))}.{parts.ElementAtOrDefault(1)}{match.Groups["exponent"].Value}";
        return signs == 1 ? -Finite(text) : Finite(text);
    }

    private static double? Finite(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;

    /// <summary>The currency sign or code that stands with a number, or the percent sign, or nothing.</summary>
    public static string Unit(ReadOnlySpan<char> cell) => cell.ContainsAnyExcept(Plain) ? Decorated().Match(cell.ToString()).Groups["unit"].Value : "";

    /// <summary>Whether an amount with this unit can be in a currency.</summary>
    public static bool CanMean(string unit, Currency currency) => unit switch
    {
        [.., var sign] when IsCurrencySign(sign) && CurrencyCodes.Of(unit) is { } only => only.Code == currency.Code,
        [var first, var second, var third, var sign] when IsCurrencySign(sign) => $"{first}{second}{third}" == currency.Code,
        "¥" or "￥" => currency.Code is "JPY" or "CNY" or "CNH",
        [.., '$'] => currency.Code is [_, _, 'D'] or "MXN" or "BRL" or "ARS" or "CLP" or "COP",
        "%" or "local" or "Local" or "LOCAL" => false,
        _ => unit.Length != 3 || unit == currency.Code || Currency.TryParse(unit) == currency,
    };

    private static bool IsCurrencySign(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol;

    // Groups of three from the right, all with one separator. In India the groups before the last have two digits.
    private static bool IsGrouped(string whole, char group)
    {
        var separators = whole.Where(letter => !char.IsAsciiDigit(letter)).Distinct().ToList();
        if (separators.Count == 0)
            return true;
        var separator = separators[0];
        if (separators.Count > 1 || (separator is '.' or ',' && separator != group))
            return false;
        var groups = whole.Split(separator);
        if (groups[0].Length is 0 or > 3 || groups[0][0] == '0' || groups[^1].Length != 3)
            return false;
        var middle = groups[1..^1];
        return middle.All(digits => digits.Length == 3) || (separator == ',' && middle.All(digits => digits.Length == 2));
    }

    [GeneratedRegex(
        """
        ^'?((?<unit>[A-Z]{0,3}\p{Sc}|[A-Z]{3})\s*)?(?<open>\()?\s*((?<minus>[-−–])|\+)?\s*((?<unit>[A-Z]{0,3}\p{Sc}|[A-Z]{3})\s*(?<minus>[-−–])?)?
        (?<digits>[.,]?[0-9]([0-9.,'’_\s]*[0-9])?[.,]?)(?<exponent>[eE][-+]?[0-9]{1,3})?
        (?<minus>-)?\s*(?<unit>%|\p{Sc}|[A-Z]{3})?\s*(?(open)\))\s*(?<unit>%|\p{Sc}|[A-Z]{3})?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Decorated();

    [GeneratedRegex(
        """
        ^(?<whole>[0-9]{1,3})?\s?(?<sign>[¼½¾⅛⅜⅝⅞])\s?%?$
        |^((?<whole>[0-9]{1,3})[\s-])?(?<above>[0-9]{1,3})/(?<below>2|4|8|16|32|64|128|256)\s?%?$
        |^(?<whole>[0-9]{1,3})[-':](?<ticks>[0-2][0-9]|3[01])((?<half>\+)|(?<eighths>[0-7]))?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Fractional();
}
