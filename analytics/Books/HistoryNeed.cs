using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Books;

/// <summary>The daily changes that a model uses.</summary>
/// <param name="Window">The last days, on which it is estimated. Every held factor must cover them.</param>
/// <param name="Minimum">The window and any warm-up before it.</param>
/// <param name="Lookback">All days that can affect it.</param>
internal readonly record struct HistoryNeed(int Window, int Minimum, int Lookback)
{
    public static HistoryNeed Of(int window, IEnumerable<IVolatilityFilter> filters) =>
        Largest(filters.Select(filter => new HistoryNeed(window > 0 ? window : filter.WarmUp, window + filter.WarmUp, window + filter.Memory)));

    public static HistoryNeed Largest(IEnumerable<HistoryNeed> needs) =>
        needs.Aggregate((a, b) => new(Math.Max(a.Window, b.Window), Math.Max(a.Minimum, b.Minimum), Math.Max(a.Lookback, b.Lookback)));

    /// <summary>The nearest thing to the default model that works on so many days.</summary>
    public static string ModelThatFits(int days) => days switch
    {
        >= 520 => $"qr:window={Math.Min(days - EwmaCovariance.WarmUp, 800)}",
        >= 160 => $"qr:window={days - 60},warmup=60",
        _ => $"normal:vol=sma,window={days}",
    };
}
