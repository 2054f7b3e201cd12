using MathNet.Numerics.Statistics;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Capital;

/// <summary>The ES of the internal-models approach and its tests, with today's positions held fixed.</summary>
internal static class InternalModel
{
    public const int Days = 250, BaseHorizon = 10;

    private static readonly int[] Horizons = [10, 20, 40, 60, 120];

    /// <summary>ES = √Σ ES(j)² (LH(j) − LH(j−1))/10, where ES(j) moves only the factors whose liquidity horizon is at least LH(j).</summary>
    /// <param name="exact">The positions with exact revaluation.</param>
    /// <param name="breaches">At 99% and 97.5%.</param>
    public static InternalModelDesk Desk(Portfolio portfolio, Holdings exact, MarketHistory history, FrtbRules rules, (int? At99, int? At975) breaches)
    {
        var periods = new OverlappingChanges(history, BaseHorizon);
        var classes = new Dictionary<FactorId, (RiskClass Class, int Horizon)>();
        foreach (var (unit, _) in exact.Positions)
        {
            foreach (var factor in unit.Exposures.Select(exposure => exposure.Factor))
            {
                var own = Classify(factor, history.Book.Instrument(unit.Id), history.Book, rules);
                if (own.Horizon >= classes.GetValueOrDefault(factor).Horizon)
                    classes[factor] = own;
            }
        }

        Func<int, double> Shortfall(RiskClass? only)
        {
            var ofClass = classes.Where(pair => only is null || pair.Value.Class == only).ToList();
            List<(double Scale, IPnlForecaster Tail)> steps = [];
            foreach (var (j, horizon) in Horizons.Index())
            {
                var moving = ofClass.Where(pair => pair.Value.Horizon >= horizon).Select(pair => pair.Key).ToHashSet();
                if (moving.Count == 0)
                    continue;
                var scale = (horizon - (j == 0 ? 0 : Horizons[j - 1])) / (double)BaseHorizon;
                var pnl = exact.Pnl(new OnlySome(periods, moving));
                steps.Add((scale, BaselCapital.Historical(pnl, BaselCapital.ShortfallAlpha)));
            }

            return end => Math.Sqrt(steps.Sum(step => step.Scale * Math.Pow(Math.Max(step.Tail.Forecast(end).Es, 0), 2)));
        }

        var whole = Shortfall(null);
        var windows = Enumerable.Range(Days, periods.Count - Days + 1).Select(end => (End: end, Es: whole(end))).ToList();
        var worst = windows.MaxBy(window => window.Es);
        var undiversified = classes.Values.Select(one => one.Class).Distinct().Sum(riskClass => Shortfall(riskClass)(worst.End));
        return new(
            portfolio.Id, portfolio.Parent, windows[^1].Es, worst.Es, periods.DateOf(worst.End - Days), periods.DateOf(worst.End - 1), undiversified,
            breaches.At99, breaches.At975);
    }

    /// <summary>The days of the last 250 that lost more than their one-day VaR. Null where the history is too short to forecast them all.</summary>
    public static DateOnly[]? Breaches(RiskModel model, MarketHistory history, Holdings holdings, double alpha, CancellationToken cancellation)
    {
        var first = history.End - Days - model.Need.Window;
        if (history.Count < Days + model.Need.Minimum || Array.Exists(holdings.Factors, factor => history[factor].FirstChange > Math.Max(first, 1)))
            return null;
        var record = RollingForecast.Of(model, history, holdings, alpha, Days, cancellation);
        return Array.ConvertAll(record.BreachDays(), t => history.DateOf(history.Count - Days + t));
    }

    /// <summary>Spearman's correlation, and the largest gap between the two empirical distributions.</summary>
    public static PnlAttribution Attribution(string id, double[] hypothetical, double[] theoretical)
    {
        double Gap(double level) => Math.Abs(hypothetical.Count(pnl => pnl <= level) - theoretical.Count(pnl => pnl <= level)) / (double)hypothetical.Length;
        var spearman = hypothetical.SequenceEqual(theoretical) ? 1 : Correlation.Spearman(hypothetical, theoretical);
        return new(id, hypothetical.Length, double.IsNaN(spearman) ? 0 : spearman, hypothetical.Concat(theoretical).Max(Gap));
    }

    // MAR33.12. What the instrument's columns leave open gets the longer horizon.
    private static (RiskClass Class, int Horizon) Classify(FactorId factor, Instrument terms, BookCatalog book, FrtbRules rules)
    {
        var buckets = new FrtbBuckets(terms, rules, _ => { });
        var isVolatility = factor.Kind == SeriesKind.Volatility;
        switch (factor.Kind)
        {
            case SeriesKind.Rate or SeriesKind.Real:
                var currency = CurvePoint.Of(factor.Subject)?.Currency;
                return (RiskClass.Rates, currency == rules.Reporting || rules.Parameters.Rates.Reduced.Contains(currency?.Code) ? 10 : 20);
            case SeriesKind.Spread:
                return (RiskClass.Credit, (buckets.Obligor == "sovereign" ? 20 : 40) + (buckets.IsInvestmentGrade ? 0 : 20));
            case SeriesKind.Fx:
                return (RiskClass.Fx, new[] { factor.Subject, rules.Reporting.Code }.All(rules.Parameters.Fx.Reduced.Contains) ? 10 : 20);
        }

        if (terms.Asset is not { } asset)
            return (RiskClass.Fx, 40);
        if (asset is Commodity or Crypto)
            return (RiskClass.Commodity, buckets.Commodity() is "1" or "2" or "3" or "5" or "6" or "7" ? (isVolatility ? 60 : 20) : (isVolatility ? 120 : 60));
        var isIndex = book.Market.Find(asset.SeriesName) is { } own && book.IsIndex(own);
        return (RiskClass.Equity, buckets.Equity(isIndex) is "9" or "10" or "11" ? (isVolatility ? 60 : 20) : (isVolatility ? 20 : 10));
    }

    private sealed class OnlySome(Scenarios all, HashSet<FactorId> moving) : Scenarios
    {
        private readonly double[] still = new double[all.Count];

        public override int Count => still.Length;

        public override ReadOnlyMemory<double> Changes(FactorId factor) => moving.Contains(factor) ? all.Changes(factor) : still;
    }
}
