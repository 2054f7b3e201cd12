using RiskGrid.Analytics.Analysis;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains;

/// <summary>
/// One portfolio of one book. It fans out to its instruments and children, and computes. The key is <c>book/portfolio</c>.
/// It stores nothing, so each silo has its own. A call to it never leaves the silo, and so needs no short time-out and no limit on its size.
/// </summary>
[Alias("riskgrid.portfolio")]
internal interface IPortfolioGrain : IGrainWithStringKey
{
    private const string OneDay = "1.00:00:00";

    /// <summary>Its own positions and its children's, netted.</summary>
    [Alias("positions")]
    [ResponseTimeout(OneDay)]
    Task<NetPositions> Positions(Valuation valuation);

    /// <summary>Its positions, mapped and ready to be measured with others.</summary>
    [Alias("holdings")]
    [ResponseTimeout(OneDay)]
    Task<PortfolioHoldings> Holdings(Valuation valuation, bool withChildren);

    [Alias("whatif")]
    [ResponseTimeout(OneDay)]
    Task<WithWarnings<PortfolioChange>> WhatIf(RiskContext context, TradeList trades);

    [Alias("hedge")]
    [ResponseTimeout(OneDay)]
    Task<WithWarnings<HedgeResult>> Hedge(RiskContext context, HedgeRequest request, TradeList beside, CancellationToken cancellation);

    /// <summary>The P&amp;L of the valuation's exposures on the days from <paramref name="firstDay"/> to the context's last.</summary>
    [Alias("pnl")]
    [ResponseTimeout(OneDay)]
    Task<WithWarnings<double[]>> Pnl(RiskContext context, int firstDay, int firstEstimationDay);

    [Alias("capital")]
    [ResponseTimeout(OneDay)]
    Task<WithWarnings<PortfolioCapital>> Capital(RiskContext context, double specificRisk, CancellationToken cancellation);
}
