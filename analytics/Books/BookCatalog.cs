using System.Collections.Concurrent;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Books;

/// <summary>The broad kind of risk that a factor stands for.</summary>
internal enum FactorType
{
    Equity,
    Fx,
    Rates,
    Commodity,
    Volatility,
    Credit,

    /// <summary>A price that no instrument describes.</summary>
    Other,
}

/// <summary>A book that has been checked, arranged for look-up.</summary>
internal sealed class BookCatalog
{
    // A beta from fewer returns is mostly noise.
    private const int FewestDaysForProxyBeta = 20;

    private readonly Dictionary<string, int> instruments = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, int> instrumentsByKey = [];
    private readonly Dictionary<FactorId, PricedAsset> assets = [];
    private readonly HashSet<FactorId> indices = [];
    private readonly ConcurrentDictionary<string, StatedPositions> stated = [];
    private ILookup<string, int>? byLooseName;
    private int[]? heldByAny;
    private bool? hasFilledPrices;
    private int? latestStart;

    /// <exception cref="InputException">With every fault of the book that doesn't depend on the date or a model.</exception>
    /// <param name="market">The book's market, if it has been arranged already.</param>
    /// <param name="checksMarket">False to find only the faults that don't depend on the market. It then always throws, if only with no fault.</param>
    public BookCatalog(Book book, MarketData? market = null, bool checksMarket = true)
    {
        Book = book;
        var problems = new ProblemList();
        if (book.Settings.BaseCurrency != book.Settings.BaseCurrency.Major)
            problems.Add(new Place("book.json"), $"{book.Settings.BaseCurrency} can't be the base currency. Use {book.Settings.BaseCurrency.Major}.");
        var isArranged = market is not null;
        market ??= checksMarket ? problems.Try(() => new MarketData(book.Market, book.Settings.BaseCurrency.Major, Days)) : null;
        var tree = problems.Try(() => new PortfolioTree(book.Portfolios));
        foreach (var (index, instrument) in book.Instruments.Index())
        {
            instrument.CheckTerms(problems);
            instrumentsByKey.TryAdd(Series.Key(instrument.Id), index);
            if (!instruments.TryAdd(instrument.Id, index))
                problems.Add(instrument.At("id"), $"instrument \"{instrument.Id}\" is listed twice. Keep one line.");
        }

        Limits = new(book.Settings);
        if (tree is not null)
            Limits.Check(tree, market, problems);
        var held = CheckPositions(problems);
        HashSet<FactorId> moving = [];
        if (market is not null)
        {
            foreach (var instrument in book.Instruments.Where(instrument => held.Contains(instrument.Id)))
                moving.UnionWith(problems.Try(() => instrument.Factors(market, withStandIns: false)) ?? []);
            DescribePrices(market, problems);
        }

        problems.ThrowIfAny();
        if (market is null)
            throw new InputException([]);

        Series[] heldSeries = [.. moving.SelectMany(market.Sources)];
        Market = isArranged ? market : market.On(CalendarOf(market, heldSeries));
        Tree = tree!;
        HeldSeries = heldSeries;
        HeldPrices = [.. heldSeries.Where(series => series.Kind == SeriesKind.Price)];
        var last = (HeldPrices.Count > 0 ? HeldPrices : heldSeries).Max(series => (DateOnly?)series.Dates.Span[^1]);
        LastDay = Math.Max(Calendar.OnOrBefore(last ?? DateOnly.MaxValue), 0);
        LastDate = last is { } date && Calendar.IsWeekendAfter(LastDay, date) ? date : Calendar[LastDay];
        Tags = [.. book.Instruments.SelectMany(instrument => instrument.Tags.Keys).Distinct(StringComparer.OrdinalIgnoreCase)];
    }

    public Book Book { get; private set; }

    public MarketData Market { get; }

    public PortfolioTree Tree { get; }

    public BookLimits Limits { get; }

    public TradingCalendar Calendar => Market.Calendar;

    public CalendarDays Days => Book.Settings.Calendar ?? CalendarDays.Weekdays;

    /// <summary>The prices that the positions move with.</summary>
    public IReadOnlyList<Series> HeldPrices { get; }

    /// <summary>All the series that they move with.</summary>
    public IReadOnlyList<Series> HeldSeries { get; }

    /// <summary>The day by which every series has started.</summary>
    public int LatestStart => latestStart ??= Calendar.OnOrAfter(Book.Market.Max(series => series.Dates.Span[0]));

    /// <summary>The date that a request without one is for.</summary>
    public DateOnly AsOf => Calendar[Day(Book.Settings.AsOf, new Place("book.json"))];

    /// <summary>Whether some held price lacks a close on a day of the calendar.</summary>
    public bool HasFilledPrices => hasFilledPrices ??= HeldPrices.Any(series => Calendar.DaysWithout(series).Count > 0);

    /// <summary>The last day on which something held has a close, and so the default as-of date.</summary>
    public int LastDay { get; }

