using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Statements;

namespace RiskGrid.Formats.Books;

/// <summary>A statement joined to the listed instruments and to a market: the book's instruments, its positions, and what was assumed on the way.</summary>
internal sealed class BookHoldings
{
    // Beyond this share of a book, a figure without its currency risk would say little.
    private const double MostWithoutCurrencyRisk = 0.5;

    private readonly BookSources sources;
    private readonly BookReading reading;
    private readonly Statement statement;
    private readonly Quotes quotes;
    private readonly StatedValues values;
    private readonly Currency usual;

    /// <param name="listed">Null for a book without instruments.csv.</param>
    public BookHoldings(BookSources sources, Statement statement, List<Instrument>? listed, BookReading reading)
    {
        this.sources = sources;
        this.statement = statement;
        this.reading = reading;
        var hasInstruments = listed is not null;
        listed ??= [];
        quotes = new(sources.Market, statement.Date ?? sources.AsOf);
        usual = UsualCurrency(listed);
        var listings = new Listings(listed, sources.Prices, quotes, usual, reading).Of(statement);
        BaseCurrency = sources.BaseCurrency ?? InferBaseCurrency(listed, listings.Values);
        values = new(statement, listings, quotes, BaseCurrency);

        var proxies = sources.Proxies(reading);
        var taken = IdsOfAllButCash(listed, listings.Values);
        var valuedOn = sources.AsOf ?? (sources.IsLoneFile ? statement.Date : null) ?? sources.Market.LastDate;
        var held = new HeldInstruments(sources.Prices, proxies, values, quotes, BaseCurrency, reading)
        {
            Usual = usual,
            PriceDate = statement.Date,
            Settlement = statement.Settlement,
            ValuedOn = valuedOn,
            Options = new(sources, listed, quotes, values, proxies) { Usual = usual, PriceDate = statement.Date, ValuedOn = valuedOn },
            Market = sources.Market,
            IsTaken = id => taken.Contains(Series.Key(id)),
        };
        var treatments = listings.Values.ToDictionary(listing => listing, listing => reading.Problems.Try(() => held.Treat(listing)) ?? new(RowUse.Held));
        var positions = new BookPositions(values, sources.SizeBy, BaseCurrency, held.Shortages, reading.Problems);
        Rows = statement.Rows.ConvertAll(row => positions.Book(row, listings[row.Security], treatments[listings[row.Security]]));
        Instruments = AllInstruments(listed, held.Made, proxies);

        var unlinkedShare = ShareOf(held.WithoutCurrencyRisk);
        if (unlinkedShare > MostWithoutCurrencyRisk)
            held.Shortages.Unlinked.AddRange(held.WithoutCurrencyRisk.Select(listing => (listing.Currency!.Value, listing.Sample)));
        var unheld = listed.Except(listings.Values.Select(listing => listing.Listed), ReferenceEqualityComparer.Instance).Cast<Instrument>();
        if (sources.MarketIsWhole)
            held.Shortages.Report(sources.Prices, sources.Market, [.. unheld.Select(instrument => instrument.Id)], BaseCurrency, reading.Problems);
        RefuseIfNothingIsMeasured();

        var assumptions = new Assumptions(sources, treatments, reading.Notes);
        assumptions.OfStocks(hasInstruments, usual, statement.Path);
        assumptions.OfCash();
        assumptions.OfBonds(statement.Path);
        assumptions.OfOptions();
        assumptions.OfProxies();
        assumptions.OfCurrencies(held.WithoutCurrencyRisk, unlinkedShare, BaseCurrency);
        assumptions.OfSizes(Rows, values.UsedWeights, statement.Path);
        assumptions.OfNames(reading.Respelt);
    }

    public Currency BaseCurrency { get; }

    public List<Instrument> Instruments { get; }

    public List<BookedRow> Rows { get; }

    /// <summary>Compares the statement's figures with the market's, completes the ledger, and returns the material differences.</summary>
    public List<string> Reconcile(BookCatalog book, DateOnly? asOf)
    {
        var day = Math.Clamp(book.Calendar.OnOrBefore(statement.Date ?? asOf ?? DateOnly.MaxValue), 0, book.LastDay);
        var reconciliation = new Reconciliation(book, day, values, quotes);
        reading.Ledger.Holdings = Rows.Select(booked => Describe(booked, reconciliation.Compare(booked)));
        var isOtherDay = statement.Date is { } date && Math.Abs(date.DayNumber - book.Calendar[day].DayNumber) > TradingCalendar.LongestHoliday;
        var comparisons = Rows.Select(reconciliation.Compare).OfType<Comparison>().ToList();
        var warnings = reconciliation.Warnings(comparisons, sources.SizeBy, isOtherDay).ToList();
        return values.Doubt is { } doubt ? [doubt, .. warnings] : warnings;
    }

