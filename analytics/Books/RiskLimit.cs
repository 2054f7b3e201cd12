namespace RiskGrid.Analytics;

/// <summary>What a limit is on.</summary>
public enum LimitMeasure
{
    Var,
    Es,

    /// <summary>The loss in a scenario, with exact revaluation.</summary>
    Stress,

    /// <summary>The net exposure to a type of factor, without sign. For rates and credit that is PV01. Currencies are not netted with each other.</summary>
    Exposure,

    /// <summary>The VaR of the portfolio less its benchmark.</summary>
    ActiveVar,

    /// <summary>The tracking error times the net asset value.</summary>
    TrackingError,
}

/// <summary>A higher limit that holds for as-of dates up to and including a day.</summary>
public sealed record LimitRaise(double Amount, DateOnly Until);

/// <summary>A limit of a portfolio. It has at most one for each measure and subject.</summary>
public sealed record RiskLimit(string Portfolio, LimitMeasure Measure = LimitMeasure.Var)
{
    /// <summary>For stress, the name of an episode or of one of the book's scenarios. For exposure, a factor type such as <c>equity</c>.</summary>
    public string? Subject { get; init; }

    /// <summary>In base currency. For VaR, null keeps the portfolio's <see cref="Analytics.Portfolio.Limit"/>. For the others, it removes the limit.</summary>
    public double? Amount { get; init; }

    /// <summary>The share of the limit from which its use is a warning, such as 0.8.</summary>
    public double? Warning { get; init; }

    public LimitRaise? Raise { get; init; }

    internal (string, LimitMeasure, string?) Key => (Portfolio.ToUpperInvariant(), Measure, Subject?.ToUpperInvariant());

    /// <summary>Such as "VaR" or "stress (Lehman)".</summary>
    internal static string Name(LimitMeasure measure, string? subject) => measure switch
    {
        LimitMeasure.Var => "VaR",
        LimitMeasure.Es => "ES",
        LimitMeasure.Stress => $"stress ({subject})",
        LimitMeasure.ActiveVar => "active VaR",
        LimitMeasure.TrackingError => "tracking error",
        _ => $"{subject} exposure",
    };
}

/// <summary>How a figure stands to its limit.</summary>
public enum LimitState
{
    Within,
    Warning,
    Over,

    /// <summary>There is no figure.</summary>
    Unknown,
}

/// <summary>A figure beside its limit.</summary>
/// <param name="Limit">As it is on the as-of date, with any raise.</param>
public sealed record LimitCheck(LimitMeasure Measure, string? Subject, double? Value, double Limit)
{
    /// <inheritdoc cref="RiskLimit.Warning"/>
    public double? Warning { get; init; }

    /// <summary>The last day of the raise that is in force, if one is.</summary>
    public DateOnly? RaisedUntil { get; init; }

    public double? Use => Limit > 0 ? Value / Limit : null;

    public LimitState State => Value switch
    {
        null => LimitState.Unknown,
        _ when Value > Limit => LimitState.Over,
        _ => Value >= Warning * Limit ? LimitState.Warning : LimitState.Within,
    };
}