    /// <summary>The date of <see cref="LastDay"/>, or of a close at the weekend after it, which the calendar leaves out.</summary>
    public DateOnly LastDate { get; }

    /// <summary>Whether a later close only ever adds days to the end of the calendar.</summary>
    public bool CalendarOnlyGrows => Days != CalendarDays.Shared && (assets.Count > 0 || !Book.Market.Any(series => series.Kind == SeriesKind.Price));

    public Issuers Issuers => field ??= new(this);

    /// <summary>The names of the instruments' tags.</summary>
    public IReadOnlyList<string> Tags { get; }

    /// <summary>The held prices, or for a book without any all held series, that have no value on a date.</summary>
    public (List<Series> Missing, int Of) WithoutClose(DateOnly date)
    {
        var watched = HeldPrices.Count > 0 ? HeldPrices : HeldSeries;
        return ([.. watched.Where(series => series.Dates.Span.BinarySearch(date) < 0)], watched.Count);
    }

    /// <summary>The same book with other notes or another default date.</summary>
    public BookCatalog With(BookSettings settings)
    {
        var copy = (BookCatalog)MemberwiseClone();
        copy.Book = Book with { Settings = settings };
        return copy;
    }

    /// <summary>An instrument's place in the book's list, or −1.</summary>
    public int IndexOfInstrument(string id) =>
        instruments.TryGetValue(id, out var index) || instrumentsByKey.TryGetValue(Series.Key(id), out index) ? index : IndexOfOnlyLike(id);

    /// <summary>The day that stands for a date, or <see cref="LastDay"/> for none.</summary>
    public int Day(DateOnly? date, Place place) => date is { } wanted ? Calendar.Resolve(wanted, place) : LastDay;

    public StatedPositions PositionsOf(Portfolio portfolio) =>
        stated.GetOrAdd(portfolio.Id, static (id, book) => StatedPositions.Of(book.Tree[id], book), this);

    /// <summary>The places of the instruments that some portfolios hold themselves, ascending. The array may be shared, so it must not be changed.</summary>
    public int[] HeldBy(IReadOnlyList<Portfolio> portfolios) => portfolios == Tree.All ? heldByAny ??= FindHeld(portfolios) : FindHeld(portfolios);

    public Instrument? FindInstrument(string id) => IndexOfInstrument(id) is >= 0 and var index ? Book.Instruments[index] : null;

    /// <summary>The instrument that a user named.</summary>
    public Instrument Instrument(string id, Place? place = null) => FindInstrument(id) ?? throw new InputException(place, NoInstrument(id));

    /// <summary>Whether some instrument's beta is measured against the factor.</summary>
    public bool IsIndex(FactorId factor) => indices.Contains(factor);

    /// <summary>The same for an asset's own price.</summary>
    public bool PricesIndex(PricedAsset asset) => Market.Find(asset.SeriesName) is { } price && IsIndex(price);

    /// <summary>The index that a price's beta is measured against.</summary>
    public FactorId? IndexOf(FactorId factor) => assets.GetValueOrDefault(factor)?.Index is { } index ? Market.Find(index) : null;

    /// <summary>The proxy, or else the index, that stands in for a price before its first return.</summary>
    public FactorId? StandInOf(FactorId factor) => assets.GetValueOrDefault(factor)?.Proxy is { } proxy ? Market.Find(proxy) : IndexOf(factor);

    /// <summary>A history with its stand-in's returns before its own, times its beta on a day, or times 1 where none can be measured.</summary>
    public FactorHistory WithStandIn(FactorHistory history, FactorHistory standIn, int day)
    {
        if (standIn.FirstDay >= history.FirstDay)
            return history;
        var isTooShort = assets[history.Id].Proxy is not null && day - history.FirstDay < FewestDaysForProxyBeta;
        return history.WithStandIn(standIn, (isTooShort ? null : history.Beta(standIn, day)) ?? 1);
    }

    public FactorType TypeOf(FactorId factor) => factor.Kind switch
    {
        SeriesKind.Fx => FactorType.Fx,
        SeriesKind.Rate or SeriesKind.Real => FactorType.Rates,
        SeriesKind.Spread => FactorType.Credit,
        SeriesKind.Volatility => FactorType.Volatility,
        _ => assets.GetValueOrDefault(factor) switch
        {
            Commodity or Crypto => FactorType.Commodity,
            Equity => FactorType.Equity,
            _ => IsIndex(factor) ? FactorType.Equity : FactorType.Other,
        },
    };

    public Moves MovesOf(FactorId factor) =>
        factor.IsYield || factor.Kind == SeriesKind.Fixing ? Moves.Absolute : assets.GetValueOrDefault(factor)?.Moves ?? Moves.Relative;

