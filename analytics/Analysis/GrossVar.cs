using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Analysis;

/// <summary>The ways round that an instrument is held.</summary>
[Flags]
internal enum HeldSides
{
    Long = 1,
    Short = 2,
}

/// <summary>The stand-alone VaRs of one unit of some instruments, long and short in turn. NaN where the model gives none.</summary>
/// <param name="Failure">Why the first of those failed.</param>
internal sealed record UnitVars(double[] Values, string? Failure)
{
    /// <param name="sides">One for each unit. A side that nobody holds is not measured.</param>
    public static UnitVars Of(IReadOnlyList<MappedInstrument?> units, int[] sides, FittedModel model)
    {
        var values = new double[2 * units.Count];
        string? failure = null;
        for (var i = 0; i < units.Count; i++)
        {
            if (sides[i] == 0 || units[i] is not { } unit)
                continue;
            using var scope = Scratch.Open();
            double[]? pnl = null;
            foreach (var side in (ReadOnlySpan<HeldSides>)[HeldSides.Long, HeldSides.Short])
            {
                if ((sides[i] & (int)side) == 0)
                    continue;
                ref var value = ref values[(2 * i) + (side == HeldSides.Long ? 0 : 1)];
                try
                {
                    pnl ??= unit.Pnl(model.Scenarios);
                    value = model.StandAloneVar(unit, side == HeldSides.Long ? 1 : -1, pnl);
                }
                catch (ComputationException refusal)
                {
                    value = double.NaN;
                    failure ??= refusal.Message;
                }
            }
        }

        return new(values, failure);
    }
}

/// <summary>The sum of stand-alone VaRs. VaR scales with size, so each instrument is measured only once long and once short.</summary>
internal static class GrossVar
{
    /// <summary>For each of a book's instruments, the <see cref="HeldSides"/> of some positions.</summary>
    public static int[] Sides(NetPositions[] positions, int instruments)
    {
        var sides = new int[instruments];
        foreach (var (places, quantities) in positions)
        {
            for (var i = 0; i < places.Length; i++)
                sides[places[i]] |= (quantities[i] > 0 ? (int)HeldSides.Long : 0) | (quantities[i] < 0 ? (int)HeldSides.Short : 0);
        }

        return sides;
    }

    /// <summary>Null if one of the positions has no VaR.</summary>
    /// <param name="unitVars">As in <see cref="UnitVars"/>, for all of a book's instruments.</param>
    public static double? Of(NetPositions positions, double[] unitVars)
    {
        var (places, quantities) = positions;
        var sum = 0.0;
        for (var i = 0; i < places.Length; i++)
            sum += quantities[i] == 0 ? 0 : Math.Abs(quantities[i]) * unitVars[(2 * places[i]) + (quantities[i] < 0 ? 1 : 0)];
        return double.IsNaN(sum) ? null : sum;
    }

    /// <summary>Adds to each parent's gross VaR, which covers only its own positions, the VaRs of its children.</summary>
    public static PortfolioRisk[] WithChildren(IReadOnlyList<PortfolioRisk> portfolios, PortfolioTree tree)
    {
        var vars = portfolios.ToDictionary(portfolio => portfolio.Id, portfolio => portfolio.Var);
        return [.. portfolios.Select(parent => tree.Children(tree[parent.Id]) is var children && children.Any()
            ? parent with { GrossVar = children.Aggregate(parent.GrossVar, (sum, child) => sum + vars.GetValueOrDefault(child.Id)) }
            : parent)];
    }
}
