using MathNet.Numerics.LinearAlgebra;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics.Hedging;

/// <summary>
/// Cancels delta, vega or both by least squares, in which 1% of an underlying counts like one point of volatility. Of several exact hedges it
/// takes the one of least squared size. Candidates with lots or bounds are then fixed one by one, and the others make up for each.
/// </summary>
internal sealed class GreekHedger
{
    private readonly Holdings holdings;
    private readonly IReadOnlyList<HedgeCandidate> candidates;
    private readonly HedgeGoal goal;
    private readonly FactorId[] underlyings;

    public GreekHedger(Holdings holdings, IReadOnlyList<HedgeCandidate> candidates, HedgeGoal goal)
    {
        this.holdings = holdings;
        this.candidates = candidates;
        this.goal = goal;
        var ofCandidates = candidates.Where(candidate => candidate.Unit.Greeks is not null).SelectMany(candidate => candidate.Unit.SpotFactors);
        underlyings = [.. Underlyings(holdings).Union(ofCandidates)];
    }

    public static IEnumerable<FactorId> Underlyings(Holdings holdings) => holdings.Options().Any()
        ? holdings.Options().SelectMany(option => option.Unit.SpotFactors).Distinct()
        : holdings.Factors.Where(factor => factor.Kind == SeriesKind.Price);

    public NetGreeks Greeks(Holdings held) => new(underlyings.Sum(factor => Math.Abs(held.ExposureTo(factor))), Vega(held));

    /// <summary>The figure that a limit applies to.</summary>
    public double Figure(Holdings held) => goal.Target == HedgeTarget.Vega ? Math.Abs(Vega(held)) : Greeks(held).Delta;

    /// <summary>Warnings for what is to be hedged, and that no candidate moves.</summary>
    public IEnumerable<string> OutOfReach()
    {
        var offered = new Holdings([.. candidates.Select(candidate => new Holding(candidate.Unit, 1))]);
        FactorId[] untouched = [.. underlyings.Except(offered.Factors).Where(factor => holdings.ExposureTo(factor) != 0)];
        if (goal.Target != HedgeTarget.Vega && untouched.Length > 0)
            yield return $"No candidate moves with {FactorId.List(untouched)}, so that delta stays. Name one in --with, or use --mapping index.";
        if (goal.Target != HedgeTarget.Delta && Vega(holdings) != 0 && !offered.Options().Any())
            yield return "No candidate has vega, so that stays. Name an option in --with.";
    }

    /// <summary>An amount for each candidate.</summary>
    public double[] Solve()
    {
        var before = Figure(holdings);
        if (before <= goal.Limit || underlyings.Length == 0)
            return new double[candidates.Count];

        // Whole lots may leave a hedge short of the limit, so each try aims further inside it.
        foreach (var share in goal.Limit > 0 ? [1 - 1e-9, 0.99, 0.9, 0.75, 0.5] : Array.Empty<double>())
        {
            var amounts = Cancelling(1 - (share * goal.Limit!.Value / before));
            var hedged = holdings.With(candidates.Zip(amounts, (candidate, amount) => new Holding(candidate.Unit, amount)));
            if (Figure(hedged) <= goal.Limit)
                return amounts;
        }

        return Cancelling(1);
    }

    private static double Vega(Holdings held) => held.Options().Sum(option => option.Quantity * option.Unit.Greeks!.Vega);

    private Vector<double> Sensitivities(Holdings held) => Vector<double>.Build.Dense([
        .. goal.Target == HedgeTarget.Vega ? [] : underlyings.Select(factor => held.ExposureTo(factor) / 100),
        goal.Target == HedgeTarget.Delta ? 0 : Vega(held)]);

    private double[] Cancelling(double share)
    {
        var left = Sensitivities(holdings) * share;
        Vector<double>[] units = [.. candidates.Select(candidate => Sensitivities(new([new(candidate.Unit, 1)])))];
        var amounts = new double[candidates.Count];
        var free = Enumerable.Range(0, candidates.Count).Where(j => units[j].L2Norm() > 0).ToList();
        while (free.Count > 0)
        {
            var perSize = Matrix<double>.Build.DenseOfColumnVectors(free.Select(j => units[j] / candidates[j].Weight));
            var sizes = perSize.PseudoInverse() * -left;
            foreach (var (place, j) in free.Index())
                amounts[j] = sizes[place] / candidates[j].Weight;

            // The one that has to move most comes first.
            double Miss(int j) => Math.Abs(Allowed(j, amounts[j]) - amounts[j]) * units[j].L2Norm();
            var worst = free.MaxBy(Miss);
            if (Miss(worst) == 0)
                break;
            amounts[worst] = Allowed(worst, amounts[worst]);
            left += units[worst] * amounts[worst];
            free.Remove(worst);
        }

        return amounts;
    }

    private double Allowed(int candidate, double amount) =>
        candidates[candidate].Allowed(goal.IsRound && Math.Abs(amount) >= 100 ? Math.Round(amount) : amount);
}
