namespace RiskGrid.Formats.Market;

/// <summary>The plain names of FRED's credit spreads and price index.</summary>
internal static class FredNames
{
    private static readonly Dictionary<string, string> Spreads = new(StringComparer.OrdinalIgnoreCase)
    {
        ["BAMLC0A0CM"] = "IG",
        ["BAMLC0A1CAAA"] = "AAA",
        ["BAMLC0A2CAA"] = "AA",
        ["BAMLC0A3CA"] = "A",
        ["BAMLC0A4CBBB"] = "BBB",
        ["BAMLH0A0HYM2"] = "HY",
        ["BAMLH0A1HYBB"] = "BB",
        ["BAMLH0A2HYB"] = "B",
        ["BAMLH0A3HYC"] = "CCC",
        ["BAMLHE00EHYIOAS"] = "EUR-HY",
        ["BAMLEMCBPIOAS"] = "EM",
    };

    /// <summary>Any other name stays as it is.</summary>
    public static string Of(SeriesKind kind, string name) => kind switch
    {
        SeriesKind.Spread => Spreads.GetValueOrDefault(name, name),
        SeriesKind.Fixing when name.Equals("CPIAUCNS", StringComparison.OrdinalIgnoreCase) => "CPI",
        _ => name,
    };
}
