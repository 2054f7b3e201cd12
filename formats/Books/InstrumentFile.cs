using RiskGrid.Analytics.Capital;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Statements;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>Reads a book's instruments. A new type of instrument needs one entry in <see cref="Types"/>.</summary>
internal sealed class InstrumentFile(Currency? baseCurrency, Func<string, bool> isSeries, Func<OptionContract, OptionContract> optionQuotes)
{
    private static readonly Dictionary<string, Func<InstrumentFile, InstrumentRow, Currency, Instrument>> Types = new()
    {
        ["equity"] = (_, row, currency) => Priced(row, new Equity { Id = row.Id, Currency = currency }),
        ["commodity"] = (_, row, currency) => Priced(row, new Commodity { Id = row.Id, Currency = currency }),
        ["crypto"] = (_, row, currency) => Priced(row, new Crypto { Id = row.Id, Currency = currency }),
        ["cash"] = (_, row, currency) => new Cash { Id = row.Id, Currency = currency },
        ["bond"] = (_, row, currency) => RateRows.Bond(row, currency),
        ["bill"] = (_, row, currency) => RateRows.Bill(row, currency),
        ["frn"] = (_, row, currency) => RateRows.Note(row, currency),
        ["linker"] = (_, row, currency) => RateRows.Linker(row, currency),
        ["swap"] = (_, row, currency) => RateRows.Swap(row, currency),
        ["fx-forward"] = (_, row, currency) => new FxForward
        {
            Id = row.Id,
            Currency = currency,
            Maturity = row.Maturity(),
            CounterCurrency = row.Need(row.Currency("counterCurrency"), "counterCurrency", "the currency that is paid"),
            Strike = row.Need(row.Number("strike"), "strike", "the units of the counter currency that one unit costs"),
        },
        ["future"] = (file, row, currency) => new Future
        {
            Id = row.Id,
            Currency = currency,
            Underlying = file.Underlying(row, currency, row.Text("underlying")),
            Multiplier = Multiplier(row),
            Maturity = row.Date("maturity"),
        },
        ["option"] = (file, row, currency) => file.Option(row, currency),
    };

    private readonly Dictionary<string, Instrument> listed = [];

    /// <summary>The instruments in the file's order. One whose row is faulty is null, with its id beside it.</summary>
    /// <param name="isSeries">Whether the market has prices of some name. A column <c>proxy</c> that names none is only a tag.</param>
    /// <param name="known">Those that the book has already, which may be underlyings.</param>
    /// <param name="keptOf">What one of those keeps if the file names it.</param>
    public static List<(string Id, Instrument? Instrument)> Read(
        SourceFile file, ReadSettings settings, Currency? baseCurrency, BookReading reading,
        Func<string, bool>? isSeries = null, MarketFolder? market = null, IEnumerable<Instrument>? known = null, DateOnly? asOf = null,
        Func<string, KeptTerms?>? keptOf = null)
    {
        isSeries ??= _ => true;
        var table = RecordTable.Read(file, settings, [[InstrumentColumns.Id]], "id,type,currency");
        var columns = new InstrumentColumns(table, market, reading, keptOf) { Proxy = ProxyColumn(table, isSeries, reading) };
        NoteLackingColumns(columns, reading.Notes);

        // Derivatives come last, so that they find their underlyings wherever those are listed.
        var quotes = market is null ? null : new OptionQuotes(market, new(market), asOf);
        var usualCurrency = columns.Terms["currency"] < 0 ? baseCurrency ?? BookFolder.AssumedCurrency : (Currency?)null;
        var reader = new InstrumentFile(usualCurrency, isSeries, option => quotes?.Complete(option) ?? option);
        var rows = Enumerable.Range(0, table.Count).Select(row => new InstrumentRow(columns, row, reading.Problems)).ToList();
        var ids = rows.Select(row => Series.Key(row.Id)).ToHashSet();
        foreach (var instrument in (known ?? []).Where(instrument => !ids.Contains(Series.Key(instrument.Id))))
            reader.listed[Series.Key(instrument.Id)] = instrument;
        var instruments = rows.OrderBy(row => (row.Type == "option", row.HasUnderlying)).ToDictionary(row => row, row => reader.Build(row));
        reading.Notes.AddRange(table.Assumptions());
        reading.Ledger.Columns.AddRange(columns.Checks);
        reading.Files.Add(new(table.Grid.Path, [.. table.Description]));
        return rows.ConvertAll(row => (row.Id, instruments[row]));
    }

