using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics;

/// <summary>What an option desk reads: a portfolio's greeks by underlying, its vega ladder, and its P&amp;L by spot and volatility shock.</summary>
/// <param name="Options">Null where it holds none.</param>
public sealed record GreeksResult(
    string Portfolio, OptionTotals? Options, IReadOnlyList<UnderlyingGreeks> Underlyings, IReadOnlyList<VegaStep> VegaLadder, ShockGrid Grid) : RiskResult;

/// <summary>The options on one underlying.</summary>
/// <param name="Id">The underlying's factor. For a currency pair, it is the first of its currencies that is not the base currency.</param>
/// <param name="NetDelta">The whole portfolio's exposure to it, with stocks and futures, in base currency per 100%.</param>
public sealed record UnderlyingGreeks(string Id, double NetDelta, OptionTotals Options)
{
    /// <param name="perReturn">A factor's change when it rises by 100%.</param>
    internal static UnderlyingGreeks[] Of(Holdings holdings, Func<FactorId, double> perReturn) => [.. holdings.Options()
        .GroupBy(position => position.Unit.Underlying)
        .Select(same => new UnderlyingGreeks(same.Key.Name, holdings.ExposureTo(same.Key) * perReturn(same.Key), OptionTotals.Of([.. same])!))
        .OrderByDescending(underlying => Math.Abs(underlying.Options.Vega))];
}

/// <summary>The part of vega that rests on one volatility factor, in base currency per percentage point. The steps add up to vega.</summary>
public sealed record VegaStep(string Id, double Vega)
{
    /// <summary>The id of the step for options whose volatility no factor moves.</summary>
    public const string Fixed = "(fixed)";

    internal static VegaStep[] Of(Holdings holdings)
    {
        static IEnumerable<(FactorId Factor, double Vega)> Steps(Holding option)
        {
            var points = Array.FindAll(option.Unit.Exposures, exposure => exposure.Factor.Kind == SeriesKind.Volatility);
            return points.Length == 0
                ? [(new(Fixed), option.Quantity * option.Unit.Greeks!.Vega)]
                : points.Select(point => (point.Factor, option.Quantity * point.Amount / option.Unit.Greeks!.ImpliedVolatility!.Value));
        }

        return [.. holdings.Options().SelectMany(Steps)
            .AggregateBy(step => step.Factor, 0.0, (sum, step) => sum + step.Vega)
            .Where(step => step.Value != 0)
            .OrderBy(step => step.Key.Curve, StringComparer.Ordinal)
            .ThenBy(step => CurvePoint.Of(step.Key.Subject) is { } point ? (point.Tenor.Years, point.Moneyness ?? 100) : default)
            .Select(step => new VegaStep(step.Key.Name, step.Value))];
    }
}

/// <summary>P&amp;L by full revaluation, when the underlyings move together and every option's volatility shifts.</summary>
/// <param name="SpotShocks">Returns, such as −0.1.</param>
/// <param name="VolatilityShocks">In percentage points.</param>
/// <param name="Pnl">For each volatility shock, a row over the spot shocks.</param>
public sealed record ShockGrid(IReadOnlyList<double> SpotShocks, IReadOnlyList<double> VolatilityShocks, IReadOnlyList<IReadOnlyList<double>> Pnl)
{
    /// <param name="perReturn">For each factor that is shocked, its change when it rises by 100%.</param>
    internal static ShockGrid Of(Holdings holdings, Dictionary<FactorId, double> perReturn, IReadOnlyList<double> spots, IReadOnlyList<double> volatilities)
    {
        var changes = perReturn.ToDictionary(factor => factor.Key, factor => volatilities.SelectMany(_ => spots, (_, spot) => spot * factor.Value).ToArray());
        var scenarios = new ExplicitScenarios(spots.Count * volatilities.Count, changes)
        {
            VolatilityShifts = volatilities.SelectMany(_ => spots, (points, _) => points / 100).ToArray(),
        };
        return new(spots, volatilities, [.. holdings.Pnl(scenarios).Chunk(spots.Count)]);
    }
}
