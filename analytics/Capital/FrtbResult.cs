namespace RiskGrid.Analytics;

/// <summary>A charge under each of the three correlation scenarios (MAR21.6).</summary>
public sealed record CorrelationScenarios(double Low, double Medium, double High);

/// <summary>One class's charge for one measure.</summary>
/// <param name="Charge">In the scenario that sets the portfolio's charge.</param>
public sealed record ClassCharge(
    RiskClass Class, SensitivityMeasure Measure, CorrelationScenarios Scenarios, double Charge, IReadOnlyList<BucketCharge> Buckets);

/// <summary>A bucket's charge on its own, and its part of its class's, which add up.</summary>
public sealed record BucketCharge(string Bucket, double Charge, double Allocated);

/// <summary>A position's part of the capital: its sensitivities times the marginal charge of each. They add up to the total.</summary>
public sealed record AllocatedCapital(string Instrument, double Capital);

/// <summary>A portfolio's capital under the standardised approach, as if it stood alone.</summary>
public sealed record StandardisedCapital(string Id, string? Parent, CorrelationScenarios Scenarios, double DefaultCharge, double ResidualCharge)
{
    public double SensitivitiesCharge => Math.Max(Scenarios.Low, Math.Max(Scenarios.Medium, Scenarios.High));

    public double Total => SensitivitiesCharge + DefaultCharge + ResidualCharge;

    public IReadOnlyList<ClassCharge> Classes { get; init; } = [];

    public IReadOnlyList<AllocatedCapital> Positions { get; init; } = [];
}

/// <summary>A bucket or a rating that an instrument got for want of a column.</summary>
public sealed record FrtbAssumption(string Instrument, string Assumed);

/// <summary>A desk's ten-day 97.5% ES with liquidity horizons (MAR33.4), and its backtest (MAR32.19).</summary>
/// <param name="Es">Over the last 250 periods.</param>
/// <param name="StressedEs">Over the 250 in which it is highest.</param>
/// <param name="UndiversifiedEs">The sum of each risk class's ES in that window.</param>
/// <param name="Breaches99">Of one-day VaR in the last 250 days. Null, like the other, where the history is too short.</param>
public sealed record InternalModelDesk(
    string Id, string? Parent, double Es, double StressedEs, DateOnly StressedFrom, DateOnly StressedTo,
    double UndiversifiedEs, int? Breaches99, int? Breaches975)
{
    /// <summary>IMCC: half of each of the stressed figures (MAR33.15), before any multiplier.</summary>
    public double Charge => (StressedEs + UndiversifiedEs) / 2;

    public bool? PassesBacktest => Breaches99 is null ? null : Breaches99 <= 12 && Breaches975 <= 30;
}

/// <summary>The P&amp;L attribution test of MAR32.34 to 32.42.</summary>
public sealed record PnlAttribution(string Id, int Observations, double Spearman, double KolmogorovSmirnov)
{
    /// <summary><c>green</c>, <c>amber</c> or <c>red</c>.</summary>
    public string Zone => (Spearman, KolmogorovSmirnov) switch
    {
        ( < 0.7, _) or (_, > 0.12) => "red",
        ( > 0.8, < 0.09) => "green",
        _ => "amber",
    };
}

/// <summary>Capital under the Fundamental Review of the Trading Book.</summary>
public sealed record FrtbResult(IReadOnlyList<StandardisedCapital> Portfolios) : RiskResult
{
    internal const string Omissions = "It leaves out securitisations' default risk, and of the internal-models approach the non-modellable factors, "
        + "the default model and the multiplier. It is no regulatory filing.";

    /// <summary>For a file of several portfolios, all of them together.</summary>
    public StandardisedCapital? Combined { get; init; }

    public IReadOnlyList<FrtbAssumption> Assumptions { get; init; } = [];

    /// <summary>Those of each portfolio's own positions, if they were asked for.</summary>
    public IReadOnlyList<Sensitivity> Sensitivities { get; init; } = [];

    /// <summary>If the internal-models side was asked for.</summary>
    public IReadOnlyList<InternalModelDesk> Desks { get; init; } = [];

    /// <inheritdoc cref="Desks"/>
    public IReadOnlyList<PnlAttribution> Attribution { get; init; } = [];
}
