using System.Text.RegularExpressions;

namespace RiskGrid.Analytics.Market;

/// <summary>A point on a yield curve, such as <c>3M</c> or <c>5Y</c>.</summary>
internal readonly partial record struct Tenor(string Name, double Years)
{
    /// <summary>Reads <c>3M</c>, <c>3 Mo</c>, <c>1.5 Month</c>, <c>10 Yr</c> and the like. Twelve months are named <c>1Y</c>.</summary>
    public static Tenor? TryParse(string text)
    {
        if (Pattern().Match(text.Trim()) is not { Success: true } match)
            return null;
        var count = double.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        return char.ToUpperInvariant(match.Groups[2].Value[0]) switch
        {
            _ when count == 0 => null,
            'D' => Of(count, 'D', count / 365),
            'W' => Of(count, 'W', count * 7 / 365),
            'M' when count % 12 != 0 => Of(count, 'M', count / 12),
            'M' => Of(count / 12, 'Y', count / 12),
            _ when count % 1 != 0 && count * 12 % 1 == 0 => Of(count * 12, 'M', count),
            _ => Of(count, 'Y', count),
        };
    }

    public override string ToString() => Name;

    private static Tenor Of(double count, char unit, double years) => new(string.Create(CultureInfo.InvariantCulture, $"{count}{unit}"), years);

    [GeneratedRegex(@"^([0-9]{1,3}(?:\.[0-9]{1,2})?)[ -]?(d|days?|w|wk|weeks?|m|mo|months?|y|yrs?|years?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Pattern();
}
