using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Models.Catalogue;
using RiskGrid.Analytics.Models.Simulation;
using RiskGrid.Analytics.Models.Tails;
using RiskGrid.Analytics.Problems;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics;

/// <summary>Every model family with its options. To add one, write its class and give it an entry here.</summary>
public static class ModelCatalogue
{
    /// <summary>The model that is used where none is named.</summary>
    public const string Default = "qr";

    private const string DefaultCandidates = "(hs:window=260)+(hs:vol=ratio,window=260)+(mc:vol=sma)+(mc:vol=garch)+bvar";

    private static readonly ModelOption Seed = new("seed", "1", "Seed of the random numbers");

    private static readonly (ModelFamily Family, Func<ModelOptions, RiskModel> Build)[] Entries =
    [
        (new("qr", "Quantile regression of P&L on its volatility, solved exactly",
            [.. VolatilityOptions.For("ewma", "800"), new("intercept", "false", "Adds a constant")]), BuildQuantileRegression),
        Filtered("normal", "Normal distribution", "ewma", [], _ => new NormalTail()),
        Filtered("t", "Student t, by maximum likelihood", "ewma", [], _ => new StudentTail(Generalised: false)),
        Filtered("sgt", "Skewed generalised t, by maximum likelihood", "ewma", [], _ => new StudentTail(Generalised: true)),
        Filtered("cf", "Cornish-Fisher expansion", "ewma", [], _ => new CornishFisherTail()),
        (new("hs", "Historical simulation",
            [
                .. VolatilityOptions.For("none", "520"),
                new("quantile", "exc", "exc, inc, order or hd (Harrell-Davis)"), new("decay", "", "Weights days by decay^age"),
                new("horizon", "scale", "scale one day by the root of a longer horizon, or overlap: use the changes over it")
            ]), BuildHistorical),
        Filtered("kde", "Gaussian kernel density", "none", [new("paths", "", "Draws from the density instead of solving it"), Seed],
            options => options.Has("paths") ? new KernelTail(Paths(options), ReadSeed(options)) : new KernelTail(null, 0)),
        Filtered("evt", "Generalised Pareto tail", "gjr", [new("tail", "0.1", "The share of days in the tail")],
            options => new ParetoTail(options.Number("tail", 0, 0.5))),
        (new("mc", "Monte Carlo: correlated factor paths, repriced",
            [
                new("vol", "ewma", "sma, ewma, or garch (one for each factor)"), new("window", "260", "Days that it is estimated on"),
                new("lambda", "0.94", "Decay of ewma"), new("shocks", "normal", "normal or t"), new("dof", "5", "Degrees of freedom of t shocks"),
                new("rates", "normal", "normal or vasicek"), new("commodities", "gbm", "gbm or reverting"),
                new("horizon", "simulate", "simulate each day of a longer horizon, or scale by its root"), new("paths", "50000", "Simulated paths"), Seed
            ]), BuildMonteCarlo),
        (new("bvar", "Bayesian vector autoregression with a Minnesota prior",
            [
                new("window", "260", "Days that it is estimated on"), new("lags", "1", "1 to 10, or bic"),
                new("tightness", "0.2", "The prior's standard deviation for a first lag"), new("paths", "10000", "Predictive draws"), Seed
            ]), BuildBayesianVar),
        (new("commit", "The Commitment Machine: the candidate with the least recent loss",
            [
                new("window", "50", "Days over which losses are summed"), new("loss", "excess", "excess, count or pinball"),
                new("candidates", DefaultCandidates, "Models joined by +, in brackets if they have options")
            ]), BuildCommitmentMachine),
        (new("auto", "The best forecast that we can build: a combination that also listens to the market's volatility", []), _ => new AutoModel()),
    ];

    public static IReadOnlyList<ModelFamily> Families { get; } = Array.ConvertAll(Entries, entry => entry.Family);

    /// <summary>The models that <c>--models study</c> compares.</summary>
    public static IReadOnlyList<string> Study { get; } =
    [
        "normal:lambda=0.96", "normal", "sgt", "hs:window=260", "hs", "hs:vol=ewma", "hs:vol=ewma,window=260", "qr:lambda=0.96,window=520",
        "qr:lambda=0.96,window=520,intercept=true", "qr:lambda=0.96+0.9,window=520,intercept=true", "qr:lambda=0.96+0.9,window=520",
        "qr:lambda=0.96+0.9,window=260", "qr",
    ];

    internal static RiskModel Parse(string text, Place? place = null)
    {
        place ??= new Place("--model");
        if (text.Length > 1000)
            throw new InputException(place, "the model is more than 1,000 characters long. Shorten it.", Refusal.TooLarge);
        var parts = text.Split(':', 2, StringSplitOptions.TrimEntries);
        var (family, build) = Array.Find(Entries, entry => entry.Family.Name.Equals(parts[0], StringComparison.OrdinalIgnoreCase));
        if (family is null)
            throw new InputException(place, $"no model family \"{parts[0]}\". {Spelling.Remedy(parts[0], Families.Select(known => known.Name))}");

        var options = new ModelOptions(family, parts.ElementAtOrDefault(1) ?? "", place);
        var model = build(options);
        options.RefuseUnread();
        model.Name = text.Trim();
        return model;
    }

