using MathNet.Numerics.LinearAlgebra;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Stress;

/// <summary>One scenario as a single move of each factor.</summary>
/// <param name="Missing">Factors whose history starts after the scenario does.</param>
internal sealed record StressMoves(FactorId[] Factors, double[] Changes, FactorId[] Missing)
{
    /// <summary>The moves over some days.</summary>
    public static StressMoves Over(MarketHistory days, FactorId[] factors) =>
        new(factors, Array.ConvertAll(factors, factor => days.Move(factor, ..)), Array.FindAll(factors, factor => days[factor].FirstChange > days.Start));

    /// <summary>
    /// The factors that a scenario names, with their shocks. A vertex's own shock overrides its curve's, and a second curve's its currency's.
    /// </summary>
    public static StressMoves Named(StressScenario scenario, BookCatalog book)
    {
        var problems = new ProblemList();
        var place = scenario.Source ?? new Place($"scenario \"{scenario.Name}\"");
        var shocks = new OrderedDictionary<FactorId, double>();
        var names = new Dictionary<(FactorId, Breadth), string>();
        foreach (var (name, shock) in scenario.Shocks!.OrderBy(shock => BreadthOf(shock.Key, book.Market)))
        {
            foreach (var factor in problems.Try(() => FactorsNamed(name, book, place)) ?? [])
            {
                shocks[factor] = shock;
                var key = (factor, BreadthOf(name, book.Market));
                if (!names.TryAdd(key, name))
                    problems.Add(place, $"\"{names[key]}\" and \"{name}\" are two names for the same shock. Keep one.");
                else if (!factor.IsYield && book.MovesOf(factor) == Moves.Absolute && scenario.InPercent.Contains(name))
                    problems.Add(place, $"{factor} moves by differences, not returns. Write the change in its price, as in {factor}=-15.");
                else if (!(Math.Abs(shock) <= 1e6) || (shock < -1 && book.MovesOf(factor) == Moves.Relative))
                    problems.Add(place, $"{factor} can't move by {shock}. Write a return as -20% or -0.2, and a rate's move as 100bp.");
            }
        }

        problems.ThrowIfAny();
        return new([.. shocks.Keys], [.. shocks.Values], []);
    }

    /// <summary>Adds other factors, each moved by its conditional expectation Σ(o, s) Σ(s, s)⁺ shock.</summary>
    /// <param name="covariances">For each shocked factor, its covariance with the shocked factors and then with the others.</param>
    public StressMoves WithConditional(FactorId[] others, double[][] covariances, BookCatalog book)
    {
        // In correlations, since basis points and returns differ too much in size for one threshold of rank.
        var n = Factors.Length;
        var scales = Vector<double>.Build.Dense(n, i => covariances[i][i] > 0 ? 1 / Math.Sqrt(covariances[i][i]) : 0);
        var correlations = Matrix<double>.Build.Dense(n, n, (i, j) => covariances[i][j] * scales[i] * scales[j]);
        var standardShocks = scales.PointwiseMultiply(Vector<double>.Build.Dense(Changes));
        var weights = (correlations.PseudoInverse() * standardShocks).PointwiseMultiply(scales);
        double Expected(FactorId factor, int other)
        {
            var move = weights.Select((weight, shocked) => weight * covariances[shocked][n + other]).Sum();
            return book.MovesOf(factor) == Moves.Relative ? Math.Max(move, -1) : move;
        }

        return new([.. Factors, .. others], [.. Changes, .. others.Select(Expected)], []);
    }

    private static Breadth BreadthOf(string name, MarketData market)
    {
        var named = new FactorId(name.Trim());
        if (named.Kind == SeriesKind.Rate && Currency.TryParse(named.Subject) is not null)
            return Breadth.Currency;
        return market.Find(name) is null && market.FindCurve(name) is not null ? Breadth.Curve : Breadth.Factor;
    }

    private static FactorId[] FactorsNamed(string name, BookCatalog book, Place place)
    {
        var market = book.Market;
        if (market.Find(name) is null && book.FindInstrument(name)?.Asset is { } asset)
        {
            var series = market.Find(asset.SeriesName)?.Name ?? asset.Proxy ?? asset.SeriesName;
            throw new InputException(place, $"\"{name}\" is an instrument that moves with {series}, and no factor. Shock {series}, or add prices of its own.");
        }

        var breadth = BreadthOf(name, market);
        if (breadth == Breadth.Factor)
            return [market.Factor(name, place)];
        if (breadth == Breadth.Curve)
            return Array.ConvertAll(market.FindCurve(name)!, vertex => vertex.Factor);
        var currency = Currency.Parse(new FactorId(name.Trim()).Subject).Major;
        var rates = market.Factors.Where(factor => factor.Kind == SeriesKind.Rate && CurvePoint.Of(factor.Subject)?.Currency == currency);
        return [.. market.Curve(currency, place).Select(vertex => vertex.Factor).Union(rates)];
    }

    /// <summary>What a shock's name stands for, widest first.</summary>
    private enum Breadth
    {
        Currency,
        Curve,
        Factor,
    }
}
