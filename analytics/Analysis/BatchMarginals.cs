using System.Runtime.InteropServices;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Volatility;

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
    private readonly RowDots dense = new(rows, portfolios, EwmaCovariance.Negligible);
    private readonly List<(GradientEntry[] Support, double[] Marginals)> sparse = [];

    // For each row: who of those reads it, and as which of their picks.
    private readonly List<(int Reader, int Pick)>?[] sparseByRow = new List<(int, int)>?[rows.Length];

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
    public void Add(RiskGradient gradient, int[] picks, double[] marginals) => dense.Add(picks, gradient.Var, gradient.Es, marginals);

    /// <summary>The same for a gradient that rests on few scenarios.</summary>
    public void Add(GradientEntry[] support, int[] picks, double[] marginals)
    {
        for (var i = 0; i < picks.Length; i++)
            (sparseByRow[picks[i]] ??= []).Add((sparse.Count, i));
        sparse.Add((support, marginals));
    }

    /// <summary>Writes all that was asked for. It is called once, last.</summary>
    public void Fill()
    {
        dense.Fill();
        for (var row = 0; row < rows.Length; row++)
        {
            var changes = rows[row].Span;
            foreach (var (reader, pick) in CollectionsMarshal.AsSpan(sparseByRow[row]))
            {
                var (support, marginals) = sparse[reader];
                (marginals[2 * pick], marginals[(2 * pick) + 1]) = Along(changes, support);
            }
        }
    }
}
