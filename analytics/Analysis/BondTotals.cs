using RiskGrid.Analytics.Books;

namespace RiskGrid.Analytics;

/// <summary>A portfolio's bonds together. The means are weighted by value without sign, but a short counts against duration and convexity.</summary>
/// <param name="Value">In base currency, with <paramref name="Accrued"/>.</param>
/// <param name="Yield">In percent, like <paramref name="YieldToWorst"/> and <paramref name="Spread"/>.</param>
public sealed record BondTotals(double Value, double Accrued, double Yield, double YieldToWorst, double Duration, double Convexity, double Spread)
{
    internal static BondTotals? Of(Holding[] positions)
    {
        if (!Array.Exists(positions, position => position is { Unit.Bond: not null, Quantity: not 0 }))
            return null;
        var bonds = positions.Where(position => position.Unit.Bond is not null)
            .Select(position => new { Value = position.Quantity * position.Unit.Value, Figures = position.Unit.Bond! })
            .ToList();
        double Mean(Func<BondFigures, double?> figure, bool signed = false)
        {
            var known = bonds.FindAll(bond => figure(bond.Figures) is not null);
            var gross = known.Sum(bond => Math.Abs(bond.Value));
            return gross > 0 ? known.Sum(bond => (signed ? bond.Value : Math.Abs(bond.Value)) * figure(bond.Figures)!.Value) / gross : 0;
        }

        return new(
            bonds.Sum(bond => bond.Value),
            bonds.Sum(bond => bond.Figures.Accrued == 0 ? 0 : bond.Value * bond.Figures.Accrued / bond.Figures.DirtyPrice),
            Mean(bond => bond.Yield),
            Mean(bond => bond.YieldToWorst),
            Mean(bond => bond.Duration, signed: true),
            Mean(bond => bond.Convexity, signed: true),
            Mean(bond => bond.Spread));
    }
}
