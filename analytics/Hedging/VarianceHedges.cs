using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Hedging;

/// <summary>
/// The hedges with the least variance for their size: the lasso path of the portfolio's P&amp;L on the candidates'. Variance is convex and
/// moves with VaR, so these are good directions in which to look.
/// </summary>
internal static class VarianceHedges
{
    private const int Points = 14;

    /// <summary>From the smallest hedge to the largest: for the last weeks, the last months and the whole history.</summary>
    public static List<double[]> Path(HedgeSpace space, bool scenariosAreDays)
    {
        if (space.Count < 2)
            return [];
        double[] decays = scenariosAreDays ? [0.94, 0.985, 1] : [1];
        return [.. decays.SelectMany(decay => Path(space, decay))];
    }

    private static IEnumerable<double[]> Path(HedgeSpace space, double decay)
    {
        var n = space.Count;
        var days = space.Pnl.Length;
        double[] ageWeights = [.. Enumerable.Range(0, days).Select(t => Math.Pow(decay, days - 1 - t))];
        var weighted = new double[days];
        var gram = new double[n][];
        var slopes = new double[n];
        for (var i = 0; i < n; i++)
        {
            TensorPrimitives.Multiply<double>(space.UnitPnls[i], ageWeights, weighted);
            gram[i] = [.. space.UnitPnls.Select((other, j) => Kernels.Dot(weighted, other) / (space.Weight(i) * space.Weight(j)))];
            slopes[i] = Kernels.Dot(weighted, space.Pnl) / space.Weight(i);
        }

        // Coordinate descent with soft thresholds, each penalty starting from the last one's solution.
        var point = new double[n];
        var penalty = Math.Abs(TensorPrimitives.MaxMagnitude<double>(slopes));
        for (var k = 0; k < Points && penalty > 0; k++)
        {
            penalty *= k < 6 ? 0.7 : 0.4;
            for (var sweep = 0; sweep < 100 * n; sweep++)
            {
                var j = sweep % n;
                if (gram[j][j] == 0)
                    continue;
                var pull = (gram[j][j] * point[j]) - slopes[j];
                var next = Math.CopySign(Math.Max(Math.Abs(pull) - penalty, 0), pull) / gram[j][j];
                Kernels.AddWeighted(gram[j], next - point[j], slopes);
                point[j] = next;
            }

            if (point.Count(share => share != 0) > 1)
                yield return [.. point];
        }
    }
}
