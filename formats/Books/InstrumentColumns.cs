using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Statements;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>The columns of an instruments table, parsed once. Any column that is not a term is a tag.</summary>
internal sealed class InstrumentColumns
{
    public static readonly Heading Id = new("id", "instrument", "instrumentid", "ticker", "symbol", "security", "securityid", "isin");

    private static readonly Heading[] Words =
    [
        Id,
        new("type", "instrumenttype", "assettype", "securitytype", "assetclass", "kind"),
        Headings.Currency,
        new("series", "priceseries"),
        new("index", "benchmark"),
        new("moves"),
        new("underlying", "underlier"),
        new("right", "putcall", "callput", "optiontype"),
        new("side", "payreceive"),
        new("counterCurrency", "counterccy", "counter"),
        new("maturity", "maturitydate", "expiry", "expirydate", "expiration"),
    ];

    private static readonly Heading[] Numbers =
    [
        new("coupon", "cpn", "couponrate", "fixedrate"),
        new("frequency", "freq", "couponfrequency"),
        new("price", "cleanprice"),
        new("multiplier", "contractsize", "mult"),
        new("strike", "strikeprice"),
        new("volatility", "vol", "impliedvolatility"),
        new("yield", "dividendyield"),
        new("rate", "interestrate"),
    ];

    private static readonly Dictionary<string, string> TypeSynonyms = new()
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
        ["tbill"] = "bill",
        ["floater"] = "frn",
        ["tips"] = "linker",
    };

    private readonly BookReading reading;

    /// <param name="market">Null for a file that is checked on its own.</param>
    /// <param name="keptOf">The terms of an instrument that the book has already, by its id.</param>
    public InstrumentColumns(Table table, MarketFolder? market, BookReading reading, Func<string, KeptTerms?>? keptOf)
    {
        this.reading = reading;
        Table = table;
        Terms = Words.Concat(Numbers).ToDictionary(heading => heading.Name, table.Column);
        Tags = [.. Enumerable.Range(0, table.Headings.Length).Where(column => table.Headings[column].Length > 0).Except(Terms.Values)];
        var known = Enumerable.Range(0, table.Count).Select(row => keptOf?.Invoke(table.Text(row, Terms["id"]) ?? "")).ToList();
        Types = [.. known.Select((kept, row) => Terms["type"] < 0 ? kept?.Type ?? "equity" : TypeOf(row))];

        // A volatility may name a series, a frequency may be a word, and a coupon or a price may have a fraction.
        var numbers = new NumberColumns(table, [.. Numbers.Select(heading => Terms[heading.Name])]);
        foreach (var term in Numbers.Select(heading => heading.Name))
            Values[term] = ReadNumbers(numbers, term, reading.Problems);
        Dates["maturity"] = DateColumn.Read(table, Terms["maturity"], reading.Problems, isHistory: false);
        foreach (var term in OptionalTerm.All)
            Add(term, market);

        // A column that is all blank counts as no term above, but clears one here. An instrument that changes its type starts anew.
        var optional = OptionalTerm.All.ToDictionary(term => term.Name, term => table.Column(term.Heading)).Where(term => term.Value >= 0).ToList();
        IEnumerable<string> Stated(int row) =>
            optional.Where(term => Terms[term.Key] >= 0 || NumberText.IsMissing(table[row, term.Value])).Select(term => term.Key);
        Kept = [.. known.Select((kept, row) => kept?.Type == Types[row] ? kept.Beside(term => HasValue(row, term), Stated(row)) : null)];
    }

    public Table Table { get; }

    /// <summary>Each term's column, or −1.</summary>
    public Dictionary<string, int> Terms { get; }

    public int[] Tags { get; }

    /// <summary>Each row's type, by its own name where it goes by a synonym.</summary>
    public string[] Types { get; }

    /// <summary>For each row, null if its instrument is new.</summary>
    public KeptTerms?[] Kept { get; }

    /// <summary>The column of proxies, which is a tag too, or −1.</summary>
    public int Proxy { get; init; } = -1;

    public IEnumerable<ColumnCheck> Checks => Terms.Where(term => term.Value >= 0).Select(term => new { Column = term.Value, Use = term.Key })
        .Concat(Tags.Except(Terms.Values).Select(column => new { Column = column, Use = column == Proxy ? "proxy" : "a tag to group by" }))
        .OrderBy(column => column.Column)
        .Select(column => new ColumnCheck(Table.Grid.Path, Table.Headings[column.Column], column.Use));

    public Dictionary<string, double[]> Values { get; } = [];

    public Dictionary<string, DateOnly?[]> Dates { get; } = [];

    private bool HasValue(int row, string term) =>
        Terms[term] >= 0 && (Values.TryGetValue(term, out var numbers) ? !double.IsNaN(numbers[row]) : Dates[term][row] is not null);

    private string TypeOf(int row)
    {
        var word = Heading.Key(Table.Text(row, Terms["type"]) ?? "");
        return TypeSynonyms.GetValueOrDefault(word, word);
    }

    private double[] ReadNumbers(NumberColumns numbers, string term, ProblemList problems)
    {
        Func<string, double?>? fromWords = term switch
        {
            "coupon" or "price" => NumberText.Fraction,
            "frequency" or "floatFrequency" => cell => BondText.Frequency(cell),
            _ => null,
        };
        bool IsWord(string text) => term == "volatility" ? text[0] == '^' || char.IsLetter(text[0]) : fromWords?.Invoke(text) is not null;
        var values = numbers.Read(Terms[term], problems, IsWord);
        for (var row = 0; row < values.Length && fromWords is not null; row++)
        {
            if (double.IsNaN(values[row]) && Table.Text(row, Terms[term]) is { } cell)
                values[row] = fromWords(cell) ?? double.NaN;
        }

        return values;
    }

    private void Add(OptionalTerm term, MarketFolder? market)
    {
        var column = Table.Column(term.Heading);
        var all = Enumerable.Range(0, column < 0 ? 0 : Table.Count);
        int[] rows = [.. all.Where(row => !NumberText.IsMissing(Table[row, column]) && term.IsTakenBy(Types[row]))];
        var senseless = rows.Where(row => !term.MakesSense(Table.Text(row, column)!, market)).ToList();

        // No book that had the column as a tag has one of these types.
        var isTag = rows.Length == 0 || (2 * senseless.Count > rows.Length && !rows.Any(row => Types[row] is "bill" or "frn" or "linker"));
        Terms[term.Name] = isTag ? -1 : column;
        if (isTag && rows.Length > 0)
        {
            reading.Notes.Add($"{Table.Place(senseless[0], column)}: the column holds no {term.Sense}, so it is only a tag. "
                + $"If it is meant as a term, correct \"{Table.Text(senseless[0], column)}\". If not, give it another heading.");
        }

        // What other types have in the column is only their tag.
        var faults = new ProblemList();
        if (!isTag && term.Form == TermForm.Number)
            Values[term.Name] = ReadNumbers(new(Table, column, Terms["coupon"], Terms["price"]), term.Name, faults);
        if (!isTag && term.Form == TermForm.Date)
            Dates[term.Name] = DateColumn.Read(Table, column, faults, isHistory: false, isWord: cell => BondText.SettlementDays(cell) is not null);
        var lines = rows.Select(Table.Line).ToHashSet();
        reading.Problems.Add(new InputException([.. faults.All.Where(fault => fault.Place?.Line is not { } line || lines.Contains(line))]));
    }
}
