namespace RiskGrid.Grains;

/// <summary>
/// One portfolio of one book. It fans out to its instruments and children, and computes. The key is <c>book/portfolio</c>.
/// A call that is sent again with the same id joins the first, so that a short time-out loses no work.
/// </summary>
[Alias("riskgrid.portfolio")]
internal interface IPortfolioGrain : IGrainWithStringKey
{
    /// <summary>Its own positions and its children's, netted.</summary>
    [Alias("positions")]
    Task<NetPositions> Positions(Valuation valuation);

    [Alias("analyse")]
    Task<WithWarnings<MeasuredPortfolio>> Analyse(Guid call, RiskContext context, [Immutable] RunRequest request);

    [Alias("whatif")]
    Task<WithWarnings<PortfolioChange>> WhatIf(Guid call, RiskContext context, TradeList trades);

    [Alias("hedge")]
    Task<WithWarnings<HedgeResult>> Hedge(Guid call, RiskContext context, HedgeRequest request);

    /// <summary>The P&amp;L of the valuation's exposures on the days from <paramref name="firstDay"/> to the context's last.</summary>
    [Alias("pnl")]
    Task<WithWarnings<double[]>> Pnl(RiskContext context, int firstDay, int firstEstimationDay);

    [Alias("stress")]
    Task<PortfolioStress[]> Stress(Guid call, Valuation valuation, StressMoves[] scenarios);

    [Alias("capital")]
    Task<WithWarnings<PortfolioCapital>> Capital(Guid call, RiskContext context, double specificRisk);
}
