namespace RiskGrid.Requests;

/// <summary>What every calculation can be told. Whatever is left null comes from the book's settings, or else from the defaults.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(RunRequest), "run")]
[JsonDerivedType(typeof(DecompositionRequest), "decomposition")]
[JsonDerivedType(typeof(ScenarioRequest), "scenarios")]
[JsonDerivedType(typeof(WhatIfRequest), "whatif")]
[JsonDerivedType(typeof(HedgeRequest), "hedge")]
[JsonDerivedType(typeof(CorrelationRequest), "correlations")]
[JsonDerivedType(typeof(PnlHistoryRequest), "pnl")]
[JsonDerivedType(typeof(BacktestRequest), "backtest")]
[JsonDerivedType(typeof(ReplayRequest), "replay")]
[JsonDerivedType(typeof(StressRequest), "stress")]
[JsonDerivedType(typeof(CapitalRequest), "capital")]
[JsonDerivedType(typeof(ExplainRequest), "explain")]
[JsonDerivedType(typeof(PriceRequest), "price")]
[JsonDerivedType(typeof(GreeksRequest), "greeks")]
[JsonDerivedType(typeof(FundRequest), "fund")]
[JsonDerivedType(typeof(FrtbRequest), "frtb")]
public abstract record RiskRequest
{
    private protected RiskRequest()
    {
    }

    /// <summary>The book's version. By default, the latest.</summary>
    public int? Version { get; init; }

    public DateOnly? AsOf { get; init; }

    /// <summary>Written <c>family:option=value,…</c>.</summary>
    public string? Model { get; init; }

    public Confidence? Confidence { get; init; }

    /// <summary>In days. By default, one.</summary>
    public int? Horizon { get; init; }

    public Mapping? Mapping { get; init; }

    /// <summary>By default, exact for a stress test and full for all else.</summary>
    public Revaluation? Revaluation { get; init; }

    /// <summary>Whether options age over the horizon, and are settled if they expire in it. For runs, what-ifs, hedges and replays.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool TimeDecay { get; init; }

    /// <summary>The portfolio that is meant, with all below it. Needless where the book has one root.</summary>
    public string? Portfolio { get; init; }

    /// <summary>Whether a warning about the data or the result is an error.</summary>
    public bool Strict { get; init; }

    /// <summary>Its name in routes and in the history of runs.</summary>
    internal abstract string Kind { get; }

    /// <summary>Whether it is computed as a run, which is stored, shows progress and survives the loss of a silo.</summary>
    internal virtual bool IsRun => true;
}

/// <summary>Every portfolio's value, VaR, ES, limit use and decomposition.</summary>
public record RunRequest : RiskRequest
{
    /// <summary>Groupings: factor-type, factor, index, asset-class, currency, position, portfolio, or a tag.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>Whether to give each group's VaR on its own. Without a grouping, each position's.</summary>
    public bool StandAlone { get; init; }

    /// <summary>Whether to give what each group adds to the VaR of the rest. Without a grouping, each position.</summary>
    public bool Incremental { get; init; }

    public Attribution Attribution { get; init; }

    /// <summary>Makes it the day's run of record. It must be of the whole book, on the book's own settings. Any other run is a trial.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Official { get; init; }

    /// <summary>Why an official run takes the place of the one that its day has. Both are kept.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Restate { get; init; }

    internal override string Kind => "run";
}

/// <summary>One portfolio's decomposition, with the positions in each group. It is answered at once, and not stored.</summary>
public sealed record DecompositionRequest : RunRequest
{
    public DecompositionRequest()
    {
    }

    /// <summary>With the settings of a run.</summary>
    internal DecompositionRequest(RunRequest run)
        : base(run with { Official = false, Restate = null, Strict = false })
    {
    }

    internal override string Kind => "decomposition";

    internal override bool IsRun => false;
}

/// <summary>Risk before and after some trades, for the portfolio and all above it. No stored book changes.</summary>
public sealed record WhatIfRequest : RiskRequest
{
    /// <summary>Quantities by instrument.</summary>
    public IReadOnlyDictionary<string, double> Trades { get; init; } = new Dictionary<string, double>();

    /// <summary>Exposures by factor.</summary>
    public IReadOnlyDictionary<string, double> Exposures { get; init; } = new Dictionary<string, double>();

    /// <summary>Amounts by a name that is read as a hedge's candidate is: a quantity if it is an instrument, and an exposure if it is a factor.</summary>
    public IReadOnlyDictionary<string, double> Amounts { get; init; } = new Dictionary<string, double>();

