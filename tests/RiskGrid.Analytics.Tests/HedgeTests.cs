using CsCheck;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Hedging;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Tests;

public class HedgeTests
{
    [Fact]
    public void A_round_hedge_reaches_the_limit_with_few_digits_and_at_most_a_hundredth_more() => Gen.Int[1, 1000].Check(8, seed =>
    {
        var problem = new Problem(seed, "normal", 0.8);
        var exact = problem.Solve(problem.Candidates);
        var round = new Hedger(_ => problem.Fit, problem.Book.Holdings, problem.Candidates, new(HedgeTarget.Var, problem.Limit) { IsRound = true }).Solve();
        Assert.True(problem.Reaches(round));
        Assert.InRange(Size(round) / Size(exact), 0.99, 1.01);
        Assert.All(round.Amounts, amount => Assert.Equal(double.Parse(FormattableString.Invariant($"{amount:G3}")), amount));
    });

    [Fact]
    public void Several_candidates_never_need_more_than_the_best_one_alone() => Gen.Select(Gen.Int[1, 1000], Gen.Double[0.7, 0.95]).Check(8, sample =>
    {
        var problem = new Problem(sample.Item1, "qr", sample.Item2);
        var alone = problem.Candidates.Select(candidate => problem.Solve(candidate)).Where(problem.Reaches).Select(Size).DefaultIfEmpty(double.MaxValue).Min();
        var together = problem.Solve(problem.Candidates);
        Assert.True(problem.Reaches(together));
        Assert.True(Size(together) <= alone * (1 + 1e-9), $"{Size(together)} is more than {alone}");
    });

    [Theory]
    [InlineData("qr")]
    [InlineData("hs")]
    [InlineData("normal")]
    public void Two_candidates_are_within_one_percent_of_a_brute_force_grid(string model) =>
        Gen.Select(Gen.Int[1, 1000], Gen.Double[0.6, 0.9]).Check(4, sample =>
        {
            var problem = new Problem(sample.Item1, model, sample.Item2);
            var hedge = problem.Solve(problem.Candidates[..2]);
            Assert.True(problem.Reaches(hedge));
            var step = Size(hedge) / 70;
            var smaller = from i in Enumerable.Range(-70, 141)
                          from j in Enumerable.Range(-70, 141)
                          where Math.Abs(i) + Math.Abs(j) < 70 / 1.01
                          select (i * step, j * step);
            Assert.DoesNotContain(smaller, point => problem.Var(point.Item1, point.Item2) <= problem.Limit);
        });

    [Fact]
    public void A_bound_that_is_a_whole_number_of_fractional_lots_can_be_reached()
    {
        var candidate = new HedgeCandidate(new(TradeKind.Factor, "X"), MappedInstrument.OfFactor(new("X"))) { Min = -0.3, Max = 0.7, Lot = 0.1 };
        Assert.Equal((-0.3, 0.7), (candidate.Allowed(-5), candidate.Allowed(5)));
    }

    [Fact]
    public void Whole_contracts_are_the_smallest_that_a_search_of_all_finds()
    {
        var problem = new Problem(3, "qr", 0.7);
        var hedge = problem.Solve(problem.Candidates[0] with { Lot = 9000 }, problem.Candidates[1] with { Lot = 13_000 });
        var all = from i in Enumerable.Range(-30, 61)
                  from j in Enumerable.Range(-30, 61)
                  where problem.Var(9000 * i, 13_000 * j) <= problem.Limit
                  select Math.Abs(9000.0 * i) + Math.Abs(13_000 * j);
        Assert.Equal((0, 0), (hedge.Amounts[0] % 9000, hedge.Amounts[1] % 13_000));
        Close.Relative(all.Min(), Size(hedge), 0.01);
    }

    [Fact]
    public void Costs_shift_the_hedge_and_bounds_hold()
    {
        var problem = new Problem(4, "normal", 0.8);
        var (cheap, dear) = (problem.Candidates[0] with { Cost = 1 }, problem.Candidates[1] with { Cost = 50 });
        var free = problem.Solve(cheap, dear);
        Assert.Equal(0, free.Amounts[1]);
        var bounded = problem.Solve(cheap with { Min = free.Amounts[0] / 2 }, dear);
        Assert.True(problem.Reaches(bounded));
        Assert.InRange(bounded.Amounts[0], free.Amounts[0] / 2, 0.495 * free.Amounts[0]);
    }

    [Fact]
    public void The_lowest_normal_VaR_is_at_the_least_variance_hedge_and_a_limit_below_it_is_not_reached()
    {
        var problem = new Problem(5, "normal", 0.01);
        var (pnl, unit) = (problem.Book.Holdings.Pnl(problem.Book.History), problem.Book.History.Changes(new("S0")).ToArray());
        var best = -EwmaCovariance.Rebuild([0, .. pnl], [0, .. unit], pnl.Length) / EwmaCovariance.Rebuild([0, .. unit], [0, .. unit], pnl.Length);
        Close.Relative(best, new Hedger(_ => problem.Fit, problem.Book.Holdings, problem.Candidates[..1], new(HedgeTarget.Var, null)).Solve().Amounts[0], 1e-3);
        Close.Relative(problem.Var(best, 0), problem.Solve(problem.Candidates[0]).After.Var, 1e-6);
    }

    [Fact]
    public void A_hedge_can_target_ES()
    {
        var problem = new Problem(6, "hs", 1);
        var limit = 0.8 * problem.Fit.Measure(problem.Book.Holdings).Es;
        Close.Relative(limit, new Hedger(_ => problem.Fit, problem.Book.Holdings, problem.Candidates, new(HedgeTarget.Es, limit)).Solve().After.Es, 1e-8);
    }

    private static double Size(Hedge hedge) => hedge.Amounts.Sum(Math.Abs);

    private sealed class Problem
    {
        private readonly Holdings holdings;

        public Problem(int seed, string model, double share)
        {
            Book = new(Simulated.Stocks(seed, 4, 1100));
            (holdings, Fit) = (Book.Holdings, Book.Fit(model));
            Limit = share * Fit.Measure(holdings).Var;
            Candidates = [.. holdings.Factors.Select(factor => new HedgeCandidate(new(TradeKind.Factor, factor.Name), MappedInstrument.OfFactor(factor)))];
        }

        public MappedBook Book { get; }

        public FittedModel Fit { get; }

        public double Limit { get; }

        public HedgeCandidate[] Candidates { get; }

        public Hedge Solve(params HedgeCandidate[] candidates) => new Hedger(_ => Fit, holdings, candidates, new(HedgeTarget.Var, Limit)).Solve();

        public bool Reaches(Hedge hedge) => Fit.Measure(holdings.With(hedge.Holdings())).Var <= Limit;

        public double Var(double first, double second) => Fit.Measure(holdings.With([new(Candidates[0].Unit, first), new(Candidates[1].Unit, second)])).Var;
    }
}
