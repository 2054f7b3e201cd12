namespace RiskGrid.Analytics.Market;

/// <summary>What kinds of series have in common.</summary>
internal static class SeriesKinds
{
    /// <summary>Whether its levels are in percent and its changes in basis points.</summary>
    public static bool IsYield(this SeriesKind kind) => kind is SeriesKind.Rate or SeriesKind.Real or SeriesKind.Spread;

    /// <summary>Whether its dates may be a book's days. Spreads are also published on holidays, and price indices by the month.</summary>
    public static bool MakesCalendar(this SeriesKind kind) => kind is not (SeriesKind.Spread or SeriesKind.Real or SeriesKind.Fixing);

    /// <summary>Its folder in a market.</summary>
    public static string Folder(this SeriesKind kind) => kind switch
    {
        SeriesKind.Price => "prices",
        SeriesKind.Fx => "fx",
        SeriesKind.Rate => "curves",
        SeriesKind.Volatility => "vols",
        SeriesKind.Spread => "spreads",
        SeriesKind.Real => "real",
        _ => "fixings",
    };
}
