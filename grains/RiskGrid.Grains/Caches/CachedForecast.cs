using RiskGrid.Analytics.Analysis;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Services;

namespace RiskGrid.Grains.Caches;

/// <summary>A silo's copy of a model's scenarios for one context, with the rows that the instrument grains have repriced on them.</summary>
internal sealed class CachedForecast
{
    private readonly Addresses addresses;
    private readonly RiskContext context;
    private readonly OnceEach<int, RepricedBlock> blocks;
    private readonly bool[] isFetched;

    public CachedForecast(Addresses addresses, CachedValuation valuation, RiskContext context, Forecast forecast)
    {
        this.addresses = addresses;
        this.context = context;
        Valuation = valuation;
        Forecast = forecast;
        isFetched = new bool[valuation.Book.Blocks.Count];
        blocks = new(Fetch);
    }

    public Guid Id { get; } = Guid.NewGuid();

    public CachedValuation Valuation { get; }

    public Forecast Forecast { get; }

    /// <summary>Portfolios' holdings, to be measured on this forecast. Their grains are asked, unless the silo has their answers.</summary>
    public async Task<PortfolioHoldings[]> Holdings(string[] portfolios, bool withChildren = false)
    {
        var all = await Answers.All(Array.ConvertAll(portfolios, id => Holdings(id, withChildren)));
        await Reprice(all);
        return all;
    }

    /// <summary>
    /// Fetches the rows of the positions that are not linear. A simulation's paths are on each silo, and its rows are too long to send. Those,
    /// and any that there is no room to keep, are made where they are used.
    /// </summary>
    public Task Reprice(PortfolioHoldings[] portfolios) =>
        Valuation.HasNonlinear && Forecast.Shared?.Scenarios is MarketHistory { Repriced.IsFull: false }
            ? Task.WhenAll(Missing(portfolios).Select(blocks.Get))
            : Task.CompletedTask;

    private async Task<PortfolioHoldings> Holdings(string portfolio, bool withChildren)
    {
        if (Valuation.Book.Netted.TryGetValue(portfolio, out var parts))
            return await Valuation.Map(parts, withChildren);
        var held = await addresses.Portfolio(context.Valuation.Book, portfolio).Holdings(context.Valuation, withChildren);

        // If the silo dropped this copy meanwhile, the grain mapped them on another, and this one lacks their factors.
        if (!Valuation.HasMapped(held.Net.Instruments))
            await Valuation.Units(held.Net.Instruments);
        return held;
    }

    private List<int> Missing(PortfolioHoldings[] portfolios)
    {
        List<int> wanted = [];
        bool[] isSeen = [.. isFetched];
        foreach (var held in portfolios)
        {
            for (var i = 0; i < held.Netted.Length; i++)
            {
                var block = Valuation.Book.Blocks.Of(held.Net.Instruments[i]);
                if (isSeen[block] || held.Netted[i].Unit.Nonlinear is null)
                    continue;
                isSeen[block] = true;
                wanted.Add(block);
            }
        }

        return wanted;
    }

    // The rows go to the scenarios, which keep them within their bound, so the answer that stays here is empty.
    private async Task<RepricedBlock> Fetch(int block)
    {
        var answer = await Retry.Work(call => addresses.Instruments(context.Valuation.Book, block).Reprice(call, context, Id));
        var units = await Valuation.Block(block);
        using var repriced = Forecast.Shared!.Scenarios.Repriced.Borrow();
        foreach (var (unit, row) in units.Zip(answer.Rows))
        {
            if (!row.IsEmpty)
                repriced.Keep(unit!.Place, unit.Nonlinear!, row);
        }

        isFetched[block] = true;
        return new([]);
    }
}
