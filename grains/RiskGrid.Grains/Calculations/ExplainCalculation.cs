using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Portfolios;

namespace RiskGrid.Grains.Calculations;

/// <summary>Walks from the earlier VaR to today's in three steps: market levels, then volatility, then trades.</summary>
internal sealed class ExplainCalculation : Calculation
{
    private const int MostNamed = 10;

    private readonly BookCatalog earlier;
    private readonly RiskContext[] steps;
    private readonly DateOnly since;

    private ExplainCalculation(ResolvedRequest resolved, ExplainRequest request, BookRef earlierBook, BookCatalog earlier)
        : base(resolved)
    {
        var book = Context.Valuation.Book;
        var place = new Place("--since");
        var sameBook = earlierBook == book;
        if (sameBook && request.Since is null)
            throw new InputException(place, "there is nothing to compare with. Give an earlier date, version or book.");
        if (earlier.Market.BaseCurrency != Catalog.Market.BaseCurrency)
        {
            throw new InputException(
                new Place("--since-book"),
                $"its base currency is {earlier.Market.BaseCurrency}, not {Catalog.Market.BaseCurrency}. Compare books in one currency.");
        }

        var then = earlier.Day(request.Since ?? earlier.Book.Settings.AsOf, place);
        this.earlier = earlier;
        since = earlier.Calendar[then];
        if (since > AsOf)
            throw new InputException(place, $"{since:O} is after the as-of date, {AsOf:O}. Choose an earlier date.");

        // The middle steps put the earlier positions on today's market, which may have another calendar.
        var thenToday = Catalog.Calendar.Resolve(since, place);
        Admit(Model, Math.Min(then, thenToday), "Choose a later --since");
        var basis = Context.Valuation.Basis;
        var carried = sameBook ? Context.Valuation : new(earlierBook with { MarketFrom = book.Manifest }, basis with { StatedDay = thenToday });
        steps =
        [
            Context with { Valuation = new(earlierBook, basis with { Day = then, StatedDay = then }), LastDay = then },
            Context with { Valuation = carried, LastDay = thenToday },
            Context with { Valuation = carried },
            Context,
        ];
        if (sameBook)
            NoteUndatedQuotes(since);
        if (request is { SinceBook: null, SinceVersion: null } && book.Version > 1)
            Warn([$"{since:O} has no official run, so both days have today's positions and no trade is counted. Name that day's book with --since-version."]);
        Request = request with { Since = since, SinceBook = earlierBook.Name, SinceVersion = earlierBook.Version };
    }

    public static async Task<Calculation> Prepare(ResolvedRequest resolved, ExplainRequest request)
    {
        var book = resolved.Context.Valuation.Book;
        if (request is { SinceBook: null, SinceVersion: null, Since: { } since })
        {
            var days = await Retry.Call(resolved.Grid.Addresses.Official(book.Name).Days);
            var date = resolved.Catalog.Calendar[Math.Max(resolved.Catalog.Calendar.OnOrBefore(since), 0)];
            request = request with { SinceVersion = Array.Find(days, day => day.Run.AsOf == date)?.Run.Version };
        }

        var earlier = request is { SinceBook: null, SinceVersion: null } ? book : await resolved.Grid.Pin(request.SinceBook ?? book.Name, request.SinceVersion);
        return new ExplainCalculation(resolved, request, earlier, (await resolved.Grid.Cache.Book(earlier)).Catalog);
    }

    protected override async Task<RiskResult> Compute()
    {
        var closed = Request.Portfolio is null ? earlier.Tree.All.Where(portfolio => Catalog.Tree.Find(portfolio.Id) is null) : [];
        Portfolio[] scope = [.. Scope(), .. closed];
        var vars = new double[steps.Length][];
        var shares = Shares.Of(scope, _ => 1);
        foreach (var (step, context) in steps.Index())
            vars[step] = await OnWorkers(shares, (worker, call, index) => worker.Vars(call, context, shares[index]));

        var before = await Decomposed(scope[0], steps[0]);
        var untraded = await Decomposed(scope[0], steps[2]);
        var after = await Decomposed(scope[0], steps[3]);
        if (Requoted(untraded, after) is [_, ..] requoted)
            Caveat($"Today's book has other quotes or terms for {Spelling.List(requoted, 3)}. What that changes is counted under trades.");
        return new ExplainResult(since, [.. scope.Select((portfolio, i) => VarChange.FromSteps(portfolio, vars[0][i], vars[1][i], vars[2][i], vars[3][i]))])
        {
            SinceVersion = steps[0].Valuation.Book.Version,
            Trades = [.. TradeEffect.Between(untraded, after).Take(MostNamed)],
            Factors = [.. FactorChange.Between(before, after).Take(MostNamed)],
        };
    }

    // Those that the two books value differently on today's market. A stock on its own closes differs only by a dividend.
    private string[] Requoted(PortfolioRisk? untraded, PortfolioRisk? after)
    {
        static IEnumerable<(string Id, double Price)> Prices(PortfolioRisk? risk) =>
            (risk?.Positions ?? []).Where(row => row.Quantity != 0).Select(row => (row.Instrument, row.Value / row.Quantity));
        var carried = Prices(untraded).ToDictionary();
        return [.. Prices(after)
            .Where(now => carried.TryGetValue(now.Id, out var price) && Math.Abs(now.Price - price) > 1e-6 * Math.Abs(price))
            .Select(now => now.Id)
            .Where(id => Catalog.Instrument(id) is not PricedAsset { StatedPrice: null })];
    }

    // Null where the book of that step lacks the portfolio.
    private async Task<PortfolioRisk?> Decomposed(Portfolio portfolio, RiskContext step)
    {
        var valuation = await Grid.Cache.Valuation(step.Valuation);
        if (valuation.Catalog.Tree.Find(portfolio.Id) is not { } found)
            return null;
        var smooth = new RunRequest { Attribution = Attribution.Smooth };
        var measured = (await ShareAnalysis.Of(Grid, step, smooth, new([found.Id]), Cancellation))[0];
        var places = measured.Folded.Instruments;
        var units = places.Zip(await valuation.Units(places)).ToDictionary();
        return measured.Folded.Expand(measured.Totals, place => units[place]);
    }
}
