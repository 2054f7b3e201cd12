namespace RiskGrid.Grains;

/// <summary>Computes one silo's slices of a backtest or a replay. A call that is sent again with the same id joins the first.</summary>
[Alias("riskgrid.worker")]
internal interface IWorkerGrain : IGrainWithGuidKey
{
    /// <summary>Forecasts so many days, up to and including the context's last.</summary>
    [Alias("backtest")]
    Task<RollingForecast> Backtest(Guid call, RiskContext context, string portfolio, int days);

    /// <summary>Tests and ranks a portfolio's models, whose forecasts end on the context's last day.</summary>
    [Alias("judge")]
    Task<WithWarnings<BacktestResult>> Judge(Guid call, RiskContext context, PortfolioForecasts forecasts, bool keepDaily);

    /// <summary>Replays so many evenings, starting with the context's.</summary>
    [Alias("replay")]
    Task<WithWarnings<ReplayEvening[]>> Replay(Guid call, RiskContext context, string portfolio, ReplayRequest request, int evenings);

    /// <summary>Gives up its slices.</summary>
    [Alias("cancel")]
    Task Cancel();
}
