using RiskGrid.Analytics.Problems;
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

    private static readonly Dictionary<string, double> Frequencies = new()
    {
        ["annual"] = 1,
        ["annually"] = 1,
        ["semiannual"] = 2,
        ["semiannually"] = 2,
        ["quarterly"] = 4,
        ["monthly"] = 12,
    };

    public InstrumentColumns(Table table, ProblemList problems)
    {
        Table = table;
        Terms = Words.Concat(Numbers).ToDictionary(heading => heading.Name, table.Column);
        Tags = [.. Enumerable.Range(0, table.Headings.Length).Where(column => table.Headings[column].Length > 0).Except(Terms.Values)];

        // A volatility may name a series, a frequency may be a word, and a coupon or a price may have a fraction.
        var numbers = new NumberColumns(table, [.. Numbers.Select(heading => Terms[heading.Name])]);
        Values = Numbers.ToDictionary(heading => heading.Name, heading => numbers.Read(Terms[heading.Name], problems, heading.Name switch
        {
            "volatility" => cell => cell[0] == '^' || char.IsLetter(cell[0]),
            "coupon" or "price" => cell => NumberText.Fraction(cell) is not null,
            "frequency" => cell => Frequencies.ContainsKey(Heading.Key(cell)),
            _ => null,
        }));
        for (var row = 0; row < table.Count; row++)
        {
            if (Frequencies.TryGetValue(Heading.Key(table.Text(row, Terms["frequency"]) ?? ""), out var frequency))
                Values["frequency"][row] = frequency;
            foreach (var term in (string[])["coupon", "price"])
            {
                if (double.IsNaN(Values[term][row]) && table.Text(row, Terms[term]) is { } cell)
                    Values[term][row] = NumberText.Fraction(cell) ?? double.NaN;
            }
        }

        Maturities = DateColumn.Read(table, Terms["maturity"], problems, isHistory: false);
    }

    public Table Table { get; }

    /// <summary>Each term's column, or −1.</summary>
    public Dictionary<string, int> Terms { get; }

    public int[] Tags { get; }

    /// <summary>The column of proxies, which is a tag too, or −1.</summary>
    public int Proxy { get; init; } = -1;

    public IEnumerable<ColumnCheck> Checks => Terms.Where(term => term.Value >= 0).Select(term => (Column: term.Value, Use: term.Key))
        .Concat(Tags.Select(column => (Column: column, Use: column == Proxy ? "proxy" : "a tag to group by")))
        .OrderBy(column => column.Column)
        .Select(column => new ColumnCheck(Table.Grid.Path, Table.Headings[column.Column], column.Use));

    public Dictionary<string, double[]> Values { get; }

    public DateOnly?[] Maturities { get; }
}
