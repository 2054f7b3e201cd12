namespace RiskGrid.Grains.Calculations;

/// <summary>Collects the P&amp;L histories that the model sees.</summary>
internal sealed class PnlHistoryCalculation(ResolvedRequest resolved, PnlHistoryRequest request) : Calculation(resolved)
{
    private const int MostValues = 2_000_000;

    protected override async Task<RiskResult> Compute()
    {
        if (!request.AllDays)
            Admit(Model, Context.LastDay);
        var scope = request.AllPortfolios ? Scope(allBelow: true) : Tops();
        var days = request.AllDays ? Context.LastDay : Math.Min(Model.Need.Lookback, Context.LastDay);
        if ((long)days * scope.Count > MostValues)
        {
            throw new InputException(
                PortfolioOption,
                $"{scope.Count:N0} histories of {days:N0} days are too many at once. Choose a portfolio with fewer below it.",
                Refusal.TooLarge);
        }

        var end = Context.LastDay + 1;
        var first = end - days;
        var firstEstimationDay = request.AllDays ? int.MaxValue : end - Model.Need.Window;
        var histories = Keep(await FanOut(scope, portfolio => Grain(portfolio).Pnl(Context, first, firstEstimationDay)));
        PortfolioPnl[] portfolios = [.. scope.Zip(histories, (portfolio, pnl) => new PortfolioPnl(portfolio.Id, pnl))];
        return new PnlHistoryResult(Catalog.Calendar.Dates[first..end].ToArray(), portfolios) { Window = Model.Need.Window };
    }
}
