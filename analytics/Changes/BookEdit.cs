using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Changes;

/// <summary>
/// A book after a change. Lists that the change leaves alone stay the same objects. When the change moves the as-of date on, time passes:
/// quotes keep the day that they were for, and what has matured turns into cash.
/// </summary>
internal sealed class BookEdit
{
    private readonly BookCatalog before;
    private readonly BookChange change;
    private readonly DateOnly today;
    private readonly ProblemList problems = new();
    private readonly PortfolioEdit portfolios;
    private readonly List<string> parts;

    /// <param name="booked">The trades since the last load.</param>
    public BookEdit(BookCatalog before, BookChange change, IEnumerable<BookedTrade> booked, DateOnly today)
    {
        if (change.Trades.Count > Limits.Trades)
            throw new InputException(new Place("trades"), $"a change holds at most {Limits.Trades:N0} trades. Split it.", Refusal.TooLarge);
        if (!change.ChangesData && !change.SetsLimits && change.Trades.Count == 0)
            throw new InputException(null, "The change is empty. Give closes, corrections, trades or limits.");
        this.before = before;
        this.change = change;
        this.today = today;
        Warnings = [.. change.Notes];
        Market = new(before, change, today, problems);
        portfolios = new(before.Book.Portfolios, problems);
        var market = Market.Apply();
        var instruments = Instruments();
        foreach (var terms in change.Portfolios)
            portfolios.Set(terms, Warnings);
        foreach (var snapshot in change.Positions)
            portfolios.Set(snapshot);
        var settings = Settings();
        BookTrades(booked);
        problems.ThrowIfAny();

        parts = [.. Market.Parts, .. Trades.Select(Describe), .. change.Parts()];
        Book = new(settings, market, instruments, portfolios.Result);
        if (change.ChangesData)
            PassTime(new(Book), booked);
        var date = Date ?? before.AsOf;
        Warnings.AddRange(TradeDoubts.Of(Trades, before, Book, date));
        Trades = Trades.ConvertAll(trade => trade with { Date = trade.Date ?? date, Source = null });
    }

    public Book Book { get; private set; }

    public MarketEdit Market { get; }

    /// <summary>Those that were booked, with the settlements of what matured.</summary>
    public List<BookedTrade> Trades { get; private set; } = [];

    /// <summary>What is doubtful in the change.</summary>
    public List<string> Warnings { get; }

    /// <summary>What it does, in a line.</summary>
    public string Summary => parts.Count == 0 ? "nothing new" : Spelling.List(parts, 3);

    // The new as-of date, where the change may have moved it.
    private DateOnly? Date { get; set; }

    private static string Describe(BookedTrade trade) =>
        $"{trade.Portfolio} traded {trade.Quantity.ToString(CultureInfo.InvariantCulture)} {trade.Instrument}";

    private static bool IsSame(BookedTrade one, BookedTrade other) =>
        one.Portfolio == other.Portfolio && one.Instrument == other.Instrument && one.Quantity == other.Quantity;

    private IReadOnlyList<Instrument> Instruments()
    {
        if (change.Instruments.Count == 0)
            return before.Book.Instruments;
        foreach (var twice in change.Instruments.GroupBy(instrument => Series.Key(instrument.Id)).Where(same => same.Count() > 1))
            problems.Add(twice.Last().At("id"), $"instrument \"{twice.Last().Id}\" is listed twice. Keep one line.");
        var given = change.Instruments.DistinctBy(instrument => Series.Key(instrument.Id)).ToDictionary(instrument => Series.Key(instrument.Id));

        // A derivative holds its underlying's terms.
        Instrument Current(Instrument listed)
        {
            if (given.TryGetValue(Series.Key(listed.Id), out var replacement))
                return replacement;
            if (listed is not Derivative derivative)
                return listed;
            var underlying = Current(derivative.Underlying);
            return ReferenceEquals(underlying, derivative.Underlying) ? listed : derivative with { Underlying = underlying };
        }

        var known = before.Book.Instruments.Select(instrument => Series.Key(instrument.Id)).ToHashSet();
        var added = given.Values.Where(instrument => !known.Contains(Series.Key(instrument.Id)));
        return [.. before.Book.Instruments.Select(Current), .. added];
    }

