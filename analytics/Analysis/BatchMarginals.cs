using System.Buffers;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Analysis;

/// <summary>A scenario that a gradient rests on, with the derivatives of VaR and ES by its P&amp;L.</summary>
internal readonly record struct GradientEntry(int Scenario, double ByVar, double ByEs);

/// <summary>
/// The marginals of many portfolios. One portfolio alone would wait for memory at each of its factors' rows of changes. So the gradients
/// are collected first, and each row is then read for all the portfolios that hold it.
/// </summary>
/// <param name="portfolios">The most that will be added.</param>
internal sealed class BatchMarginals(ReadOnlyMemory<double>[] rows, int portfolios)
{
    private const int LongestRowInCache = 2048;

    private readonly List<DotsWanted> dense = [];
    private List<(GradientEntry[] Support, double[] Marginals, int Place)>?[]? sparseByRow;
    private double[]? copies;

    public static RiskFigures Along(ReadOnlySpan<double> pnl, GradientEntry[] support)
    {
        var var = 0.0;
        var es = 0.0;
        foreach (var (scenario, byVar, byEs) in support)
        {
            var += pnl[scenario] * byVar;
            es += pnl[scenario] * byEs;
        }

        return new(var, es);
    }

    /// <summary>Asks for VaR's and ES's marginal of each picked row, in turn. The gradient is copied.</summary>
    public void Add(RiskGradient gradient, int[] picks, double[] marginals)
    {
        var count = gradient.Var.Length;
        var length = count - FirstThatCounts(gradient.Var, FirstThatCounts(gradient.Es, count));
        copies ??= ArrayPool<double>.Shared.Rent(2 * portfolios * count);
        var start = 2 * dense.Count * count;
        Memory<double> byVar = copies.AsMemory(start, length), byEs = copies.AsMemory(start + count, length);
        gradient.Var.AsSpan(^length).CopyTo(byVar.Span);
        gradient.Es.AsSpan(^length).CopyTo(byEs.Span);
        dense.Add(new(picks, byVar, byEs, marginals));
    }

    /// <summary>The same for a gradient that rests on few scenarios.</summary>
    public void Add(GradientEntry[] support, int[] picks, double[] marginals)
    {
        if (rows.Length == 0 || rows[0].Length <= LongestRowInCache)
        {
            for (var i = 0; i < picks.Length; i++)
                (marginals[2 * i], marginals[(2 * i) + 1]) = Along(rows[picks[i]].Span, support);
            return;
        }

        sparseByRow ??= new List<(GradientEntry[], double[], int)>?[rows.Length];
        for (var i = 0; i < picks.Length; i++)
            (sparseByRow[picks[i]] ??= []).Add((support, marginals, 2 * i));
    }

    /// <summary>Writes all that was asked for. It is called once, last.</summary>
    public void Fill()
    {
        RowDots.Fill(rows, dense);
        if (copies is not null)
            ArrayPool<double>.Shared.Return(copies);
        foreach (var (row, readers) in rows.Zip(sparseByRow ?? []))
        {
            foreach (var (support, marginals, place) in readers ?? [])
                (marginals[place], marginals[place + 1]) = Along(row.Span, support);
        }
    }

    // A filter forgets, so the gradient dies away into the past. The first days, on which it is lost in the sum's rounding, are not read.
    private static int FirstThatCounts(double[] gradient, int latest)
    {
        var least = 1e-15 * Math.Sqrt(Kernels.Dot(gradient, gradient));
        var first = 0;
        while (first < latest && Math.Abs(gradient[first]) < least)
            first++;
        return first;
    }
}
