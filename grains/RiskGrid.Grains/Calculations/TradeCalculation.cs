using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains.Calculations;

/// <summary>A calculation that asks a portfolio and each one above it what some trades would do.</summary>
internal abstract class TradeCalculation : Calculation
{
    protected TradeCalculation(ResolvedRequest resolved)
        : base(resolved)
    {
        Portfolio = Catalog.Tree.Resolve(Request.Portfolio, PortfolioOption);
        Admit(Model, Context.LastDay);
    }

    protected Portfolio Portfolio { get; }

    protected async Task<PortfolioChange[]> Effects(TradeList trades) =>
        Keep(await FanOut([.. Catalog.Tree.Upwards(Portfolio)], portfolio => Grain(portfolio).WhatIf(Context, trades)));
}
