using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Hedging;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains.Calculations;

/// <summary>A portfolio with its net asset value, and the trades that sell its benchmark for as much.</summary>
internal sealed record Benchmarked(Portfolio Portfolio, Holdings Holdings, double Nav, TradeList Sale)
{
    /// <summary>A warning where a portfolio with foreign holdings has a benchmark whose currency nothing gives.</summary>
    public string[] Assumed => Sale.Items is [{ Kind: TradeKind.Factor }] && Array.Exists(Holdings.Factors, factor => factor.Kind == SeriesKind.Fx)
        ? [$"The benchmark {Portfolio.Benchmark} is taken to be in the base currency. If it is not, give it a row in instruments.csv."]
        : [];

    public static async Task<Benchmarked> Of(Portfolio portfolio, Grid grid, CachedValuation valuation)
    {
        var (holdings, nav) = await Valued(portfolio, grid, valuation);
        var sale = portfolio.Benchmark is { } name ? await SaleOf(name, portfolio, nav, grid, valuation) : TradeList.None;
        return new(portfolio, holdings, nav, sale);
    }

    /// <summary>The same, for a calculation that means nothing without a benchmark.</summary>
    public static Task<Benchmarked> Required(Portfolio portfolio, Grid grid, CachedValuation valuation) => portfolio.Benchmark is null
        ? throw new InputException(At(portfolio, "benchmark"), $"\"{portfolio.Id}\" has no benchmark. Name one in portfolios.csv.")
        : Of(portfolio, grid, valuation);

    /// <summary>After some trades, which are paid for in cash.</summary>
    public async Task<WithWarnings<ActiveRisk>> Active(CachedForecast cached, int lastDay, TradeList trades, Attribution attribution = Attribution.Exact)
    {
        var sold = await cached.Valuation.Map(Sale);
        var traded = Holdings.With(await cached.Valuation.Map(trades));
        var warnings = cached.Forecast.Check(traded.With(sold).Factors);
        var history = cached.Valuation.History(lastDay);
        var risk = await Task.Run(() => ActiveRisk.Of(Portfolio.Benchmark!, Nav, traded, sold, cached.Forecast, history, attribution));
        return new(risk, [.. warnings, .. Assumed]);
    }

    private static async Task<(Holdings Holdings, double Nav)> Valued(Portfolio portfolio, Grid grid, CachedValuation valuation)
    {
        var positions = await Retry.Call(() => grid.Addresses.Portfolio(valuation.Key.Book, portfolio.Id).Positions(valuation.Key));
        var holdings = new Holdings(await valuation.Map(positions));
        var nav = portfolio.Nav ?? holdings.Value;
        return nav > 0
            ? (holdings, nav)
            : throw new InputException(At(portfolio, "nav"), $"the net asset value of \"{portfolio.Id}\" is {nav:N0}. Give it in portfolios.csv.");
    }

    private static async Task<TradeList> SaleOf(string benchmark, Portfolio portfolio, double nav, Grid grid, CachedValuation valuation)
    {
        var book = valuation.Catalog;
        if (book.Tree.Find(benchmark) is { } other && other.Id != portfolio.Id)
        {
            var (held, otherNav) = await Valued(other, grid, valuation);
            return new TradeList(
                Array.ConvertAll(held.Positions, position => new Tradable(TradeKind.Instrument, position.Unit.Id)),
                Array.ConvertAll(held.Positions, position => -position.Quantity * nav / otherNav));
        }

        // A series that the book lists has its currency from that. Any other is taken to be in the base currency.
        var listed = book.FindInstrument(benchmark) as PricedAsset
            ?? book.Book.Instruments.OfType<PricedAsset>().FirstOrDefault(asset => Series.Key(asset.SeriesName) == Series.Key(benchmark));
        if (listed is not null)
        {
            var tradable = new Tradable(TradeKind.Instrument, listed.Id);
            var unit = await valuation.Unit(tradable);
            return new TradeList([tradable], [-nav / unit.Value]);
        }

        if (book.Market.Find(benchmark) is { Kind: SeriesKind.Price } series)
            return new TradeList([new(TradeKind.Factor, series.Name)], [-nav]);
        var known = book.Tree.All.Select(one => one.Id).Concat(book.Market.Factors.Select(factor => factor.Name));
        var remedy = Spelling.Remedy(benchmark, known, "Add its prices to the market.");
        throw new InputException(At(portfolio, "benchmark"), $"\"{benchmark}\" is no other portfolio and no price series. {remedy}");
    }

    private static Place At(Portfolio portfolio, string column) => (portfolio.Source ?? new Place($"portfolio \"{portfolio.Id}\"")) with { Column = column };
}