    /// <summary>Whether the figures are those of the portfolio less its benchmark. They are then for it alone.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Active { get; init; }

    internal override string Kind => "whatif";

    internal override bool IsRun => false;
}

/// <summary>How each instrument is valued: all that the book lists, or with a portfolio those that it holds.</summary>
public sealed record PriceRequest : RiskRequest
{
    /// <summary>Only these.</summary>
    public IReadOnlyList<string> Instruments { get; init; } = [];

    internal override string Kind => "price";

    internal override bool IsRun => false;
}

/// <summary>A portfolio's greeks by underlying, its vega ladder, and its P&amp;L by spot and volatility shock.</summary>
public sealed record GreeksRequest : RiskRequest
{
    /// <summary>The factor of one underlying, for only what is exposed to it. By default, all move together.</summary>
    public string? Underlying { get; init; }

    /// <summary>Returns. By default, from −20% to 20%.</summary>
    public IReadOnlyList<double> SpotShocks { get; init; } = [];

    /// <summary>In percentage points. By default, from −10 to 10.</summary>
    public IReadOnlyList<double> VolatilityShocks { get; init; } = [];

    internal override string Kind => "greeks";

    internal override bool IsRun => false;
}

/// <summary>The factor grains' EWMA covariance.</summary>
public sealed record CorrelationRequest : RiskRequest
{
    /// <summary>By default, those that the portfolio is exposed to.</summary>
    public IReadOnlyList<string> Factors { get; init; } = [];

    internal override string Kind => "correlations";

    internal override bool IsRun => false;
}

/// <summary>The P&amp;L history that VaR is computed from.</summary>
public sealed record PnlHistoryRequest : RiskRequest
{
    /// <summary>Whether to give it for every portfolio below too.</summary>
    public bool AllPortfolios { get; init; }

    /// <summary>Whether to give it from the market's first day, instead of for the days that the model looks at.</summary>
    public bool AllDays { get; init; }

    internal override string Kind => "pnl";

    internal override bool IsRun => false;
}

/// <summary>Tests and ranks models on daily forecasts, with the as-of date's exposures held fixed.</summary>
public sealed record BacktestRequest : RiskRequest
{
    /// <summary>The first day that is forecast. By default, the first for which every model has enough history.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last day that is forecast. By default, the as-of date.</summary>
    public DateOnly? To { get; init; }

    /// <summary>Models to compare, beside <see cref="RiskRequest.Model"/>. <c>study</c> stands for the study set.</summary>
    public IReadOnlyList<string> Models { get; init; } = [];

    public bool AllPortfolios { get; init; }

    /// <summary>Whether the result holds every day's forecast.</summary>
    public bool Daily { get; init; }

    /// <summary>Whether to test the VaRs of the book's official runs against the P&amp;L that followed each, instead of forecasting anew.</summary>
    public bool Stored { get; init; }

    internal override string Kind => "backtest";
}

/// <summary>What every portfolio would lose in some scenarios.</summary>
public record StressRequest : RiskRequest
{
    /// <summary>By default, the built-in episodes and the book's own scenarios.</summary>
    public IReadOnlyList<StressScenario> Scenarios { get; init; } = [];

    /// <summary>The share of face value that is recovered when an issuer defaults. By default, 0.4.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Recovery { get; init; }

    internal override string Kind => "stress";
}

/// <summary>What one portfolio would lose in some scenarios. It is answered at once, and not stored.</summary>
public sealed record ScenarioRequest : StressRequest
{
    internal override string Kind => "scenarios";

    internal override bool IsRun => false;
}

/// <summary>The Basel 2.5 charge, which fixes the confidence and the horizon.</summary>
public sealed record CapitalRequest : RiskRequest
{
    /// <summary>An amount that is added to the charge of the top portfolio.</summary>
    public double SpecificRisk { get; init; }

    internal override string Kind => "capital";
}

/// <summary>Why VaR moved since an earlier date, version or book. Give at least one of the three.</summary>
public sealed record ExplainRequest : RiskRequest
{
    /// <summary>By default, the earlier book's as-of date.</summary>
    public DateOnly? Since { get; init; }

    /// <summary>The name of the earlier book. By default, this one.</summary>
    public string? SinceBook { get; init; }

    public int? SinceVersion { get; init; }

    internal override string Kind => "explain";
}
