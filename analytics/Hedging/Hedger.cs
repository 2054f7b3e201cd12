using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models;

namespace RiskGrid.Analytics.Hedging;

/// <summary>What a hedge is for.</summary>
/// <param name="Limit">Null to make the target as low as possible.</param>
internal readonly record struct HedgeGoal(HedgeTarget Target, double? Limit)
{
    /// <summary>Whether amounts should have few digits.</summary>
    public bool IsRound { get; init; }

    public bool IsOnGreeks => Target is not (HedgeTarget.Var or HedgeTarget.Es);

    public double Of(RiskFigures figures) => Target == HedgeTarget.Var ? figures.Var : figures.Es;
}

/// <summary>An amount for each candidate, and the risk with them by a full recomputation.</summary>
internal sealed record Hedge(IReadOnlyList<HedgeCandidate> Candidates, double[] Amounts, RiskFigures Before, RiskFigures After)
{
    public IEnumerable<(HedgeCandidate Candidate, double Amount)> Used => Candidates.Zip(Amounts).Where(trade => trade.Second != 0);

    public Holding[] Holdings(double fraction = 1) => [.. Used.Select(trade => new Holding(trade.Candidate.Unit, fraction * trade.Amount))];

    public Trade[] Trades() =>
        [.. Used.Select(trade => trade.Candidate.Tradable.Trade(trade.Candidate.Unit, trade.Amount)).OrderByDescending(trade => Math.Abs(trade.Notional))];
}

/// <summary>Finds a hedge and checks it.</summary>
/// <param name="fit">Fits the model for some holdings.</param>
internal sealed class Hedger(
    Func<Holdings, FittedModel> fit, Holdings holdings, IReadOnlyList<HedgeCandidate> candidates, HedgeGoal goal, CancellationToken cancellation = default)
{
    // The search aims this far inside the limit, so that summing the P&L in another order can't put the answer outside it.
    private const double Margin = 1e-10;

    /// <summary>
    /// A model may choose its form by the holdings, as <c>commit</c> does. The search holds that choice, and the check makes it anew.
    /// If the check then fails, the search is repeated with the choice that the hedged holdings lead to.
    /// </summary>
    public Hedge Solve()
    {
        var model = fit(holdings);
        var before = model.Measure(holdings);
        var best = new Hedge(candidates, new double[candidates.Count], before, before);
        var aim = goal.Limit * (1 - Margin);
        for (var attempt = 0; attempt < 5; attempt++)
        {
            if (goal.Of(best.After) <= goal.Limit)
                break;
            var trial = Search(model, aim);
            var hedge = best with { Amounts = WithoutDust(trial.Amounts) };
            var hedged = holdings.With(hedge.Holdings());
            var refitted = fit(hedged);
            hedge = hedge with { After = refitted.Measure(hedged) };
            if (goal.Of(hedge.After) < goal.Of(best.After))
                best = hedge;

            // A search that fell short is worth repeating only once, and only under another fit.
            var reachedAim = trial.Risk <= aim;
            if (!reachedAim && (attempt > 0 || ReferenceEquals(model, refitted)))
                break;
            model = refitted;

            // A hedge on the edge of one of VaR's jumps can fall off it by rounding alone, and a refit can miss by a little every time.
            aim *= 1 - (1e-9 * Math.Pow(100, attempt));
        }

        return goal.IsRound ? Rounded(best) : best;
    }

    // Shifting all of one candidate's size to another leaves the rounding of a difference.
    private double[] WithoutDust(double[] amounts)
    {
        double[] sizes = [.. candidates.Zip(amounts, (candidate, amount) => Math.Abs(amount) * candidate.Unit.Notional)];
        var dust = 1e-12 * sizes.Sum();
        return [.. amounts.Zip(sizes, (amount, size) => size < dust ? 0 : amount)];
    }

    // The fewest digits that still do the job, from three, so that no trade grows by more than 1%.
    // Rounding up comes first, since a larger hedge mostly lowers the risk.
    private Hedge Rounded(Hedge exact)
    {
        var allowed = goal.Of(exact.After) <= goal.Limit ? goal.Limit : goal.Of(exact.After) * 1.001;
        for (var digits = 3; digits <= 6 && exact.Used.Any(); digits++)
        {
            foreach (var round in (Func<double, double>[])[Math.Ceiling, Math.Round])
            {
                double[] amounts = [.. candidates.Zip(exact.Amounts, (candidate, amount) => candidate.Allowed(ToDigits(amount, digits, round)))];
                var hedge = exact with { Amounts = amounts };
                var hedged = holdings.With(hedge.Holdings());
                var after = fit(hedged).Measure(hedged);
                if (goal.Of(after) <= allowed)
                    return hedge with { After = after };
            }
        }

        return exact;
    }

    private static double ToDigits(double amount, int digits, Func<double, double> round)
    {
        if (amount == 0)
            return 0;
        var power = (int)Math.Floor(Math.Log10(Math.Abs(amount))) + 1 - digits;
        var steps = Math.Sign(amount) * round(Math.Round(Math.Abs(amount) / Math.Pow(10, power), 9));
        return power >= 0 ? steps * Math.Pow(10, power) : steps / Math.Pow(10, -power);
    }

    private HedgeTrial Search(FittedModel model, double? aim)
    {
        double Risk(double[] pnl)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return goal.Of(model.Measure(pnl));
            }
            catch (ComputationException)
            {
                return double.MaxValue;
            }
        }

        model.Scenarios.Prepare([.. candidates.SelectMany(candidate => candidate.Unit.Exposures, (_, exposure) => exposure.Factor).Distinct()]);
        double[][] unitPnls = [.. candidates.Select(candidate => new Holdings([new(candidate.Unit, 1)]).Pnl(model.Scenarios))];
        var space = new HedgeSpace(holdings.Pnl(model.Scenarios), candidates, unitPnls, Risk, aim ?? double.NegativeInfinity);
        var search = new HedgeSearch(space, scenariosAreDays: model.Scenarios is MarketHistory);
        return aim is null ? search.Lowest() : search.Smallest();
    }
}
