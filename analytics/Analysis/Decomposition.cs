using System.Runtime.InteropServices;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Analysis;

/// <summary>
/// Splits VaR and ES among factors and positions. The model is differentiated once, by the P&amp;L of each scenario: g = ∂VaR/∂h.
/// A factor's marginal is then g · its changes, and anything's component is g · its P&amp;L.
/// </summary>
internal sealed class Decomposition
{
    private readonly Scenarios scenarios;
    private readonly RevaluedHoldings held;
    private readonly Dictionary<FactorId, RiskFigures> marginals = [];
    private readonly Dictionary<Repricer, RiskFigures> remainders = [];

    // Where the gradient rests on few scenarios, as a simulation's does, only those are read.
    private readonly GradientEntry[]? support;

    public Decomposition(FittedModel model, RevaluedHoldings held, Attribution attribution)
    {
        Model = model;
        scenarios = model.Scenarios;
        this.held = held;
        (Figures, Gradient) = model.Differentiate(Pnl, attribution);
        support = Support(Gradient, most: Pnl.Length / 16);
    }

    public Decomposition(FittedModel model, Holdings holdings, Attribution attribution)
        : this(model, new BatchPnl([holdings], model.Scenarios).Complete(0), attribution)
    {
    }

    public FittedModel Model { get; }

    public double[] Pnl => held.Pnl;

    public RiskFigures Figures { get; }

    public RiskGradient Gradient { get; }

    /// <summary>∂VaR/∂exposure and ∂ES/∂exposure.</summary>
    public RiskFigures Marginal(FactorId factor) =>
        marginals.TryGetValue(factor, out var known) ? known : marginals[factor] = Along(scenarios.Changes(factor).Span);

    /// <summary>VaR's and ES's marginal in turn: of each held factor, of some others, then of what a unit of each option adds to its exposures.</summary>
    /// <param name="later">Fills in the held factors' marginals.</param>
    public double[] Marginals(List<FactorId> others, Holding[] positions, int[] options, BatchMarginals later)
    {
        var picks = held.Picks;
        var all = new double[2 * (picks.Length + others.Count + options.Length)];
        if (support is null)
            later.Add(Gradient, picks, all);
        else
            later.Add(support, picks, all);

        var rest = MemoryMarshal.Cast<double, RiskFigures>(all.AsSpan(2 * picks.Length));
        for (var i = 0; i < others.Count; i++)
            rest[i] = Marginal(others[i]);
        if (options.Length == 0)
            return all;
        using var repriced = scenarios.Repriced.Borrow();
        for (var i = 0; i < options.Length; i++)
            rest[others.Count + i] = Along(positions[options[i]].Unit.RowIn(repriced).Span);
        return all;
    }

    public RiskFigures Component(Holding position)
    {
        var unit = Remainder(position.Unit);
        foreach (var exposure in position.Unit.Exposures)
            unit += Marginal(exposure.Factor) * exposure.Amount;
        return unit * position.Quantity;
    }

    public RiskFigures Component(IEnumerable<Holding> positions) => positions.Aggregate(default(RiskFigures), (sum, position) => sum + Component(position));

    private static GradientEntry[]? Support(RiskGradient gradient, int most)
    {
        var (byVar, byEs) = gradient;
        var count = 0;
        var found = most < 256 ? stackalloc GradientEntry[most + 1] : new GradientEntry[most + 1];
        for (var t = byVar.Length - 1; t >= 0 && count <= most; t--)
        {
            if (byVar[t] != 0 || byEs[t] != 0)
                found[count++] = new(t, byVar[t], byEs[t]);
        }

        return count <= most ? [.. found[..count]] : null;
    }

    private RiskFigures Remainder(MappedInstrument unit)
    {
        if (unit.Nonlinear is not { } option)
            return default;
        using var repriced = scenarios.Repriced.Borrow();
        return remainders.TryGetValue(option, out var known) ? known : remainders[option] = Along(unit.RowIn(repriced).Span);
    }

    private RiskFigures Along(ReadOnlySpan<double> pnl)
    {
        if (support is not null)
            return BatchMarginals.Along(pnl, support);
        var (var, es) = Kernels.Dot(pnl, Gradient.Var, Gradient.Es);
        return new(var, es);
    }
}