    private BookSettings Settings()
    {
        var settings = before.Book.Settings;
        var limits = new OrderedDictionary<(string, LimitMeasure, string?), RiskLimit>(settings.Limits.Select(limit => KeyValuePair.Create(limit.Key, limit)));
        var plain = change.Portfolios.Select(terms => KeyValuePair.Create(terms.Id, terms.Limit)).Concat(change.Limits);
        foreach (var (id, amount) in plain)
        {
            portfolios.SetLimit(id, amount);
            var key = new RiskLimit(id.Trim()).Key;
            if (limits.Remove(key, out var known) && amount is not null)
                limits[key] = known with { Amount = null, Raise = known.Raise?.Amount >= amount ? known.Raise : null };
        }

        foreach (var given in change.RiskLimits)
        {
            var limit = given with { Portfolio = portfolios.Find(given.Portfolio, new Place("limits"))?.Id ?? given.Portfolio };
            if (limit is { Measure: LimitMeasure.Var, Amount: not null })
                portfolios.SetLimit(limit.Portfolio, limit.Amount);
            if (limit.Raise is { } raise && raise.Until < before.AsOf)
                Warnings.Add($"The raise for {limit.Portfolio} ended on {raise.Until:O}, and the book is as of {before.AsOf:O}. Give a later date.");
            limits[limit.Key] = limit.Measure == LimitMeasure.Var ? limit with { Amount = null } : limit;
            if (limits[limit.Key] is { Amount: null, Warning: null, Raise: null })
                limits.Remove(limit.Key);
        }

        var replaced = change.Scenarios.Select(scenario => scenario.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var added = change.Scenarios.Where(scenario => scenario is not { Shocks: null or { Count: 0 }, From: null, To: null });
        var kept = settings.Scenarios.Where(scenario => !replaced.Contains(scenario.Name));
        return settings with
        {
            AsOf = Market.LatestClose > settings.AsOf ? null : settings.AsOf,
            Limits = [.. limits.Values],
            Scenarios = [.. kept, .. added.Select(scenario => scenario with { Source = null })],
        };
    }

    private void BookTrades(IEnumerable<BookedTrade> booked)
    {
        var added = change.Instruments.ToLookup(instrument => Series.Key(instrument.Id), instrument => instrument.Id);
        string IdOf(string name, Place? place) => added[Series.Key(name)].FirstOrDefault() ?? before.Instrument(name, place).Id;
        var seen = booked.Where(trade => trade.Id is not null).ToDictionary(trade => trade.Id!);
        foreach (var given in change.Trades)
        {
            var place = given.Source ?? new Place("trades");
            var instrument = problems.Try(() => IdOf(given.Instrument, place));
            if (portfolios.Find(given.Portfolio, place) is not { } portfolio || instrument is null)
                continue;
            var trade = given with { Portfolio = portfolio.Id, Instrument = instrument };
            if (trade.Date > today.AddDays(1))
                problems.Add(place, $"{trade.Date:O} is in the future. Correct the date.");
            else if (trade.Id is null || seen.TryAdd(trade.Id, trade))
                Trades.Add(trade);
            else if (!IsSame(seen[trade.Id], trade))
                problems.Add(place, $"the id \"{trade.Id}\" is that of another trade. To amend one, book the difference under a new id.");
        }

        if (problems.Count == 0)
            portfolios.Book(Trades, name => IdOf(name, null));
    }

    private void BookSettlements(List<BookedTrade> settlements, List<Cash> newCash, BookCatalog after)
    {
        if (settlements.Count == 0)
            return;
        if (newCash.Count > 0)
            Book = Book with { Instruments = [.. Book.Instruments, .. newCash] };
        portfolios.Book(settlements, name => after.FindInstrument(name)?.Id ?? name);
        Book = Book with { Portfolios = portfolios.Result };
        Trades.AddRange(settlements);
    }

    // The removal of a mistyped date takes time back, and with it what matured on the way.
    private void Unsettle(BookCatalog after, IEnumerable<BookedTrade> booked)
    {
        var reversals = Maturities.Reversals(booked, after.AsOf);
        BookSettlements(reversals, [], after);
        if (reversals.Count > 0)
            parts.Add($"what matures after {after.AsOf:O} is held again");
    }

    private void CorrectSettlements(BookCatalog after, IEnumerable<BookedTrade> booked, HashSet<string> newTerms)
    {
        bool HasNewTerms(Instrument? instrument) =>
            instrument is not null && (newTerms.Contains(Series.Key(instrument.Id)) || HasNewTerms((instrument as Derivative)?.Underlying));
        var from = Market.FirstChanged;
        var settled = booked.Where(trade => trade.IsSettlement && trade.Date <= after.AsOf)
            .Where(trade => trade.Date >= from || HasNewTerms(after.FindInstrument(trade.Instrument)));
        var (corrections, cash) = Maturities.Correct(before, after, settled, Warnings);
        BookSettlements(corrections, cash, after);
    }

    private void PassTime(BookCatalog after, IEnumerable<BookedTrade> booked)
    {
        var given = change.Instruments.Select(instrument => Series.Key(instrument.Id)).ToHashSet();
        Warnings.AddRange(CloseDoubts.Of(before, after, Market.NewValues));
        Warnings.AddRange(TermDoubts.Of(after, given));
        Date = after.AsOf;
        CorrectSettlements(after, booked, given);
        if (after.AsOf < before.AsOf)
            Unsettle(after, booked);
        if (after.AsOf <= before.AsOf)
            return;

        // Terms that came with the change are for its own day.
        Instrument[] pinned = [.. Book.Instruments.Select(listed => given.Contains(Series.Key(listed.Id)) ? listed : listed.QuotedOn(before.AsOf))];
        if (!pinned.SequenceEqual(Book.Instruments, ReferenceEqualityComparer.Instance))
            Book = Book with { Instruments = pinned };
        if (!pinned.Any(instrument => instrument.Expiry > before.AsOf && instrument.Expiry <= after.AsOf))
            return;

        var (settlements, cash) = Maturities.Settle(new(Book, after.Market), before.AsOf, Warnings);
        BookSettlements(settlements, cash, after);
        var matured = settlements.Select(trade => trade.Instrument).Distinct().Where(id => after.FindInstrument(id)?.Expiry is not null).ToList();
        if (matured.Count > 0)
            parts.Insert(Math.Min(parts.Count, 1), $"{Spelling.List(matured, 3)} turned into cash");
    }
}
