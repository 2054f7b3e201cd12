using System.Buffers;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Analysis;

/// <summary>Holdings' P&amp;L in each scenario.</summary>
/// <param name="Picks">The row of each of their factors, among those of their batch.</param>
internal sealed record RevaluedHoldings(double[] Pnl, int[] Picks);

/// <summary>The P&amp;L of many holdings, each with the digits of <see cref="Holdings.Pnl(Scenarios)"/>. A factor that they share is read once.</summary>
internal sealed class BatchPnl
{
    private readonly Holdings[] many;
    private readonly Scenarios scenarios;
    private readonly WeightedSum[] sums;

    public BatchPnl(Holdings[] many, Scenarios scenarios)
    {
        this.many = many;
        this.scenarios = scenarios;
        var (factors, picks) = Number(many);
        sums = [.. many.Zip(picks, (holdings, picked) => new WeightedSum(picked, holdings.Exposures, Scratch.Unfilled(scenarios.Count)))];
        Rows = scenarios.Rows(factors);
        SparseProduct.Multiply(Rows, sums);
    }

    /// <summary>The changes of all their factors.</summary>
    public ReadOnlyMemory<double>[] Rows { get; }

    /// <summary>Adds one's repriced rows. It is called once for each, just before it is measured, so that those are still in the processor's cache.</summary>
    public RevaluedHoldings Complete(int place)
    {
        var (picks, _, pnl) = sums[place];
        many[place].AddRepriced(scenarios, pnl);
        many[place].ClearRounding(pnl);
        return new(pnl, picks);
    }

    private static (FactorId[] Factors, int[][] Picks) Number(Holdings[] many)
    {
        var most = many.Sum(holdings => holdings.Factors.Length);
        var size = FactorNumbering.CellsFor(most);
        var factors = ArrayPool<FactorId>.Shared.Rent(most);
        var cells = ArrayPool<int>.Shared.Rent(size);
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
        return InOrder(distinct, picks);
    }

    private static (FactorId[] Factors, int[][] Picks) InOrder(FactorId[] factors, int[][] picks)
    {
        var order = FactorId.InOrder(factors);
        var ranks = new int[order.Length];
        for (var rank = 0; rank < order.Length; rank++)
            ranks[order[rank]] = rank;
        foreach (var picked in picks)
        {
            foreach (ref var pick in picked.AsSpan())
                pick = ranks[pick];
        }

        return (Array.ConvertAll(order, place => factors[place]), picks);
    }
}