    private static void NoteLackingColumns(InstrumentColumns columns, List<string> notes)
    {
        var table = columns.Table;

        // A short optional term is too like ordinary tags, as issue is to issuer.
        var lacking = columns.Terms.Where(term => term.Value < 0).Select(term => term.Key)
            .Except(OptionalTerm.All.Where(term => term.Name.Length < 8 || !columns.Types.Distinct().Any(term.IsTakenBy)).Select(term => term.Name));
        foreach (var tag in columns.Tags.Select(column => table.Headings[column]).Where(tag => !OptionalTerm.All.Any(term => term.Heading.Matches(tag))))
        {
            if (tag.Length > 3 && Heading.Key(tag) != FrtbBuckets.SizeTag && Spelling.Closest(tag, lacking) is { } term)
                notes.Add($"{table.Grid.Path}: the column \"{tag}\" is read as a tag. If it is meant to be \"{term}\", correct its heading.");
        }

        if (Array.TrueForAll(columns.Kept, kept => kept is not null) && table.Count > 0)
            return;
        var whose = Array.Exists(columns.Kept, kept => kept is not null) ? "every new instrument" : "every instrument";
        if (columns.Terms["type"] < 0)
            notes.Add($"{table.Grid.Path} has no type column, so {whose} is taken to be an equity.");
        if (columns.Terms["currency"] < 0)
            notes.Add($"{table.Grid.Path} has no currency column, so {whose} is taken to be in the base currency.");
    }

    private static int ProxyColumn(Table table, Func<string, bool> isSeries, BookReading reading)
    {
        var column = table.Column(StatementHeadings.Proxy);
        var names = Enumerable.Range(0, column < 0 ? 0 : table.Count).Select(row => table.Text(row, column)).OfType<string>().Distinct().ToList();
        if (names.Count == 0 || names.Exists(name => isSeries(name)))
            return column;
        reading.Notes.Add($"{table.HeaderPlace(column)}: it names no series of the market, so it is only a tag.");
        return -1;
    }

    private static PricedAsset Priced(InstrumentRow row, PricedAsset asset) => asset with
    {
        Series = row.Text("series"),
        Index = row.Text("index"),
        Moves = row.Choice<Moves>("moves") ?? Moves.Relative,
        Proxy = row.Proxy,
        StatedPrice = row.Number("price"),
        PriceDate = row.Date("priceDate"),
    };

    private static double Multiplier(InstrumentRow row) => row.Need(row.Number("multiplier"), "multiplier", "the units of the underlying in one contract");

