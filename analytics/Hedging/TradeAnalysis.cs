using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Hedging;

/// <summary>A portfolio's risk before any trade.</summary>
/// <param name="Pnl">In the shared scenarios. Empty if the model has none.</param>
internal sealed record Baseline(Holdings Holdings, double[] Pnl, RiskFigures Figures, IReadOnlyList<string> Warnings);

/// <summary>What trades do to a portfolio's risk, and the trades that bring it to a goal.</summary>
internal sealed class TradeAnalysis(Forecast forecast)
{
    private const int ProfilePoints = 40;
    private const double LargestUsualTrade = 20;

    public Baseline Baseline(Holdings holdings)
    {
        var warnings = forecast.Check(holdings.Factors);
        var fit = forecast.Fit(holdings);
        var pnl = holdings.Pnl(fit.Scenarios);
        return new(holdings, forecast.Shared is null ? [] : pnl, fit.Measure(pnl), warnings);
    }

    public WithWarnings<PortfolioChange> WhatIf(Portfolio portfolio, Baseline baseline, Holding[] trades)
    {
        var traded = new Holdings(trades);
        var warnings = forecast.Check(traded.Factors);
        var after = trades.Length == 0 ? baseline.Figures : After(baseline, traded);
        var change = new PortfolioChange(portfolio.Id, portfolio.Limit, Measures(baseline.Figures), Measures(after))
        {
            Unmeasured = baseline.Holdings.Unmeasured,
        };
        return new(change, [.. baseline.Warnings, .. warnings]);
    }

    public WithWarnings<HedgeResult> Hedge(
        Portfolio portfolio, Holdings holdings, IReadOnlyList<HedgeCandidate> candidates, HedgeGoal goal, double? limit, CancellationToken cancellation)
    {
        var (hedge, warnings) = Solve(holdings, candidates, goal, cancellation);
        var hedged = holdings.With(hedge.Holdings());
        var greeks = goal.IsOnGreeks ? new GreekHedger(holdings, candidates, goal) : null;
        var figure = greeks?.Figure(hedged) ?? goal.Of(hedge.After);
        var hasCosts = candidates.Any(candidate => candidate.Cost is not null);
        var result = new HedgeResult(portfolio.Id, limit, !(figure > limit), Measures(hedge.Before), Measures(hedge.After), hedge.Trades())
        {
            Target = goal.Target,
            GreeksBefore = greeks?.Greeks(holdings),
            GreeksAfter = greeks?.Greeks(hedged),
            Minimised = goal.Limit is null,
            Candidates = [.. candidates.Select(candidate => candidate.Tradable.Id)],
            Cost = hasCosts ? hedge.Used.Sum(trade => Math.Abs(trade.Amount) * trade.Candidate.CostPerUnit) : null,
            Profile = hedge.Used.Any() ? Profile(holdings, hedge.Holdings()) : [],
        };
        return new(result with { Warnings = [.. greeks?.OutOfReach() ?? [], .. Outsized(result.Trades, holdings)] }, warnings);
    }

    public WithWarnings<Hedge> Solve(Holdings holdings, IReadOnlyList<HedgeCandidate> candidates, HedgeGoal goal, CancellationToken cancellation)
    {
        var warnings = forecast.Check(holdings.With(candidates.Select(candidate => new Holding(candidate.Unit, 0))).Factors);
        if (!goal.IsOnGreeks)
            return new(new Hedger(forecast.Fit, holdings, candidates, goal, cancellation).Solve(), warnings);

        var before = forecast.Fit(holdings).Measure(holdings);
        var hedge = new Hedge(candidates, new GreekHedger(holdings, candidates, goal).Solve(), before, before);
        var hedged = holdings.With(hedge.Holdings());
        return new(hedge with { After = forecast.Fit(hedged).Measure(hedged) }, warnings);
    }

    // A candidate that hardly moves can fit the history's noise, at a size that nobody would trade.
    private static IEnumerable<string> Outsized(IReadOnlyList<Trade> trades, Holdings holdings)
    {
        var gross = holdings.Positions.Sum(position => Math.Abs(position.Quantity * position.Unit.Notional));
        return trades.Where(trade => Math.Abs(trade.Notional) > LargestUsualTrade * gross).Select(trade =>
            $"The trade in {trade.Id} is {Math.Abs(trade.Notional) / gross:N0} times the portfolio's gross size. Bound it, or name other candidates.");
    }

    private RiskFigures After(Baseline baseline, Holdings traded)
    {
        if (forecast.Shared is not { } shared)
        {
            var changed = baseline.Holdings.With(traded.Positions);
            return forecast.Fit(changed).Measure(changed);
        }

        using var scope = Scratch.Open();
        var pnl = traded.Pnl(shared.Scenarios, Scratch.Zeros(shared.Scenarios.Count));
        Kernels.AddWeighted(baseline.Pnl, 1, pnl);
        traded.ClearRounding(pnl);
        return (shared.DependsOnHoldings ? shared.For(baseline.Holdings.With(traded.Positions)) : shared).Measure(pnl);
    }

    // The risk with none to twice the hedge, wherever the model gives one.
    private List<HedgePoint> Profile(Holdings holdings, Holding[] hedge)
    {
        var fit = forecast.Fit(holdings.With(hedge));
        var own = holdings.Pnl(fit.Scenarios);
        var hedgePnl = new Holdings(hedge).Pnl(fit.Scenarios);
        List<HedgePoint> profile = [];
        for (var i = 0; i <= ProfilePoints; i++)
        {
            var fraction = 2.0 * i / ProfilePoints;
            try
            {
                var risk = Measures(fit.Measure([.. own.Zip(hedgePnl, (held, hedged) => held + (fraction * hedged))]));
                profile.Add(new(fraction, risk.Var, risk.Es));
            }
            catch (ComputationException)
            {
                // The chart has a gap there.
            }
        }

        return profile;
    }

    private RiskMeasures Measures(RiskFigures figures) => new(figures.Var, forecast.Model.HasShortfall ? figures.Es : null);
}
