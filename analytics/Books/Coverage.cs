namespace RiskGrid.Analytics;

/// <summary>How much of what is held the figures measure, and how. The three shares add up to one.</summary>
/// <param name="GrossValue">The positions' values without sign. Futures, forwards and swaps count at their notional.</param>
/// <param name="Own">The share that is measured on its own prices and rates.</param>
/// <param name="Proxied">The share for which another series stands in, on some or all of the days that the model is estimated on.</param>
/// <param name="LeftOut">The share whose risk is in no figure.</param>
public sealed record Coverage(double GrossValue, double Own, double Proxied, double LeftOut)
{
    public IReadOnlyList<CoverageGap> LargestProxied { get; init; } = [];

    public IReadOnlyList<CoverageGap> LargestLeftOut { get; init; } = [];

    /// <summary>The first few instruments that a server had to leave out for a fault, so that the figures are incomplete. Null if there is none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Unmeasured { get; init; }

    internal string? Incomplete => Unmeasured is null ? null : $"The figures are incomplete: they leave out {string.Join(", ", Unmeasured)}.";

    internal bool IsWhole => LargestProxied.Count + LargestLeftOut.Count == 0;

    /// <summary>In a sentence.</summary>
    internal string Summary()
    {
        if (IsWhole)
            return "All of the gross value is on its own prices.";
        var leftOut = LeftOut == 0 && LargestLeftOut.Any(gap => gap.Size is null) ? "an unknown share" : Share(LeftOut);
        return $"Of the gross value, {Share(Own)} is on its own prices, {Share(Proxied)} is proxied{Names(LargestProxied)} "
            + $"and {leftOut} is left out{Names(LargestLeftOut)}.";
    }

    internal static string Share(double share) => share switch
    {
        > 0 and < 0.0005 => "under 0.1%",
        > 0.9995 and < 1 => "over 99.9%",
        _ => share.ToString("0.#%", CultureInfo.InvariantCulture),
    };

    private static string Names(IReadOnlyList<CoverageGap> gaps) =>
        gaps.Count == 0 ? "" : $" ({string.Join(", ", gaps.Take(3).Select(gap => gap.Name))}{(gaps.Count > 3 ? ", …" : "")})";
}

/// <summary>A holding that is proxied or left out.</summary>
/// <param name="Size">Its part of the gross value. Null where its statement doesn't give it.</param>
/// <param name="Reason">What stands in for it, or why it is left out.</param>
public sealed record CoverageGap(string Name, double? Size, string Reason);