    // A listed symbol as its id gives the terms that its row leaves blank.
    private OptionContract Option(InstrumentRow row, Currency currency)
    {
        var symbol = OptionSymbol.Parse(row.Id) is { Objection: null } parsed ? parsed : null;
        var name = row.Text("underlying") ?? symbol?.Underlyings.FirstOrDefault(one => listed.ContainsKey(Series.Key(one)) || isSeries(one), symbol.Root);
        var underlying = (Instrument?)PairNamed(name, row) ?? Underlying(row, currency, name);
        var terms = new OptionSymbol(
            name ?? "",
            row.Date("maturity") ?? symbol?.Expiry ?? row.Maturity(),
            row.Need(row.Choice<OptionRight>("right") ?? symbol?.Right, "right", "call or put"),
            row.Need(row.Number("strike") ?? symbol?.Strike, "strike", "it in the underlying's price"))
        {
            Multiplier = row.Number("multiplier") ?? (underlying is Future or CurrencyPair ? 1 : symbol?.Multiplier ?? Multiplier(row)),
        };

        // A row that gives its own terms is European unless it says otherwise, as it is in release 1.0.
        var style = row.Name("exercise");
        var isAmerican = style is null ? row.Name("strike") is null && symbol?.IsAmerican == true : OptionalTerm.IsAmerican(style);
        if (isAmerican is null)
            row.Fault("exercise", $"\"{style}\" is not a style of exercise that is modelled. Write american or european.");

        var volatility = row.NumberOrName("volatility");
        var series = (volatility is null ? row.Name("volatility") : null) ?? row.Name("volatilitySeries");
        return optionQuotes(StatedOptions.Blank(isAmerican == true, terms, underlying, row.Id, currency) with
        {
            Volatility = volatility,
            VolatilitySeries = series is not null && new FactorId(series).Kind == SeriesKind.Price ? $"VOL:{series}" : series,
            Price = row.Number("price"),
            PriceDate = row.Date("priceDate"),
            Yield = underlying is CurrencyPair ? 0 : row.Number("yield") ?? 0,
            ForeignRate = underlying is CurrencyPair ? row.Number("yield") : null,
            Rate = row.Number("rate"),
        });
    }

    // An instrument or a price series of that name comes first.
    private CurrencyPair? PairNamed(string? name, InstrumentRow row) =>
        name is not null && MarketData.Pair(name.Replace("/", "")) is var (unit, quote) && !listed.ContainsKey(Series.Key(name)) && !isSeries(name)
            ? new() { Id = name, Unit = unit, Currency = quote, Source = row.Source }
            : null;

    private Instrument? Build(InstrumentRow row)
    {
        var word = row.Text("type") ?? "";
        if (row.Id.Length == 0)
            row.Fault("id", "the instrument has no id. Write the name that positions use for it.");
        if (!Types.TryGetValue(row.Type, out var build))
            row.Fault("type", (word.Length == 0 ? $"\"{row.Id}\" has no type. " : $"no type \"{word}\". ") + Spelling.Remedy(word, Types.Keys));
        if (build is null || row.IsBroken)
            return null;

        var currency = row.Need(row.Currency("currency") ?? baseCurrency, "currency", "a code such as EUR");
        var instrument = build(this, row, currency) with { Tags = row.Tags, Source = row.Source };
        row.RefuseUnasked();
        listed.TryAdd(Series.Key(instrument.Id), instrument);
        return row.IsBroken ? null : instrument;
    }

    // An underlying that the book lists brings its own terms. A bare price series takes its index and moves from the derivative's row.
    private Instrument Underlying(InstrumentRow row, Currency currency, string? name)
    {
        if (name is null)
            row.Fault("underlying", $"{row.Type} \"{row.Id}\" has no underlying. Write an instrument or a price series.");
        var index = row.Text("index");
        var moves = row.Choice<Moves>("moves");
        if (!listed.TryGetValue(Series.Key(name ?? ""), out var known))
        {
            var source = row.Source with { Column = "underlying" };
            return new QuotedPrice { Id = name ?? "", Currency = currency, Index = index, Proxy = row.Proxy, Moves = moves ?? Moves.Relative, Source = source };
        }

        if (moves is not null && moves != known.Asset?.Moves)
            row.Fault("moves", $"\"{row.Id}\" moves as its underlying \"{known.Id}\" does. Set moves on that instrument's row.");
        if (index is not null && Series.Key(index) != Series.Key(known.Asset?.Index ?? known.Id))
            row.Fault("index", $"\"{row.Id}\" has the index of its underlying \"{known.Id}\". Set it on that instrument's row.");
        return known;
    }
}