    /// <summary>A factor's levels and changes, without what is doubtful in them.</summary>
    public FactorHistory Levels(FactorId factor) => FactorHistory.FromLevels(factor, Market.Levels(factor), MovesOf(factor)) with
    {
        Closes = Market.Sources(factor).First() is { Closes.IsEmpty: false } adjusted ? adjusted.Quoted().On(Calendar.Dates) : null,
    };

    /// <summary>A day's market with what one instrument needs of it, for use without the factor grains.</summary>
    /// <param name="histories">Those made so far. It receives the others.</param>
    public MarketSnapshot SnapshotFor(Instrument instrument, int day, Dictionary<FactorId, FactorHistory> histories)
    {
        foreach (var factor in instrument.Factors(Market).Where(factor => !histories.ContainsKey(factor)))
            histories[factor] = Levels(factor);
        return new(Market, new(day, day), histories);
    }

    public FactorHistory History(FactorId factor) => Levels(factor) with
    {
        Findings = [.. Market.Sources(factor).SelectMany(series => Market.Findings(series, MovesOf(factor)))],
        FilledDays = Market.FilledDays(factor),
    };

    private string NoInstrument(string id) => $"no instrument \"{id}\". {Spelling.Remedy(id, instruments.Keys, "Add it to instruments.csv.")}";

    private int IndexOfOnlyLike(string id)
    {
        byLooseName ??= Book.Instruments.Index().ToLookup(listed => NameForms.Loose(listed.Item.Id), listed => listed.Index);
        return byLooseName[NameForms.Loose(id)].ToList() is [var only] ? only : -1;
    }

    // A book of bonds goes on to its curves' last day, wherever the prices that lie beside them end.
    private TradingCalendar CalendarOf(MarketData market, Series[] held)
    {
        if (Days != CalendarDays.Shared || held.Length == 0)
            return assets.Count > 0 || indices.Count > 0 ? market.Calendar : market.Calendar.ContinuedBy(Book.Market, Days != CalendarDays.Weekdays);
        return TradingCalendar.SharedBy(held) is { Count: > 0 } shared
            ? shared
            : throw new InputException(new Place("book.json"), "the held series share no day. Choose the calendar weekdays or all.");
    }

    private HashSet<string> CheckPositions(ProblemList problems)
    {
        var held = new HashSet<string>();
        var unknown = new Dictionary<string, string>();
        foreach (var portfolio in Book.Portfolios)
        {
            foreach (var position in portfolio.Positions)
            {
                void Refuse(string why) => problems.Add(portfolio.PlaceOf(position), why);
                if (!(Math.Abs(position.Quantity) <= Problems.Limits.Amount && Math.Abs(position.Value) <= Problems.Limits.Amount))
                    Refuse($"the position in \"{position.Instrument}\" must be a number no larger than {Problems.Limits.Amount:0e0}.");
                if (FindInstrument(position.Instrument) is not { } instrument)
                {
                    // Searching for the nearest name is slow, and after so many faults a user reads no more.
                    var id = position.Instrument;
                    if (!unknown.ContainsKey(id))
                        unknown[id] = unknown.Count < 100 ? NoInstrument(id) : $"no instrument \"{id}\".";
                    Refuse(unknown[id]);
                    continue;
                }

                held.Add(instrument.Id);
                if (position.Value != 0 && instrument.IsUnfunded)
                    Refuse($"a value can't size {instrument.AssetClass} \"{instrument.Id}\", which is worth about nothing. Give a quantity.");
            }
        }

        return held;
    }

    // A price has one history, so every instrument on it must agree on how it moves.
    private void DescribePrices(MarketData market, ProblemList problems)
    {
        foreach (var instrument in Book.Instruments.OrderBy(instrument => instrument is not PricedAsset))
        {
            if (instrument.Asset?.Proxy is { } stated && market.Find(stated) is { } proxy)
                indices.Add(proxy);
            if (instrument.Asset is not { } asset || market.Find(asset.SeriesName) is not { } factor)
                continue;
            if (!assets.TryAdd(factor, asset) && assets[factor].Moves != asset.Moves)
            {
                problems.Add(
                    instrument.At("moves"),
                    $"\"{instrument.Id}\" and \"{assets[factor].Id}\" share the series {factor}, but only one has absolute moves. Give both the same.");
            }

            if (asset.Index is { } name && market.Find(name) is { } index)
                indices.Add(index);
        }

        foreach (var index in indices.Where(index => assets.GetValueOrDefault(index)?.Moves == Moves.Absolute))
            problems.Add(assets[index].At("moves"), $"{index} is an index for betas, which need its returns. Clear its moves.");
    }

    private int[] FindHeld(IReadOnlyList<Portfolio> portfolios)
    {
        var isHeld = new bool[Book.Instruments.Count];
        foreach (var portfolio in portfolios)
        {
            foreach (var instrument in PositionsOf(portfolio).Instruments)
                isHeld[instrument] = true;
        }

        return [.. Enumerable.Range(0, isHeld.Length).Where(instrument => isHeld[instrument])];
    }
}
