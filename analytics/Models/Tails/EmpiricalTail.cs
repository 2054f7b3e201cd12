namespace RiskGrid.Analytics.Models.Tails;

/// <summary>Historical simulation: the sample's own quantile, and the mean of its worst αn values.</summary>
internal sealed record EmpiricalTail(QuantileRule Rule) : ITail
{
    public string? Objection(int window, double alpha)
    {
        if (Rule != QuantileRule.Exc || Math.Round(alpha * (window + 1), 9) >= 1)
            return null;
        var shortest = Math.Ceiling(Math.Round(1 / alpha, 9)) - 1;
        return $"has no rank α(n + 1) in {window:N0} days at {new Confidence(1 - alpha)}. Set window={shortest} or more, or lower the confidence.";
    }

    public ITailFit Start(double alpha) => new EquallyLikelyFit(alpha, count => QuantileWeights.Of(Rule, alpha, count));
}
