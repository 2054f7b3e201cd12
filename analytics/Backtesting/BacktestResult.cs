using RiskGrid.Analytics.Models;

namespace RiskGrid.Analytics;

/// <summary>Models tested against the P&amp;L that followed their forecasts. Within a portfolio, the results are ranked best first.</summary>
public sealed record BacktestResult(DateOnly From, DateOnly To, IReadOnlyList<ModelBacktest> Results, IReadOnlyList<ModelSelection> Selections) : RiskResult
{
    /// <summary>Models that could not be fitted. The others are still reported.</summary>
    public IReadOnlyList<ModelFailure> Failures { get; init; } = [];
}

/// <summary>A model that gave no forecasts for a portfolio.</summary>
public sealed record ModelFailure(string Portfolio, string Model, string Error);

/// <summary>The model to use for a portfolio, and why.</summary>
/// <param name="Model">Null when none passes.</param>
public sealed record ModelSelection(string Portfolio, string? Model, string Reason, PnlDiagnostics Diagnostics);

/// <summary>A test's outcome. A small p-value speaks against the model.</summary>
public sealed record TestResult(double Statistic, double PValue)
{
    /// <summary>The significance level at which a model is said to pass or fail.</summary>
    public const double Level = 0.05;

    public bool Passed => PValue >= Level;
}

/// <summary>A zone of the Basel traffic light.</summary>
public enum Zone
{
    Green,
    Yellow,
    Red,
}

/// <summary>The Basel traffic light.</summary>
/// <param name="Probability">Of this many breaches or fewer, if the model is right.</param>
public sealed record TrafficLight(Zone Zone, double Probability);

/// <summary>One model's record on one portfolio. A test is null where there are too few breaches for it.</summary>
public sealed record ModelBacktest
{
    public required string Portfolio { get; init; }

    public required string Model { get; init; }

    /// <summary>From 1, within the portfolio.</summary>
    public int Rank { get; init; }

    public required int Observations { get; init; }

    public required int Breaches { get; init; }

    public required double ExpectedBreaches { get; init; }

    public required double MeanVar { get; init; }

    public required TestResult Kupiec { get; init; }

    public required TestResult Independence { get; init; }

    public required TestResult ConditionalCoverage { get; init; }

    /// <summary>Of the Berkowitz-Christoffersen-Pelletier test, for lags 1 to 10.</summary>
    public required IReadOnlyList<double> BcpPValues { get; init; }

    public bool BcpPassed => BcpPValues.All(p => p >= TestResult.Level);

    public required TestResult Binomial { get; init; }

    public required TrafficLight TrafficLight { get; init; }

    public TestResult? TimeUntilFirstFailure { get; init; }

    public TestResult? TimeBetweenFailures { get; init; }

    public TestResult? Duration { get; init; }

    public TestResult? DynamicQuantile { get; init; }

    /// <summary>Null where there is no positive ES on every breach.</summary>
    public ShortfallBacktest? Shortfall { get; init; }

    public required ForecastLosses Losses { get; init; }

    /// <summary>Of its pinball loss against that of the model with the lowest. Null for that model.</summary>
    public TestResult? DieboldMariano { get; init; }

    /// <summary>The model is in the confidence set at every level below this.</summary>
    public double? ConfidenceSetPValue { get; init; }

    /// <summary>Daily fits that failed, for which the last good parameters were kept.</summary>
    public int FailedFits { get; init; }

    /// <summary>For a model that chooses among others, the days on which it chose each.</summary>
    public IReadOnlyDictionary<string, int>? Choices { get; init; }

    public required IReadOnlyList<YearBacktest> Years { get; init; }

    public required IReadOnlyList<DailyForecast> BreachDays { get; init; }

    /// <summary>Every day, if asked for.</summary>
    public IReadOnlyList<DailyForecast>? Daily { get; init; }
}

/// <summary>A calendar year of a backtest.</summary>
public sealed record YearBacktest(
    int Year, int Observations, int Breaches, TestResult Kupiec, TestResult Independence, TestResult ConditionalCoverage,
    TrafficLight TrafficLight, double Pinball, double? AcerbiSzekely);

/// <summary>A day's P&amp;L, with the VaR and ES that were forecast for it.</summary>
public sealed record DailyForecast(DateOnly Date, double Pnl, double Var, double? Es = null)
{
    /// <summary>The loss beyond VaR.</summary>
    public double Excess => Losses.Excess(Pnl, Var);

    internal bool IsBreach => Pnl < -Var;
}

/// <summary>Mean daily scores. Lower is better.</summary>
/// <param name="FisslerZiegel">Null unless ES is positive on every day.</param>
public sealed record ForecastLosses(double Pinball, double Lopez, double Excess, double? FisslerZiegel);

/// <summary>Tests of ES.</summary>
/// <param name="AcerbiSzekelyConditional">Of the size of breaches alone. Null without any.</param>
/// <param name="ExpectedSeverity">The mean of ES/VaR on breach days.</param>
/// <param name="ObservedSeverity">The mean of loss/VaR on breach days.</param>
public sealed record ShortfallBacktest(
    AcerbiSzekelyTest AcerbiSzekely, AcerbiSzekelyTest? AcerbiSzekelyConditional, TestResult? McNeilFrey, double? ExpectedSeverity, double? ObservedSeverity);

/// <summary>A statistic that is zero on average if ES is right, and negative if it is too low, with its simulated 5% critical values.</summary>
public sealed record AcerbiSzekelyTest(double Statistic, double CriticalNormal, double CriticalT3)
{
    public bool PassedNormal => Statistic >= CriticalNormal;

    public bool PassedT3 => Statistic >= CriticalT3;
}

/// <summary>The shape of the P&amp;L. The tests are null for one that is too short or doesn't vary.</summary>
/// <param name="Kurtosis">In excess of the normal's 3.</param>
public sealed record PnlDiagnostics(
    double Mean, double Deviation, double Skewness, double Kurtosis,
    TestResult? JarqueBera, TestResult? KolmogorovSmirnov, TestResult? LjungBox, TestResult? Arch);
