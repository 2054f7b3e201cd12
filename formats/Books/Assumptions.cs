using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Statements;

namespace RiskGrid.Formats.Books;

/// <summary>Puts into words what was assumed about a statement's holdings.</summary>
/// <param name="notes">Receives the sentences.</param>
internal sealed class Assumptions(BookSources sources, Dictionary<Listing, Treatment> treatments, List<string> notes)
{
    private readonly List<Listing> stocks = [.. treatments.Keys.Where(listing => listing.IsAssumed && treatments[listing].Instrument is not null)];

    public void OfStocks(bool hasInstruments, Currency usual, string file)
    {
        var untyped = stocks.FindAll(listing => listing.Sample.Security.StatedKind is null);
        var unlabelled = stocks.FindAll(listing => listing.Currency is null);
        var advice = sources.BaseCurrency is null ? " To name another, set baseCurrency in book.json." : "";
        var inWhich = unlabelled.Count == 0 ? "in the currency of its row or its prices." : $"in one currency, {usual}.{advice}";
        var which = stocks.Count == treatments.Count ? "every position" : "each position that looks like a stock or a fund";
        if (hasInstruments && untyped.Count + unlabelled.Count > 0)
            notes.Add($"instruments.csv doesn't list {Names(untyped.Union(unlabelled))}, so each is assumed to be an equity {inWhich}");
        else if (untyped.Count > 0)
            notes.Add($"There is no instruments.csv, so {which} is assumed to be an equity {inWhich}");
        else if (unlabelled.Count > 0)
            notes.Add($"{file} names no currencies, so its stocks and funds are assumed to be {inWhich}");
    }

    public void OfBonds(string file)
    {
        var stated = Unlisted<Bond>();
        if (stated.Count > 0)
            notes.Add(StatedBonds.Conventions(stated, file));
    }

    public void OfOptions() => notes.AddRange(StatedOptions.Assumptions(Unlisted<OptionContract>(), sources.Market));

    public void OfCash()
    {
        var funds = treatments.Keys.Where(listing => listing.Kind == SecurityKind.MoneyFund && treatments[listing].Use == RowUse.Cash).ToList();
        if (funds.Count > 0)
            notes.Add($"Money-market funds are taken for cash: {Names(funds)}.");
    }

    /// <summary>A proxy must not hide prices that are there after all.</summary>
    public void OfProxies()
    {
        var proxied = stocks.FindAll(listing => listing.Prices is null);
        List<string> series = [.. sources.Prices.Names.Where(name => name.StartsWith('0'))];
        var slips = proxied.Where(listing => Spelling.SameTicker(listing.Id, series) is not null)
            .Select(listing => Shortages.WithSuggestion(listing.Id, series))
            .ToList();
        if (slips.Count > 0)
            notes.Add($"Proxied, but perhaps only without their leading zeros: {Spelling.List(slips, 5)}.");
        if (proxied.Count > 0)
            notes.AddRange(sources.Market.Skipped);
    }

    public void OfCurrencies(List<Listing> unlinked, double share, Currency baseCurrency)
    {
        if (unlinked.Count == 0)
            return;
        var currencies = Spelling.List([.. unlinked.Select(listing => listing.Currency!.Value.Code).Distinct()], 12);
        notes.Add($"No exchange rate links {currencies} to {baseCurrency}, so the currency risk of {Spelling.Count(unlinked.Count, "proxied holding")} "
            + $"({Coverage.Share(share)} of the stated value) is not measured. To measure it, add the rates to the market's fx folder.");
    }

    public void OfSizes(List<BookedRow> rows, bool usedWeights, string file)
    {
        if (usedWeights)
            notes.Add($"{file} gives weights and no values, so values are estimated from the weights and from the holdings that have prices.");
        if (sources.SizeBy == SizeBy.Value && rows.Exists(booked => booked is { Position.Quantity: not 0, Treatment.Instrument: PricedAsset }))
            notes.Add($"Some rows of {file} state no value, so they are sized by their quantities.");
    }

    public void OfNames(List<(string Written, string Found)> respelt)
    {
        if (respelt.Count > 0)
            notes.Add($"Found under another spelling: {Spelling.List([.. respelt.Distinct().Select(names => $"{names.Written} as {names.Found}")], 10)}.");
    }

    private List<T> Unlisted<T>() where T : Instrument =>
        [.. treatments.Where(pair => pair.Key.Listed is null).Select(pair => pair.Value.Instrument).OfType<T>().DistinctBy(instrument => instrument.Id)];

    private static string Names(IEnumerable<Listing> listings) => Spelling.List([.. listings.Select(listing => listing.Id).Distinct()], 5);
}
