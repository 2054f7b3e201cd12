namespace RiskGrid.Formats.Tables;

/// <summary>The names that a column goes by. Case, spaces, punctuation and a unit in brackets don't count.</summary>
internal sealed record Heading(string Name, params string[] Synonyms)
{
    /// <summary>The form in which headings are compared.</summary>
    public static string Key(string heading)
    {
        // Alpha Vantage numbers its fields, as in "4. close".
        heading = heading is [>= '1' and <= '9', '.', ' ', _, ..] ? heading[3..] : heading;
        var bracket = heading.IndexOfAny(['(', '[']);
        return string.Concat((bracket > 0 ? heading[..bracket] : heading).Where(char.IsLetterOrDigit)).ToLowerInvariant();
    }

    /// <summary>How well a heading fits: 0 for the name, more for later synonyms, and −1 for none.</summary>
    public int Rank(string heading)
    {
        var key = Key(heading);
        if (key == Key(Name))
            return 0;
        var synonym = Array.IndexOf(Synonyms, key);
        return synonym < 0 ? -1 : synonym + 1;
    }

    public bool Matches(string heading) => Rank(heading) >= 0;
}

/// <summary>The headings that several kinds of file share.</summary>
internal static class Headings
{
    public static Heading Date { get; } = new(
        "date", "dates", "observationdate", "datetime", "timestamp", "tradedate", "asof", "asofdate", "day",
        "datum", "fecha", "data", "time", "timeperiod", "period");

    public static Heading Portfolio { get; } = new("portfolio", "book", "portfolioid", "portfolioname", "fund", "account", "desk");

    public static Heading Instrument { get; } = new("instrument", "instrumentid", "id", "ticker", "symbol", "security", "securityid", "asset", "isin");

    public static Heading Quantity { get; } = new("quantity", "qty", "shares", "units", "nominal", "facevalue", "face", "contracts", "position", "holding");

    public static Heading Currency { get; } = new("currency", "ccy", "cur", "curr", "crncy");
}
