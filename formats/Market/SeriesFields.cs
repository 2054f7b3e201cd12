using System.Text.RegularExpressions;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Market;

/// <summary>What the headings of a price file mean.</summary>
internal static partial class SeriesFields
{
    public static Heading Adjusted { get; } = new("adj close", "adjustedclose", "closeadj", "adjclosingprice", "adjustedprice");

    /// <summary>Best first: the close, else whatever else a lone value is called.</summary>
    public static Heading Quoted { get; } = new(
        "close", "closelast", "closeprice", "closingprice", "pxlast", "last", "lastprice",
        "dernier", "zuletzt", "último", "ultimo", "schluss", "schlusskurs", "clôture", "zamkniecie", "zamknięcie", "cierre", "chiusura", "fechamento", "終値",
        "settle", "price", "nav", "value", "obsvalue", "rate", "yield", "level");

    /// <summary>The column that returns are taken from: the adjusted close, else the close.</summary>
    public static Heading Close { get; } = Adjusted with { Synonyms = [.. Adjusted.Synonyms, Quoted.Name, .. Quoted.Synonyms] };

    public static Heading Other { get; } = new(
        "open", "high", "low", "volume", "vol", "change", "pxopen", "pxhigh", "pxlow", "pxvolume", "currency", "ccy",
        "ouv", "plushaut", "plusbas", "variation", "dividends", "stocksplits", "openint", "otwarcie", "najwyzszy", "najnizszy", "wolumen",
        "eröffnung", "hoch", "tief", "apertura", "máximo", "mínimo", "始値", "高値", "安値", "出来高");

    /// <summary>Fields that no ticker is named like, and so show that a file is of one series.</summary>
    public static Heading Telling { get; } = new("high", "pxlast", "pxhigh", "najwyzszy");

    public static Heading Name { get; } = new(
        "ticker", "symbol", "series", "instrument", "id", "security", "pair", "tenor", "maturity", "name", "code", "asset", "variable");

    /// <summary>Whether a column holds a central bank's remarks on the values beside it.</summary>
    public static bool IsFlags(string heading) => heading.EndsWith("_FLAGS", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a name is the market segment that India's exchanges give under "series".</summary>
    public static bool IsSegment(ReadOnlySpan<char> name) => name is "EQ" or "BE" or "BZ" or "SM";

    /// <summary>The currency that a file states for a column: in its heading, in a column beside it, on its values, or in a title.</summary>
    /// <param name="row">One of the series' rows.</param>
    public static Currency? Unit(SeriesTable found, int column, int row)
    {
        var table = found.Table;
        var titles = Enumerable.Range(0, Math.Max(found.HeaderRow, 0)).Where(above => table.Grid.Filled(above) <= 2)
            .Select(above => StatedInTitle().Match(string.Join(' ', table.Grid.Row(above))).Groups[1].Value);
        string?[] statements =
            [AmountHeading.InBrackets(table.Headings[column]), table.Text(row, found.CurrencyColumn), NumberText.Unit(table[row, column]), .. titles];
        return statements.Select(CurrencyCodes.Of).FirstOrDefault(currency => currency is not null);
    }

    [GeneratedRegex(@"(?i:currency|prices?)(?i: in|:)?\s+([A-Z]{2}[A-Za-z]|[Pp]ence)\b")]
    private static partial Regex StatedInTitle();
}
