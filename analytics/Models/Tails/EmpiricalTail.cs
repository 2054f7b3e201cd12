namespace RiskGrid.Analytics.Models.Tails;

/// <summary>Historical simulation: the sample's own quantile, and the mean of its worst αn values.</summary>
internal sealed class EmpiricalTail(QuantileRule rule) : ITail
{
    // A run's thousands of fits share them.
    private RankWeights? latest;

    private Func<double, int, RankWeights> WeightsFor => field ??= Weights;

    public string? Objection(int window, double alpha)
    {
        if (rule != QuantileRule.Exc || Math.Round(alpha * (window + 1), 9) >= 1)
            return null;
        var shortest = Math.Ceiling(Math.Round(1 / alpha, 9)) - 1;
        return $"has no rank α(n + 1) in {window:N0} days at {new Confidence(1 - alpha)}. Set window={shortest} or more, or lower the confidence.";
    }

    public ITailFit Start(double alpha) => new EquallyLikelyFit(alpha, WeightsFor);

    private RankWeights Weights(double alpha, int count) =>
        latest is { } known && known.Alpha == alpha && known.Count == count ? known : latest = new(alpha, count, QuantileWeights.Of(rule, alpha, count));
}
