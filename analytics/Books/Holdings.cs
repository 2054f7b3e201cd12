using System.Buffers;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Books;

/// <summary>So many units of a mapped instrument.</summary>
internal readonly record struct Holding(MappedInstrument Unit, double Quantity);

/// <summary>Positions with their net exposure to each factor. Factors are in the order in which the positions first touch them.</summary>
internal sealed class Holdings
{
    private const int RowsAtOnce = 32;
    private const int MostUnmeasured = 10;

    public Holdings(Holding[] positions)
    {
        Positions = positions;
        var most = 0;
        foreach (var (unit, _) in positions)
            most += unit.Exposures.Length;
        var factors = ArrayPool<FactorId>.Shared.Rent(most);
        var exposures = ArrayPool<double>.Shared.Rent(most);
        Array.Clear(exposures, 0, most);
        var cells = FactorNumbering.CellsFor(most);
        var places = new FactorNumbering(factors, cells <= 2048 ? stackalloc int[cells] : new int[cells]);
        foreach (var (unit, quantity) in positions)
        {
            Value += quantity * unit.Value;
            IsLinear &= unit.Nonlinear is null;
            HasOptions |= unit.Greeks is not null;
            if (unit.Faults is not null && quantity != 0 && (Unmeasured ??= []).Count < MostUnmeasured)
                Unmeasured.Add(unit.Id);
            foreach (var exposure in unit.Exposures)
                exposures[places.Of(exposure.Factor)] += quantity * exposure.Amount;
        }

        Factors = factors[..places.Count];
        Exposures = exposures[..places.Count];
        ArrayPool<FactorId>.Shared.Return(factors);
        ArrayPool<double>.Shared.Return(exposures);
    }

    public Holding[] Positions { get; }

    public FactorId[] Factors { get; }

    public double[] Exposures { get; }

    public double Value { get; }

    public bool IsLinear { get; } = true;

    public bool HasOptions { get; }

    /// <summary>The first few instruments that are left out. Null if none is.</summary>
    public List<string>? Unmeasured { get; }

    private int[] Order => field ??= FactorId.InOrder(Factors);

    public IEnumerable<Holding> Options() => Positions.Where(position => position is { Unit.Greeks: not null, Quantity: not 0 });

    public double ExposureTo(FactorId factor) => Array.IndexOf(Factors, factor) is >= 0 and var place ? Exposures[place] : 0;

    /// <summary>The factors, and the prices and indices that betas tie to them.</summary>
    public FactorId[] FactorsWithLinks() =>
        [.. Factors.Union(Positions.Select(position => position.Unit.Link).OfType<IndexLink>().SelectMany(link => new[] { link.Index, link.Own }))];

    /// <summary>h = Σ exposure × change, plus what repricing adds to that, in each scenario.</summary>
    public double[] Pnl(Scenarios scenarios) => Pnl(scenarios, new double[scenarios.Count]);

    /// <summary>The same, added to <paramref name="pnl"/>.</summary>
    public double[] Pnl(Scenarios scenarios, double[] pnl)
    {
        var rows = scenarios.Rows(Factors);
        Kernels.AddWeightedRows(Array.ConvertAll(Order, place => rows[place]), Array.ConvertAll(Order, place => Exposures[place]), pnl);
        AddRepriced(scenarios, pnl);
        ClearRounding(pnl);
        return pnl;
    }

    /// <summary>A perfect hedge leaves only the rounding of its sum. That becomes zero, so that no model is fitted to it and no share taken of it.</summary>
    public void ClearRounding(double[] pnl)
    {
        var rounding = 1e-13 * TensorPrimitives.SumOfMagnitudes<double>(Exposures);
        if (Array.TrueForAll(pnl, value => Math.Abs(value) <= rounding))
            Array.Clear(pnl);
    }

    /// <summary>Adds what instruments make beyond their exposures.</summary>
    public void AddRepriced(Scenarios scenarios, double[] pnl)
    {
        if (IsLinear)
            return;
        using var repriced = scenarios.Repriced.Borrow();
        var rows = default(SomeRows);
        Span<double> weights = stackalloc double[RowsAtOnce];
        var count = 0;
        foreach (var (unit, quantity) in Positions)
        {
            if (unit.Nonlinear is null)
                continue;
            rows[count] = unit.RowIn(repriced);
            weights[count++] = quantity;
            if (count < RowsAtOnce)
                continue;
            Kernels.AddWeightedRows(rows, weights, pnl);
            count = 0;
        }

        Kernels.AddWeightedRows(rows[..count], weights, pnl);
    }

    public Holdings With(IEnumerable<Holding> trades) => new([.. Positions, .. trades]);

    /// <summary>What betas don't explain: each price, less beta times its index.</summary>
    public Holdings Specific() => new([.. Positions.Where(position => position.Unit.Link is not null).SelectMany(SpecificPart)]);

    public static Holding[] SpecificPart(Holding position) =>
        position.Unit.Link is { } link
            ? [
                new(MappedInstrument.OfFactor(link.Own), position.Quantity * link.Amount),
                new(MappedInstrument.OfFactor(link.Index), -position.Quantity * link.Amount * link.Beta)]
            : [];

    [InlineArray(RowsAtOnce)]
    private struct SomeRows
    {
        private ReadOnlyMemory<double> first;
    }
}
