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
    private const int LongestRowInCache = 2048;

    private readonly RowDots dense = new(rows, portfolios, EwmaCovariance.Negligible);
    private List<(GradientEntry[] Support, double[] Marginals, int Place)>?[]? sparseByRow;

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
        dense.Fill();
        foreach (var (row, readers) in rows.Zip(sparseByRow ?? []))
        {
            foreach (var (support, marginals, place) in readers ?? [])
                (marginals[place], marginals[place + 1]) = Along(row.Span, support);
        }
    }
}
