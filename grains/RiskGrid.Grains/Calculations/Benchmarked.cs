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
    public static async Task<Benchmarked> Of(Portfolio portfolio, Grid grid, CachedValuation valuation)
    {
        async Task<(Holdings Holdings, double Nav)> Valued(Portfolio one)
        {
            var holdings = new Holdings(
                await valuation.Map(await Retry.Call(() => grid.Addresses.Portfolio(valuation.Key.Book, one.Id).Positions(valuation.Key))));
            var nav = one.Nav ?? holdings.Value;
            return nav > 0
                ? (holdings, nav)
                : throw new InputException(At(one, "nav"), $"the net asset value of \"{one.Id}\" is {nav:N0}. Give it in portfolios.csv.");
        }

        var book = valuation.Catalog;
        var own = await Valued(portfolio);
        if (portfolio.Benchmark is not { } name)
            return new(portfolio, own.Holdings, own.Nav, TradeList.None);
        if (book.Tree.Find(name) is { } other && other.Id != portfolio.Id)
        {
            var (held, nav) = await Valued(other);
            var sale = new TradeList(
                Array.ConvertAll(held.Positions, position => new Tradable(TradeKind.Instrument, position.Unit.Id)),
                Array.ConvertAll(held.Positions, position => -position.Quantity * own.Nav / nav));
            return new(portfolio, own.Holdings, own.Nav, sale);
        }

        // A series that the book lists has its currency from that. Any other is taken to be in the base currency.
        var listed = book.FindInstrument(name) as PricedAsset
            ?? book.Book.Instruments.OfType<PricedAsset>().FirstOrDefault(asset => Series.Key(asset.SeriesName) == Series.Key(name));
        if (listed is not null && new Tradable(TradeKind.Instrument, listed.Id) is var tradable)
            return new(portfolio, own.Holdings, own.Nav, new([tradable], [-own.Nav / (await valuation.Unit(tradable)).Value]));
        if (book.Market.Find(name) is { Kind: SeriesKind.Price } series)
            return new(portfolio, own.Holdings, own.Nav, new([new(TradeKind.Factor, series.Name)], [-own.Nav]));
        var known = book.Tree.All.Select(one => one.Id).Concat(book.Market.Factors.Select(factor => factor.Name));
        throw new InputException(
            At(portfolio, "benchmark"),
            $"\"{name}\" is no other portfolio and no price series. {Spelling.Remedy(name, known, "Add its prices to the market.")}");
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
        return new(await Task.Run(() => ActiveRisk.Of(Portfolio.Benchmark!, Nav, traded, sold, cached.Forecast, history, attribution)), warnings);
    }

    private static Place At(Portfolio portfolio, string column) => (portfolio.Source ?? new Place($"portfolio \"{portfolio.Id}\"")) with { Column = column };
}