    private RowCheck Describe(BookedRow booked, Comparison? comparison)
    {
        var (row, listing, treatment, _, _) = booked;
        var series = listing is { IsAssumed: true, Prices.IsSpeltOtherwise: true } ? $"priced by {listing.Prices.Id}" : null;
        var details = string.Join("; ", new[] { treatment.Reason, series, comparison?.Explanation }.OfType<string>());
        return new(row.File, row.Line, listing.Id, row.IsEmpty ? RowUse.Empty : treatment.Use, details.Length > 0 ? details : null)
        {
            StatedValue = comparison?.Stated ?? values.Value(row),
            Value = treatment.Use == RowUse.Held ? comparison?.Ours : null,
        };
    }

    private static HashSet<string> IdsOfAllButCash(List<Instrument> listed, IEnumerable<Listing> listings)
    {
        var assumed = listings.Where(listing => listing.IsAssumed).Select(listing => listing.Id);
        return [.. listed.Where(instrument => instrument is not Cash).Select(instrument => instrument.Id).Concat(assumed).Select(Series.Key)];
    }

    // The file's order stays, and so does an id that it lists twice, which is refused later.
    private List<Instrument> AllInstruments(List<Instrument> listed, IReadOnlyDictionary<string, Instrument> held, Proxies proxies)
    {
        Instrument Completed(Instrument instrument) => held.GetValueOrDefault(Series.Key(instrument.Id)) is { } made && made.Source == instrument.Source
            ? made
            : reading.Problems.Try(() => proxies.Complete(instrument)) ?? instrument;
        var keys = listed.Select(instrument => Series.Key(instrument.Id)).ToHashSet();
        return [.. listed.Select(Completed), .. held.Where(made => !keys.Contains(made.Key)).Select(made => made.Value)];
    }

    // Of all that the statement says its rows are worth.
    private double ShareOf(List<Listing> some)
    {
        var wanted = some.ToHashSet();
        double Gross(IEnumerable<BookedRow> rows) => rows.Sum(booked => Math.Abs(values.Worth(booked.Row) ?? 0));
        return some.Count == 0 ? 0 : Gross(Rows.Where(booked => wanted.Contains(booked.Listing))) / Gross(Rows);
    }

    private static Currency? Only(IEnumerable<Currency?> currencies) =>
        currencies.OfType<Currency>().Select(currency => currency.Major).Distinct().ToList() is [var only] ? only : null;

    private Currency UsualCurrency(List<Instrument> listed) =>
        sources.BaseCurrency
        ?? (sources.IsLoneFile ? statement.BaseCurrency : null)
        ?? Only(listed.Select(instrument => (Currency?)instrument.Currency))
        ?? statement.BaseCurrency
        ?? Only(statement.Rows.Select(row => row.Security.Currency))
        ?? BookFolder.AssumedCurrency;

    private Currency InferBaseCurrency(List<Instrument> listed, IEnumerable<Listing> listings)
    {
        if (sources.IsLoneFile && statement.BaseCurrency is { } reported)
            return reported;

        // Cash in another currency doesn't put the book's own in doubt.
        var assumed = listings.Where(listing => listing.IsAssumed).Select(listing => listing.Currency ?? usual);
        var currencies = listed.Select(instrument => instrument.Currency).Concat(assumed).Select(currency => currency.Major).Distinct().ToList();
        if (currencies.Count <= 1)
            return currencies.FirstOrDefault(usual);
        if (statement.BaseCurrency is null)
        {
            reading.Problems.Add(
                new Place("book.json"),
                $"the instruments are in {string.Join(", ", currencies)}, so the book needs a base currency. "
                + $"Write {{ \"baseCurrency\": \"{currencies[0]}\" }} there, or pass --base-currency.");
        }

        return statement.BaseCurrency ?? currencies[0];
    }

    private void RefuseIfNothingIsMeasured()
    {
        var leftOut = Rows.FindAll(booked => booked.LeftOut is not null);
        if (leftOut.Count == 0 || Rows.Exists(booked => booked.Treatment.Use is RowUse.Held or RowUse.Proxied && !booked.Row.IsEmpty))
            return;
        var kinds = leftOut.GroupBy(booked => booked.LeftOut!.Reason, booked => booked.LeftOut!.Name)
            .Select(alike => $"{alike.Key} ({Spelling.List([.. alike.Distinct()], 3)})");
        var remedy = leftOut[0].LeftOut!.Reason.EndsWith(" curve", StringComparison.Ordinal)
            ? "Add the curve to the market's curves folder."
            : "Give the type and the terms of each in instruments.csv.";
        reading.Problems.Add(leftOut[0].Row.At(), $"no risk can be measured, since each holding but cash is {string.Join(" or ", kinds)}. {remedy}");
    }
}
