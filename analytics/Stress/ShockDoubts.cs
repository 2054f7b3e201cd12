using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics.Stress;

/// <summary>Finds where a scenario of shocks may not do what its author thinks.</summary>
internal sealed class ShockDoubts(StressScenario scenario, StressMoves shocks, BookCatalog book)
{
    private bool OthersStand => scenario.Others == OtherFactors.Still;

    /// <summary>Those that are most likely slips.</summary>
    public IEnumerable<string> Slips(Holdings holdings) => [.. Units(), .. Bypassed(holdings), .. OthersStand ? StocksOfIndex(holdings) : []];

    /// <summary>What stands still, as may well be meant.</summary>
    public IEnumerable<string> Caveats(Holdings holdings) => OthersStand ? [.. StocksWithoutIndex(holdings), .. Linkers(holdings)] : [];

    private IEnumerable<string> Units()
    {
        var inPercent = scenario.InPercent.Select(book.Market.Find).ToHashSet();
        foreach (var (factor, shock) in shocks.Factors.Zip(shocks.Changes))
        {
            if (shock >= 1 && book.MovesOf(factor) == Moves.Relative && !inPercent.Contains(factor))
                yield return $"{shock} is a rise of {shock:#,0%} in {factor}. If that is not meant, write the shock in percent.";
        }

        foreach (var (name, shock) in scenario.Shocks!.Where(shock => new FactorId(shock.Key.Trim()).IsYield && Math.Abs(shock.Value) is > 0 and < 1))
            yield return $"{name} moves by {shock} of a basis point. If that is not meant, write the shock like 100bp or 1%.";
    }

    private IEnumerable<string> Bypassed(Holdings holdings)
    {
        var onIndex = holdings.Positions.Select(position => position.Unit.Link?.Own).OfType<FactorId>().Except(holdings.Factors);
        var bypassed = onIndex.Intersect(shocks.Factors).ToList();
        if (bypassed.Count > 0)
        {
            yield return $"{FactorId.List(bypassed)} is shocked, but --mapping index has put it on its index, so its positions move only as the index does. "
                + "To shock them, use --mapping own.";
        }
    }

    private IEnumerable<string> Linkers(Holdings holdings)
    {
        static IEnumerable<Currency?> Currencies(FactorId[] factors, SeriesKind kind) =>
            factors.Where(factor => factor.Kind == kind).Select(factor => CurvePoint.Of(factor.Subject)?.Currency);
        return Currencies(holdings.Factors, SeriesKind.Real)
            .Intersect(Currencies(shocks.Factors, SeriesKind.Rate))
            .Except(Currencies(shocks.Factors, SeriesKind.Real))
            .Select(currency => $"{currency} rates are shocked, but its real rates and linkers stand still. To move them, shock REAL:{currency} too.");
    }

    private IEnumerable<string> StocksOfIndex(Holdings holdings)
    {
        var theirIndices = holdings.Factors.Except(shocks.Factors).Select(book.IndexOf).OfType<FactorId>().Intersect(shocks.Factors).ToList();
        if (theirIndices.Count > 0)
        {
            yield return $"{theirIndices[0]} is shocked, but the stocks that have it as their index stand still. "
                + "To move them, set others to conditional, or use --mapping index.";
        }
    }

    private IEnumerable<string> StocksWithoutIndex(Holdings holdings)
    {
        // A book need not say which series are indices. A shock to prices of which none is held may be meant for the market.
        var prices = Array.FindAll(shocks.Factors, factor => book.TypeOf(factor) is FactorType.Equity or FactorType.Other);
        var indices = prices.Intersect(holdings.FactorsWithLinks()).Any() ? Array.FindAll(prices, book.IsIndex) : prices;
        var standing = holdings.Factors.Except(shocks.Factors).ToList();
        var withoutIndex = standing.FindAll(factor => book.TypeOf(factor) == FactorType.Equity && book.IndexOf(factor) is null && !book.IsIndex(factor));
        if (indices.Length > 0 && withoutIndex.Count > 0)
            yield return $"{indices[0]} is shocked, but other stocks stand still: {FactorId.List(withoutIndex)}. To move them, set others to conditional.";
    }
}
