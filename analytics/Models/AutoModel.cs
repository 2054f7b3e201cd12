using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models.Tails;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Models;

/// <summary>
/// The best forecast that we can build. For a portfolio that is mostly stocks, it is two thirds a Pareto tail on <see cref="NewsVolatility"/>
/// and one third a Pareto tail on GJR-GARCH. For any other, it is the mean of Pareto tails on GJR-GARCH and EGARCH and of the default <c>qr</c>.
/// </summary>
internal sealed class AutoModel : RiskModel
{
    private const int Window = 1000;
    private const int FewestStocks = 5;

    private static readonly ParetoTail Tail = new(0.1);
    private static readonly FilteredModel Gjr = new(new GarchVolatility(new Garch(Asymmetric: true)), Tail, Window);
    private static readonly FilteredModel Egarch = new(new GarchVolatility(new Egarch()), Tail, Window);
    private static readonly QuantileRegression Regression = new([new EwmaVolatility()], 800, intercept: false);
    private static readonly Combination WithoutNews = new((Gjr, 1.0 / 3), (Egarch, 1.0 / 3), (Regression, 1.0 / 3));

    public override HistoryNeed Need { get; } = HistoryNeed.Largest([WithoutNews.Need, HistoryNeed.Of(Window, [new NewsVolatility([])])]);

    public override PnlModel WithoutFactors => WithoutNews;

    public override IEnumerable<string> Caveats(RiskLevel level)
    {
        if (level.Alpha > Tail.Share)
            throw new InputException(new Place("--model"), "auto describes only the worst 10% of days. Use a confidence of 90% or more.");
        return [];
    }

    public override FittedModel Fit(MarketHistory history, Holdings holdings, RiskLevel level)
    {
        var days = history.Last(Need.Lookback);
        FittedModel FitFor(Holdings held) => For(days, held).Over(days, level, FitFor);
        return FitFor(holdings);
    }

    public override IForecaster Roll(MarketHistory history, Holdings holdings, double alpha) => For(history, holdings).Roll(history, holdings, alpha);

    private static Combination For(MarketHistory history, Holdings holdings)
    {
        List<FactorId> stocks = [];
        var equityLead = 0.0;
        foreach (var (factor, exposure) in holdings.Factors.Zip(holdings.Exposures))
        {
            var type = history.Book.TypeOf(factor);
            var typicalPnl = Math.Abs(exposure) * TypicalMove(type);
            equityLead += type == FactorType.Equity ? typicalPnl : -typicalPnl;
            if (exposure != 0 && type == FactorType.Equity && !history.Book.IsIndex(factor))
                stocks.Add(factor);
        }

        if (stocks.Count < FewestStocks || equityLead <= 0)
            return WithoutNews;
        var news = new FilteredModel(NewsVolatility.From(history.Rows([.. stocks])), Tail, Window);
        return new((news, 2.0 / 3), (Gjr, 1.0 / 3));
    }

    // A return, or basis points for a rate. It is fixed, and not taken from the factor's history, so that the choice uses no later data.
    private static double TypicalMove(FactorType type) => type switch
    {
        FactorType.Equity => 0.015,
        FactorType.Fx => 0.005,
        FactorType.Rates or FactorType.Credit => 5,
        FactorType.Volatility => 0.06,
        _ => 0.02,
    };
}
