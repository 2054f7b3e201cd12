using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Tails;

/// <summary>
/// The hybrid method of Boudoukh, Richardson and Whitelaw: a day's probability is proportional to decay^age, and the quantile is
/// interpolated linearly in cumulative probability. ES is the mean of the worst α of probability.
/// </summary>
internal sealed record AgeWeightedTail(double Decay) : ITail
{
    public ITailFit Start(double alpha) => new Fitted(alpha, Decay);

    private sealed class Fitted(double alpha, double decay) : OrderStatisticFit
    {
        protected override void Rank(double[] z)
        {
            var newest = (1 - decay) / (1 - Math.Pow(decay, z.Length));
            for (var count = 32; ; count *= 4)
            {
                Lowest = Ranking.Smallest(z, count);
                List<double> shares = [];
                double cumulative = 0, probability = 0;
                while (cumulative < alpha && shares.Count < Lowest.Length)
                {
                    probability = newest * Math.Pow(decay, z.Length - 1 - Lowest[shares.Count]);
                    shares.Add(Math.Min(probability, alpha - cumulative) / alpha);
                    cumulative += probability;
                }

                if (cumulative < alpha)
                    continue;
                EsWeights = [.. shares];

                // α lies between the cumulative probabilities of the last two days taken, or within the worst day's.
                var onPrevious = shares.Count == 1 ? 0 : (cumulative - alpha) / probability;
                VarWeights = new double[shares.Count];
                VarWeights[^1] = 1 - onPrevious;
                if (shares.Count > 1)
                    VarWeights[^2] = onPrevious;
                return;
            }
        }
    }
}