    private static (ModelFamily, Func<ModelOptions, RiskModel>) Filtered(
        string name, string description, string volatility, ModelOption[] own, Func<ModelOptions, ITail> readTail)
    {
        var family = new ModelFamily(name, description, [.. VolatilityOptions.For(volatility, volatility == "gjr" ? "1000" : "520"), .. own]);
        return (family, options => BuildFiltered(options, readTail));
    }

    private static FilteredModel BuildFiltered(ModelOptions options, Func<ModelOptions, ITail> readTail)
    {
        var filters = VolatilityOptions.Filters(options);
        var tail = readTail(options);
        if (filters is not [var filter])
            throw options.Error("only qr takes several volatilities. Give one.");
        var window = tail is NormalTail ? NormalWindow(options, filter) : VolatilityOptions.Window(options, filters, 520);
        return new(filter, tail, window);
    }

    // The normal tail has nothing to estimate, so there is a window only where tomorrow's volatility depends on one.
    private static int NormalWindow(ModelOptions options, IVolatilityFilter filter) => filter switch
    {
        NoVolatility => throw options.Error("normal needs a volatility. Use vol=sma for one that is constant over the window."),
        EwmaVolatility when options.Has("window") => throw options.Error(
            "normal with vol=ewma has no window. Set lambda to change its memory, or add vol=sma to weigh the window's days alike."),
        EwmaVolatility => 0,
        SampleVolatility { Recent: not null } when options.Has("window") => throw options.Error(
            "normal with vol=ratio has no window, since it looks only at the last few days. Set short to their number, or use vol=sma."),
        SampleVolatility { Recent: { } recent } => recent,
        _ => VolatilityOptions.Window(options, [filter], 520),
    };

    private static RiskModel BuildHistorical(ModelOptions options)
    {
        var daily = BuildFiltered(options, ReadHistoricalTail);
        if (options.Choice("horizon", "scale", "overlap") == "scale")
            return daily;
        return VolatilityOptions.Filters(options) is [NoVolatility]
            ? new OverlappingModel(daily)
            : throw options.Error("overlapping changes share most of their days, so no volatility can be fitted to them. Remove vol, or horizon.");
    }

    private static ITail ReadHistoricalTail(ModelOptions options) =>
        options.Has("decay") ? new AgeWeightedTail(options.Number("decay", 0.5, 1)) : new EmpiricalTail(options.Choice<QuantileRule>("quantile"));

    private static QuantileRegression BuildQuantileRegression(ModelOptions options)
    {
        var filters = VolatilityOptions.Filters(options);
        var window = VolatilityOptions.Window(options, filters, 800, withGarch: 800);
        return new(filters, window, intercept: options.Choice("intercept", "true", "false") == "true");
    }

    private static MonteCarlo BuildMonteCarlo(ModelOptions options)
    {
        var volatility = options.Choice<FactorVolatility>("vol");
        return new(new(
            volatility,
            options.Whole("window", 20, 5000),
            volatility == FactorVolatility.Ewma ? options.Number("lambda", 0, 1) : EwmaCovariance.Decay,
            Paths(options),
            ReadSeed(options),
            options.Choice("shocks", "normal", "t") == "t" ? options.Number("dof", 0.1, 1e6) : null,
            options.Choice("rates", "normal", "vasicek") == "vasicek",
            options.Choice("commodities", "gbm", "reverting") == "reverting",
            options.Choice("horizon", "simulate", "scale") == "simulate"));
    }

    private static BayesianVar BuildBayesianVar(ModelOptions options) => new(
        options.Whole("window", 40, 5000),
        options.Text("lags").Equals("bic", StringComparison.OrdinalIgnoreCase) ? null : options.Whole("lags", 1, BayesianVar.MostLags),
        options.Number("tightness", 1e-9, 1e9),
        Paths(options),
        ReadSeed(options));

    private static CommitmentMachine BuildCommitmentMachine(ModelOptions options)
    {
        static string WithoutBrackets(string text) => text.StartsWith('(') && text.EndsWith(')') ? text[1..^1] : text;
        var candidates = ModelOptions.Split(options.Text("candidates"), '+').ConvertAll(text => Parse(WithoutBrackets(text), options.Place));
        if (candidates.Count is < 2 or > 20 || candidates.Exists(candidate => candidate is CommitmentMachine))
            throw options.Error("commit takes 2 to 20 candidates of other families, such as candidates=qr+(hs:vol=ewma,window=260).");
        if (candidates.Exists(candidate => candidate is OverlappingModel))
            throw options.Error("commit chooses by one-day losses, so its candidates can't have horizon=overlap. Remove it.");
        return new(candidates, options.Whole("window", 1, 2600), options.Choice<CommitmentLoss>("loss"));
    }

    private static int Paths(ModelOptions options) => options.Whole("paths", 100, Limits.Paths);

    private static int ReadSeed(ModelOptions options) => options.Whole("seed", 0, int.MaxValue);
}
