namespace RiskGrid.Analytics;

/// <summary>Where held series had no close, and kept their last.</summary>
/// <param name="HeldSeries">The prices, exchange rates, vertices and volatilities that the positions move with.</param>
/// <param name="MissingSeries">How many of them have no close on the as-of date.</param>
/// <param name="MissingShare">The share of gross value that moves with one of those.</param>
/// <param name="WindowDays">The days that the model is estimated on.</param>
/// <param name="FilledDays">How many of them lack a close of some held series.</param>
public sealed record FilledCloses(int HeldSeries, int MissingSeries, double MissingShare, int WindowDays, int FilledDays)
{
    /// <summary>The missing series that most value moves with.</summary>
    public IReadOnlyList<string> LargestMissing { get; init; } = [];

    internal bool IsWhole => MissingSeries + FilledDays == 0;

    /// <summary>In a sentence or two.</summary>
    internal string Summary()
    {
        var today = MissingSeries == 0
            ? "Every held series has a close on the as-of date"
            : $"{MissingSeries:N0} of {HeldSeries:N0} held series, with {Coverage.Share(MissingShare)} of the gross value, "
                + $"had no close on the as-of date ({string.Join(", ", LargestMissing.Take(3))}{(MissingSeries > 3 ? ", …" : "")})";
        return FilledDays == 0
            ? $"{today}. None of the window's {WindowDays:N0} days was filled."
            : $"{today}. On {FilledDays:N0} of the window's {WindowDays:N0} days, some series was filled with its last close.";
    }
}
