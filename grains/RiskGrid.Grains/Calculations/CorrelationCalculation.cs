using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Grains.Calculations;

/// <summary>Collects rows of the covariance matrix from the factor grains.</summary>
internal sealed class CorrelationCalculation(ResolvedRequest resolved, CorrelationRequest request) : Calculation(resolved)
{
    protected override async Task<RiskResult> Compute()
    {
        var problems = new ProblemList();
        var place = new Place("--factors");
        FactorId[] named = [.. request.Factors.Select(name => problems.Try(() => Catalog.Market.Factor(name, place))).Distinct()];
        problems.ThrowIfAny();

        var (valuation, holdings) = await Held(Tops());
        var factors = named.Length > 0 ? named : holdings.Factors;
        if (factors.Length > Limits.Correlations)
        {
            throw new InputException(
                place,
                $"there are {factors.Length:N0} factors, and a matrix holds at most {Limits.Correlations:N0}. Name fewer, or choose a smaller portfolio.",
                Refusal.TooLarge);
        }

        var exposures = holdings.Factors.Zip(holdings.Exposures).ToDictionary();
        var covariances = await Covariances(valuation, factors, factors);
        return CorrelationResult.From(factors, Array.ConvertAll(factors, exposures.GetValueOrDefault), covariances);
    }
}
