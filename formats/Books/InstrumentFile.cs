using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Statements;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>Reads a book's instruments. A new type of instrument needs one entry in <see cref="Types"/>.</summary>
internal sealed class InstrumentFile
{
    private static readonly Dictionary<string, Func<InstrumentFile, InstrumentRow, Currency, Instrument>> Types = new()
    {
        ["equity"] = (_, row, currency) => Priced(row, new Equity { Id = row.Id, Currency = currency }),
        ["commodity"] = (_, row, currency) => Priced(row, new Commodity { Id = row.Id, Currency = currency }),
        ["crypto"] = (_, row, currency) => Priced(row, new Crypto { Id = row.Id, Currency = currency }),
        ["cash"] = (_, row, currency) => new Cash { Id = row.Id, Currency = currency },
        ["bond"] = (_, row, currency) => new Bond
        {
            Id = row.Id,
            Currency = currency,
            Coupon = Coupon(row),
            Maturity = Maturity(row),
            Frequency = Frequency(row),
            Price = row.Number("price"),
        },
        ["swap"] = (_, row, currency) => new Swap
        {
            Id = row.Id,
            Currency = currency,
            Coupon = Coupon(row),
            Maturity = Maturity(row),
            Frequency = Frequency(row),
            Side = row.Need(row.Choice<SwapSide>("side"), "side", "pay or receive, for what it does with the fixed rate"),
        },
        ["fx-forward"] = (_, row, currency) => new FxForward
        {
            Id = row.Id,
            Currency = currency,
            Maturity = Maturity(row),
            CounterCurrency = row.Need(row.Currency("counterCurrency"), "counterCurrency", "the currency that is paid"),
            Strike = row.Need(row.Number("strike"), "strike", "the units of the counter currency that one unit costs"),
        },
        ["future"] = (file, row, currency) => new Future
        {
            Id = row.Id,
            Currency = currency,
            Underlying = file.Underlying(row, currency),
            Multiplier = Multiplier(row),
            Maturity = row.Maturity(),
        },
        ["option"] = (file, row, currency) => new EuropeanOption
        {
            Id = row.Id,
            Currency = currency,
            Underlying = file.Underlying(row, currency),
            Multiplier = Multiplier(row),
            Maturity = Maturity(row),
            Right = row.Need(row.Choice<OptionRight>("right"), "right", "call or put"),
            Strike = row.Need(row.Number("strike"), "strike", "it in the underlying's price"),
            Volatility = row.NumberOrName("volatility"),
            Yield = row.Number("yield") ?? 0,
            Rate = row.Number("rate"),
            VolatilitySeries = VolatilitySeries(row),
        },
    };

    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["stock"] = "equity",
        ["share"] = "equity",
        ["fund"] = "equity",
        ["etf"] = "equity",
        ["index"] = "equity",
        ["futures"] = "future",
        ["fxforward"] = "fx-forward",
        ["irs"] = "swap",
        ["cryptocurrency"] = "crypto",
    };

    private readonly Dictionary<string, Instrument> listed = [];
    private readonly Currency? baseCurrency;

    private InstrumentFile(Currency? baseCurrency) => this.baseCurrency = baseCurrency;

    /// <summary>The instruments in the file's order. One whose row is faulty is null, with its id beside it.</summary>
    /// <param name="isSeries">Whether the market has prices of some name. A column <c>proxy</c> that names none is only a tag.</param>
    public static List<(string Id, Instrument? Instrument)> Read(
        SourceFile file, ReadSettings settings, Currency? baseCurrency, BookReading reading, Func<string, bool>? isSeries = null)
    {
        var table = RecordTable.Read(file, settings, [[InstrumentColumns.Id]], "id,type,currency");
        var columns = new InstrumentColumns(table, reading.Problems) { Proxy = ProxyColumn(table, isSeries ?? (_ => true), reading) };
        foreach (var tag in columns.Tags.Select(column => table.Headings[column]))
        {
            if (tag.Length > 3 && Spelling.Closest(tag, columns.Terms.Where(term => term.Value < 0).Select(term => term.Key)) is { } term)
                reading.Notes.Add($"{table.Grid.Path}: the column \"{tag}\" is read as a tag. If it is meant to be \"{term}\", correct its heading.");
        }

        if (columns.Terms["type"] < 0)
            reading.Notes.Add($"{table.Grid.Path} has no type column, so every instrument is taken to be an equity.");
        if (columns.Terms["currency"] < 0)
            reading.Notes.Add($"{table.Grid.Path} has no currency column, so every instrument is taken to be in the base currency.");

        // Derivatives come last, so that they find their underlyings wherever those are listed.
        var reader = new InstrumentFile(columns.Terms["currency"] < 0 ? baseCurrency ?? BookFolder.AssumedCurrency : null);
        var rows = Enumerable.Range(0, table.Count).Select(row => new InstrumentRow(columns, row, reading.Problems)).ToList();
        var instruments = rows.OrderBy(row => row.HasUnderlying).ToDictionary(row => row, row => reader.Build(row, columns.Terms["type"] >= 0));
        reading.Notes.AddRange(table.Assumptions());
        reading.Ledger.Columns.AddRange(columns.Checks);
        reading.Files.Add(new(table.Grid.Path, [.. table.Description]));
        return rows.ConvertAll(row => (row.Id, instruments[row]));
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
    };

    private static double Coupon(InstrumentRow row) => row.Need(row.Number("coupon"), "coupon", "it in percent, or 0 for none");

    private static DateOnly Maturity(InstrumentRow row) => row.Need(row.Maturity(), "maturity", "a date like 2030-06-15");

    private static double Multiplier(InstrumentRow row) => row.Need(row.Number("multiplier"), "multiplier", "the units of the underlying in one contract");

    private static string? VolatilitySeries(InstrumentRow row)
    {
        if (row.NumberOrName("volatility") is not null || row.Text("volatility") is not { } name)
            return null;
        return new FactorId(name).Kind == SeriesKind.Price ? $"VOL:{name}" : name;
    }

    private static int Frequency(InstrumentRow row)
    {
        var given = row.Number("frequency");
        if (given % 1 is not (null or 0))
            row.Fault("frequency", $"\"{row.Id}\" has frequency {given}. Write the coupons a year: 1, 2, 3, 4, 6 or 12.");
        if (given is null or 0 && row.Number("coupon") == 0)
            return 1;
        return (int)row.Need(given, "frequency", "the coupons a year, such as 1 or 2");
    }

    private Instrument? Build(InstrumentRow row, bool hasTypes)
    {
        var word = row.Text("type") ?? (hasTypes ? "" : "equity");
        var type = Synonyms.GetValueOrDefault(Heading.Key(word), Heading.Key(word));
        if (row.Id.Length == 0)
            row.Fault("id", "the instrument has no id. Write the name that positions use for it.");
        if (!Types.TryGetValue(type, out var build))
            row.Fault("type", (word.Length == 0 ? $"\"{row.Id}\" has no type. " : $"no type \"{word}\". ") + Spelling.Remedy(word, Types.Keys));
        if (build is null || row.IsBroken)
            return null;

        row.Type = type;
        var currency = row.Need(row.Currency("currency") ?? baseCurrency, "currency", "a code such as EUR");
        var instrument = build(this, row, currency) with { Tags = row.Tags, Source = row.Source };
        row.RefuseUnasked();
        listed.TryAdd(Series.Key(instrument.Id), instrument);
        return row.IsBroken ? null : instrument;
    }

    // An underlying that the book lists brings its own terms. A bare price series takes its index and moves from the derivative's row.
    private Instrument Underlying(InstrumentRow row, Currency currency)
    {
        var name = row.Text("underlying");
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
