using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;

namespace RiskGrid.Analytics.Analysis;

/// <summary>
/// A portfolio's decomposition at its smallest: quantities and marginals. With the mapped instruments, which all portfolios share,
/// they give every row of factors and positions. It is what travels and is stored, since the rows are many times larger.
/// </summary>
/// <param name="Marginals">VaR's and ES's in turn: for each factor of the holdings, then each index that betas tie to, then each option.</param>
/// <param name="Options">The places of the positions that add something to their exposures.</param>
internal sealed record Drivers(double[] Quantities, double[] Marginals, int[] Options, bool HasShortfall)
{
    public static Drivers Of(Holdings holdings, double[] quantities, Decomposition parts, bool hasShortfall, BatchMarginals later)
    {
        var positions = holdings.Positions;
        int[] options = holdings.IsLinear ? [] : NonlinearPlaces(positions);
        var marginals = parts.Marginals(Indices(positions), positions, options, later);
        return new(quantities, marginals, options, hasShortfall);
    }

    /// <summary>The portfolio with its rows of factors and positions.</summary>
    /// <param name="units">One for each quantity.</param>
    public PortfolioRisk Expand(PortfolioRisk risk, IEnumerable<MappedInstrument> units)
    {
        var holdings = new Holdings([.. units.Zip(Quantities, (unit, quantity) => new Holding(unit, quantity))]);
        FactorId[] factors = [.. holdings.Factors, .. Indices(holdings.Positions)];
        var marginals = new Dictionary<FactorId, RiskFigures>(factors.Length);
        for (var i = 0; i < factors.Length; i++)
            marginals[factors[i]] = Marginal(i);
        var remainders = Options.Index().ToDictionary(option => option.Item, option => Marginal(factors.Length + option.Index));
        return risk with
        {
            Factors = FactorRows(holdings, marginals, remainders),
            Positions = [.. holdings.Positions.Select((position, i) => PositionRow(position, marginals, remainders.GetValueOrDefault(i)))],
        };
    }

    private static int[] NonlinearPlaces(Holding[] positions)
    {
        var places = new int[positions.Length];
        var count = 0;
        for (var i = 0; i < positions.Length; i++)
        {
            if (positions[i].Unit.Nonlinear is not null)
                places[count++] = i;
        }

        Array.Resize(ref places, count);
        return places;
    }

    // In the order in which the positions first name them. A book has few, so a list is searched.
    private static List<FactorId> Indices(Holding[] positions)
    {
        List<FactorId> indices = [];
        FactorId latest = default;
        foreach (var (unit, _) in positions)
        {
            if (unit.Link is not { } link || link.Index == latest)
                continue;
            latest = link.Index;
            if (!indices.Contains(latest))
                indices.Add(latest);
        }

        return indices;
    }

    private RiskFigures Marginal(int place) => new(Marginals[2 * place], Marginals[(2 * place) + 1]);

    private double? Shortfall(RiskFigures figures) => HasShortfall ? figures.Es : null;

    private List<FactorRisk> FactorRows(Holdings holdings, Dictionary<FactorId, RiskFigures> marginals, Dictionary<int, RiskFigures> remainders)
    {
        var presentValues = new Dictionary<FactorId, double>();
        foreach (var (unit, quantity) in holdings.Positions)
        {
            foreach (var exposure in unit.Exposures.Where(exposure => exposure.PresentValue != 0))
                presentValues[exposure.Factor] = presentValues.GetValueOrDefault(exposure.Factor) + (quantity * exposure.PresentValue);
        }

        List<FactorRisk> rows = [.. holdings.Factors.Zip(holdings.Exposures, (factor, exposure) => new FactorRisk(
            factor.Name,
            exposure,
            marginals[factor].Var,
            exposure * marginals[factor].Var,
            Shortfall(marginals[factor] * exposure),
            presentValues.TryGetValue(factor, out var mapped) ? mapped : null))];
        if (Options.Length > 0)
        {
            var rest = Options.Aggregate(default(RiskFigures), (sum, i) => sum + (remainders[i] * Quantities[i]));
            rows.Add(new(FactorRisk.Nonlinear, 0, 0, rest.Var, Shortfall(rest), null));
        }

        return rows;
    }

    private PositionRisk PositionRow(Holding position, Dictionary<FactorId, RiskFigures> marginals, RiskFigures remainder)
    {
        var (unit, quantity) = position;
        var component = unit.Exposures.Aggregate(remainder, (sum, exposure) => sum + (marginals[exposure.Factor] * exposure.Amount)) * quantity;
        var systematic = unit.Link is { } link ? quantity * link.Amount * link.Beta * marginals[link.Index].Var : (double?)null;
        var greeks = unit.Greeks?.Times(quantity);
        var pv01 = Pv01.Of(unit.Exposures, quantity);
        return new(unit.Id, quantity, quantity * unit.Value, unit.Link?.Beta, component.Var, Shortfall(component), systematic, greeks)
        {
            Pv01 = pv01.Rates,
            SpreadPv01 = pv01.Spreads,
            Bond = unit.Bond,
        };
    }
}
