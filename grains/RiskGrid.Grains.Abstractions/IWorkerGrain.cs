using RiskGrid.Analytics.Backtesting;
using RiskGrid.Analytics.Hedging;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Problems;
using RiskGrid.Analytics.Stress;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains;

/// <summary>Some portfolios, by name.</summary>
internal sealed record Share(string[] Portfolios)
{
    /// <summary>In a stored run, those that they go into, in order.</summary>
    public Chunk[] Chunks { get; init; } = [];
}

/// <summary>Consecutive portfolios of a run, whose decompositions are stored as one piece.</summary>
/// <param name="Number">Its place among the run's chunks.</param>
/// <param name="Start">That of its first portfolio among the run's.</param>
internal sealed record Chunk(int Number, int Start, int Count);

/// <summary>A worker's answers for its share, in order.</summary>
internal sealed record ShareResult<T>(T[] Values, IReadOnlyList<string> Warnings);

/// <summary>Stress scenarios, as one message.</summary>
internal sealed record StressList(StressMoves[] Scenarios);

/// <summary>
/// Computes one silo's shares of a firm's portfolios, or its slices of a backtest or a replay.
/// A call that is sent again with the same id joins the first.
/// </summary>
[Alias("riskgrid.worker")]
internal interface IWorkerGrain : IGrainWithGuidKey
{
    /// <summary>Measures a share, stores its decompositions, and returns their totals.</summary>
    /// <param name="pieces">The id of each of its chunks.</param>
    [Alias("run")]
    Task<ShareResult<PortfolioRisk>> Run(Guid call, RiskContext context, [Immutable] RunRequest request, Share share, string[] pieces);

    /// <summary>Each portfolio's outcome in each scenario.</summary>
    [Alias("stress")]
    Task<ShareResult<PortfolioStress[]>> Stress(Guid call, Valuation valuation, StressList scenarios, Share share);

    /// <param name="top">The portfolio that the specific risk is added to.</param>
    [Alias("capital")]
    Task<ShareResult<PortfolioCapital>> Capital(Guid call, RiskContext context, Share share, string top, double specificRisk);

    /// <summary>Each portfolio's VaR alone. It is zero for one that the context's book doesn't have.</summary>
    [Alias("vars")]
    Task<ShareResult<double>> Vars(Guid call, RiskContext context, Share share);

    /// <summary>Forecasts so many days, up to and including the context's last.</summary>
    [Alias("backtest")]
    Task<RollingForecast> Backtest(Guid call, RiskContext context, string portfolio, int days);

    /// <summary>Tests and ranks a portfolio's models, whose forecasts end on the context's last day.</summary>
    [Alias("judge")]
    Task<WithWarnings<BacktestResult>> Judge(Guid call, RiskContext context, PortfolioForecasts forecasts, bool keepDaily);

    /// <summary>Replays so many evenings, starting with the context's.</summary>
    [Alias("replay")]
    Task<WithWarnings<ReplayEvening[]>> Replay(Guid call, RiskContext context, string portfolio, ReplayRequest request, int evenings);

    /// <summary>Has its silo let go of a valuation.</summary>
    [Alias("forget")]
    Task Forget(Valuation valuation);

    /// <summary>Gives up its work.</summary>
    [Alias("cancel")]
    Task Cancel();
}
