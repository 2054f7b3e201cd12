namespace RiskGrid.Analytics;

/// <summary>The seven risk classes of MAR21.1, and the two charges beside them.</summary>
public enum RiskClass
{
    Rates,
    Credit,
    Securitisation,

    /// <summary>The correlation trading portfolio.</summary>
    Correlation,
    Equity,
    Commodity,
    Fx,

    /// <summary>Jump to default, for what is no securitisation (MAR22).</summary>
    Default,

    /// <summary>The residual risk add-on (MAR23).</summary>
    Residual,
}

/// <summary>The order of a sensitivity. Default and residual risk count as delta.</summary>
public enum SensitivityMeasure
{
    Delta,
    Vega,
    Curvature,
}

/// <summary>What a sensitivity is to. Equal ones are netted.</summary>
/// <param name="Bucket">A number; for rates and FX a currency; or for default risk corporate, sovereign or municipal.</param>
/// <param name="Name">The curve, issuer or commodity.</param>
/// <param name="Kind">Such as yield, cds or repo; a commodity's place of delivery; or for default risk the seniority.</param>
/// <param name="Tenor">In years. For vega it is the option's maturity, and for default risk the position's.</param>
public sealed record FrtbFactor(
    RiskClass Class, SensitivityMeasure Measure, string Bucket, string Name = "", string Kind = "",
    double Tenor = 0, double UnderlyingTenor = 0, string Rating = "");

/// <summary>A row of a file of sensitivities, in MAR21's units.</summary>
/// <param name="Amount">For curvature, the figure of the upward shock, beside <paramref name="Down"/>.</param>
public readonly record struct Sensitivity(string Portfolio, string Instrument, FrtbFactor Factor, double Amount, double Down = 0);
