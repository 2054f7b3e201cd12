using System.Buffers;

namespace RiskGrid.Analytics;

/// <summary>Holdings with their P&amp;L in each scenario, and the changes that it was made from.</summary>
/// <param name="Rows">The changes of their factors, and of others.</param>
/// <param name="Picks">The row of each of their factors.</param>
internal sealed record RevaluedHoldings(Holdings Holdings, double[] Pnl, ReadOnlyMemory<double>[] Rows, int[] Picks)
{
    /// <summary>Each has the digits of <see cref="Holdings.Pnl(Scenarios)"/>. Together they are quicker, since a factor that they share is read once.</summary>
    public static RevaluedHoldings[] Of(Holdings[] many, Scenarios scenarios)
    {
        var (factors, picks) = Number(many);
        WeightedSum[] sums = [.. many.Zip(picks, (holdings, picked) => new WeightedSum(picked, holdings.Exposures, Scratch.Zeros(scenarios.Count)))];
        var rows = scenarios.Rows(factors);
        SparseProduct.Add(rows, sums);
        foreach (var (holdings, sum) in many.Zip(sums))
        {
            holdings.AddOptions(scenarios, sum.Sum);
            holdings.ClearRounding(sum.Sum);
        }

        return [.. many.Zip(sums, (holdings, sum) => new RevaluedHoldings(holdings, sum.Sum, rows, sum.Picks))];
    }

    private static (FactorId[] Factors, int[][] Picks) Number(Holdings[] many)
    {
        var most = many.Sum(holdings => holdings.Factors.Length);
        var size = FactorNumbering.CellsFor(most);
        var (factors, cells) = (ArrayPool<FactorId>.Shared.Rent(most), ArrayPool<int>.Shared.Rent(size));
        Array.Clear(cells);
        var rows = new FactorNumbering(factors, cells.AsSpan(0, size));
        var picks = Array.ConvertAll(many, holdings => new int[holdings.Factors.Length]);
        foreach (var (holdings, picked) in many.Zip(picks))
        {
            for (var i = 0; i < picked.Length; i++)
                picked[i] = rows.Of(holdings.Factors[i]);
        }

        var distinct = factors[..rows.Count];
        ArrayPool<FactorId>.Shared.Return(factors);
        ArrayPool<int>.Shared.Return(cells);
        return (distinct, picks);
    }
}
