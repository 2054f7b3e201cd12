namespace RiskGrid.Analytics;

/// <summary>What every result says about itself. Amounts are unrounded and in base currency.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(RunResult), "run")]
[JsonDerivedType(typeof(WhatIfResult), "whatif")]
[JsonDerivedType(typeof(HedgeResult), "hedge")]
[JsonDerivedType(typeof(CorrelationResult), "correlations")]
[JsonDerivedType(typeof(PnlHistoryResult), "pnl")]
[JsonDerivedType(typeof(BacktestResult), "backtest")]
[JsonDerivedType(typeof(ReplayResult), "replay")]
[JsonDerivedType(typeof(StressResult), "stress")]
[JsonDerivedType(typeof(CapitalResult), "capital")]
[JsonDerivedType(typeof(ExplainResult), "explain")]
[JsonDerivedType(typeof(PriceResult), "price")]
[JsonDerivedType(typeof(GreeksResult), "greeks")]
[JsonDerivedType(typeof(FundResult), "fund")]
[JsonDerivedType(typeof(FrtbResult), "frtb")]
public abstract record RiskResult
{
    /// <summary>The day whose close was used. The forecast is for the days after it.</summary>
    [JsonPropertyOrder(-1)]
    public DateOnly AsOf { get; init; }

    /// <summary>Null only for a VaR series that was made elsewhere.</summary>
    [JsonPropertyOrder(-1)]
    public Currency? BaseCurrency { get; init; }

    [JsonPropertyOrder(-1)]
    public Confidence Confidence { get; init; } = Confidence.Default;

    [JsonPropertyOrder(-1)]
    public string Model { get; init; } = "";

    /// <summary>In days.</summary>
    [JsonPropertyOrder(-1)]
    public int Horizon { get; init; } = 1;

    [JsonPropertyOrder(-1)]
    public Mapping Mapping { get; init; }

    /// <summary>Null where the result is not of a book, or was stored by release 1.0.</summary>
    [JsonPropertyOrder(-1)]
    public Revaluation? Revaluation { get; init; }

    /// <summary>The book's name. Null where the result is not of one, or was stored by release 1.0.</summary>
    [JsonPropertyOrder(-1)]
    public string? Book { get; init; }

    /// <summary>The version of the book that was used.</summary>
    [JsonPropertyOrder(-1)]
    public int? Version { get; init; }

    /// <summary>The book's own description, such as "Simulated data".</summary>
    [JsonPropertyOrder(-1)]
    public string? Description { get; init; }

    /// <summary>Null where the result is not of one book's positions, or was stored by release 1.0.</summary>
    [JsonPropertyOrder(-1)]
    public Coverage? Coverage { get; init; }

    /// <inheritdoc cref="Coverage"/>
    [JsonPropertyOrder(-1)]
    public FilledCloses? Closes { get; init; }

    [JsonPropertyOrder(-1)]
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What is about to happen, such as a maturity within a week. Unlike warnings, these cast no doubt on the figures.</summary>
    [JsonPropertyOrder(-1)]
    public IReadOnlyList<string> Notices { get; init; } = [];
}

/// <summary>VaR and ES, as positive amounts for losses.</summary>
/// <param name="Es">Null where the model has none.</param>
public sealed record RiskMeasures(double Var, double? Es);
