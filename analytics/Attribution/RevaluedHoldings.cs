using System.Runtime.InteropServices;

namespace RiskGrid.Analytics;

/// <summary>Holdings with their P&amp;L in each scenario, and the changes that it was made from.</summary>
/// <param name="Rows">The changes of their factors, and of others.</param>
/// <param name="Picks">The row of each of their factors.</param>
internal sealed record RevaluedHoldings(Holdings Holdings, double[] Pnl, ReadOnlyMemory<double>[] Rows, int[] Picks)
{
    /// <summary>Each has the digits of <see cref="Holdings.Pnl(Scenarios)"/>. Together they are quicker, since a factor that they share is read once.</summary>
    public static RevaluedHoldings[] Of(Holdings[] many, Scenarios scenarios)
    {
        var rowOf = new Dictionary<FactorId, int>();
        var sums = Array.ConvertAll(many, holdings =>
            new WeightedSum(PickRows(holdings.Factors, rowOf), holdings.Exposures, Scratch.Zeros(scenarios.Count)));
        var factors = new FactorId[rowOf.Count];
        foreach (var (factor, row) in rowOf)
            factors[row] = factor;

        var rows = scenarios.Rows(factors);
        SparseProduct.Add(rows, sums);
        foreach (var (holdings, sum) in many.Zip(sums))
            holdings.AddOptions(scenarios, sum.Sum);
        return [.. many.Zip(sums, (holdings, sum) => new RevaluedHoldings(holdings, sum.Sum, rows, sum.Picks))];
    }

    private static int[] PickRows(FactorId[] factors, Dictionary<FactorId, int> rowOf)
    {
        var picks = new int[factors.Length];
        for (var i = 0; i < picks.Length; i++)
        {
            ref var row = ref CollectionsMarshal.GetValueRefOrAddDefault(rowOf, factors[i], out var known);
            if (!known)
                row = rowOf.Count - 1;
            picks[i] = row;
        }

        return picks;
    }
}
