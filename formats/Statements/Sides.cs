namespace RiskGrid.Formats;

/// <summary>The words for long and short.</summary>
internal static class Sides
{
    /// <summary>1 for a long or a blank, −1 for a short, and null for any other word.</summary>
    public static int? Sign(string? side) => side?.ToLowerInvariant() switch
    {
        null or "long" or "l" or "buy" or "b" or "bought" or "bot" or "purchase" or "buy to open" or "buy to close" or "buy to cover" or "kauf" => 1,
        "short" or "s" or "sell" or "sold" or "sld" or "sale" or "sell short" or "short sell" or "sell to open" or "sell to close" or "verkauf" => -1,
        _ => null,
    };
}
