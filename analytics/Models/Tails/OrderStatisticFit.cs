using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Tails;

/// <summary>VaR and ES as weighted sums of the lowest values.</summary>
internal abstract class OrderStatisticFit : ITailFit
{
    /// <summary>The scenarios with the lowest z, as of the latest fit.</summary>
    protected int[] Lowest { get; set; } = [];

    protected double[] VarWeights { get; set; } = [];

    protected double[] EsWeights { get; set; } = [];

    public RiskFigures Fit(double[] z)
    {
        Rank(z);
        return new(-Sum(VarWeights, z), -Sum(EsWeights, z));
    }

    public RiskGradient Differentiate(double[] z, Attribution attribution)
    {
        var weights = VarWeights;
        var lowest = Lowest;
        if (attribution == Attribution.Smooth)
        {
            weights = QuantileWeights.Neighbourhood(weights.Select((weight, rank) => weight * (rank + 1)).Sum(), z.Length);
            lowest = Ranking.Smallest(z, weights.Length);
        }

        var gradient = new RiskGradient(z.Length) { Behind = QuantileWeights.Assign(weights, lowest) };
        foreach (var (scenario, weight) in gradient.Behind)
            gradient.Var[scenario] = -weight;
        foreach (var (scenario, weight) in QuantileWeights.Assign(EsWeights, Lowest))
            gradient.Es[scenario] = -weight;
        return gradient;
    }

    /// <summary>Sets the lowest scenarios and their weights.</summary>
    protected abstract void Rank(double[] z);

    private double Sum(double[] weights, double[] z)
    {
        var sum = 0.0;
        for (var rank = 0; rank < weights.Length; rank++)
            sum += weights[rank] * z[Lowest[rank]];
        return sum;
    }
}

/// <summary>The weights of the lowest of so many equally likely scenarios, in VaR and in ES.</summary>
internal sealed record RankWeights(double Alpha, int Count, double[] Var)
{
    public double[] Es { get; } = QuantileWeights.Shortfall(Alpha, Count);
}

/// <summary>Every scenario is equally likely, so the weights depend only on the sample's size.</summary>
/// <param name="weightsFor">Is given α and that size.</param>
internal sealed class EquallyLikelyFit(double alpha, Func<double, int, RankWeights> weightsFor) : OrderStatisticFit
{
    protected override void Rank(double[] z)
    {
        if (VarWeights.Length == 0)
        {
            var weights = weightsFor(alpha, z.Length);
            VarWeights = weights.Var;
            EsWeights = weights.Es;
        }

        Lowest = Ranking.Smallest(z, Math.Max(VarWeights.Length, EsWeights.Length));
    }
}
