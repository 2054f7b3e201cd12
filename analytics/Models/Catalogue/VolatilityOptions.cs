using RiskGrid.Analytics.Problems;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Models.Catalogue;

/// <summary>The options that choose a volatility filter, which most model families share.</summary>
internal static class VolatilityOptions
{
    private const int MostRegressors = 6;

    private static readonly Dictionary<string, Func<ModelOptions, IEnumerable<IVolatilityFilter>>> Known = new(StringComparer.OrdinalIgnoreCase)
    {
        ["none"] = _ => [new NoVolatility()],
        ["ewma"] = options => options.Numbers("lambda", 0, 1).Select(decay => new EwmaVolatility(decay, options.Whole("warmup", 1, Limits.Window))),
        ["sma"] = _ => [new SampleVolatility()],
        ["garch"] = _ => [new GarchVolatility(new Garch(Asymmetric: false))],
        ["gjr"] = _ => [new GarchVolatility(new Garch(Asymmetric: true))],
        ["egarch"] = _ => [new GarchVolatility(new Egarch())],
        ["ratio"] = options => [new SampleVolatility(options.Whole("short", 2, Limits.Window))],
    };

    public static ModelOption[] For(string volatility, string window) =>
    [
        new("vol", volatility, string.Join(", ", Known.Keys)),
        new("window", window, "Days that it is estimated on"),
        new("lambda", "0.94", "Decay of ewma"),
        new("warmup", "260", "Days whose mean square starts ewma"),
        new("short", "100", "Recent days of ratio"),
    ];

    /// <summary>One filter for each volatility and each decay that plus signs join.</summary>
    public static List<IVolatilityFilter> Filters(ModelOptions options)
    {
        List<IVolatilityFilter> filters = [];
        foreach (var name in options.Text("vol").Split('+', StringSplitOptions.TrimEntries))
        {
            if (!Known.TryGetValue(name, out var read))
                throw options.Error($"vol={name} is not a volatility filter. {Spelling.Remedy(name, Known.Keys)}");
            filters.AddRange(read(options));
        }

        if (filters.Count > MostRegressors)
            throw options.Error($"there are {filters.Count} volatilities. Give at most {MostRegressors}.");
        return filters;
    }

    public static int Window(ModelOptions options, List<IVolatilityFilter> filters, int usual, int withGarch = 1000)
    {
        var fitsGarch = filters.Exists(filter => filter is GarchVolatility);
        var window = options.Whole("window", fitsGarch ? 50 : 10, Limits.Window, fitsGarch ? withGarch : usual);
        if (filters.OfType<SampleVolatility>().Any(filter => filter.Recent > window))
            throw options.Error($"short is longer than the window of {window} days. Make it shorter.");
        return window;
    }
}
