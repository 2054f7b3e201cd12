using MathNet.Numerics;

namespace RiskGrid.Analytics.Models.Tails;

/// <summary>How an empirical quantile is read from n sorted values.</summary>
internal enum QuantileRule
{
    /// <summary>At rank α(n + 1), interpolated: Excel's PERCENTILE.EXC.</summary>
    Exc,

    /// <summary>At rank 1 + α(n − 1), interpolated: Excel's PERCENTILE.INC.</summary>
    Inc,

    /// <summary>At rank ⌈αn⌉.</summary>
    Order,

    /// <summary>Harrell and Davis: every rank, weighted by the beta distribution of the quantile's order statistic.</summary>
    Hd,
}

/// <summary>Quantiles and tail means as weights on the lowest values, lowest first.</summary>
internal static class QuantileWeights
{
    public static double[] Of(QuantileRule rule, double alpha, int count) => rule switch
    {
        QuantileRule.Exc => AtRank(alpha * (count + 1), count),
        QuantileRule.Inc => AtRank(1 + (alpha * (count - 1)), count),
        QuantileRule.Order => AtRank(Math.Ceiling(Math.Round(alpha * count, 9)), count),
        _ => HarrellDavis(alpha, count),
    };

    /// <summary>The mean of the worst αn values, the last counted by its fraction.</summary>
    public static double[] Shortfall(double alpha, int count)
    {
        var size = Math.Round(alpha * count, 9);
        var weights = new double[(int)Math.Ceiling(size)];
        for (var rank = 0; rank < weights.Length; rank++)
            weights[rank] = Math.Min(size - rank, 1) / size;
        return weights;
    }

    /// <summary>A triangle around a rank, counted from 1. Its half-width is twice the rank's sampling error, √rank.</summary>
    public static double[] Neighbourhood(double rank, int count)
    {
        var width = Math.Max(2 * Math.Sqrt(rank), 3);
        double[] weights = [.. Enumerable.Range(1, Math.Min((int)(rank + width), count)).Select(other => Math.Max(1 - (Math.Abs(other - rank) / width), 0))];
        TensorPrimitives.Divide(weights, weights.Sum(), weights);
        return weights;
    }

    /// <summary>The weights, placed on the scenarios that have those ranks.</summary>
    public static ScenarioWeight[] Assign(double[] weights, int[] lowest) =>
        [.. weights.Select((weight, rank) => new ScenarioWeight(lowest[rank], weight)).Where(scenario => scenario.Weight > 0)];

    private static double[] AtRank(double rank, int count)
    {
        rank = Math.Clamp(Math.Round(rank, 9), 1, count);
        var weights = new double[(int)Math.Ceiling(rank)];
        for (var other = 1; other <= weights.Length; other++)
            weights[other - 1] = Math.Max(1 - Math.Abs(other - rank), 0);
        return weights;
    }

    private static double[] HarrellDavis(double alpha, int count)
    {
        List<double> weights = [];
        for (var mass = 0.0; mass < 1 - 1e-14 && weights.Count < count;)
        {
            var next = SpecialFunctions.BetaRegularized(alpha * (count + 1), (1 - alpha) * (count + 1), (weights.Count + 1.0) / count);
            weights.Add(next - mass);
            mass = next;
        }

        return [.. weights];
    }
}
