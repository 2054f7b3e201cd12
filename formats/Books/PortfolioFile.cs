using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>A row of a portfolios file.</summary>
/// <param name="Portfolio">Without its positions.</param>
/// <param name="LimitUnit">The currency sign or code that stood with its limit.</param>
internal sealed record PortfolioRow(Portfolio Portfolio, string LimitUnit)
{
    /// <summary>The currency sign or code that stood with its net asset value.</summary>
    public string NavUnit { get; init; } = "";

    /// <summary>Whether its file has such a column.</summary>
    public bool StatesParent { get; init; }

    /// <inheritdoc cref="StatesParent"/>
    public bool StatesLimit { get; init; }

    /// <inheritdoc cref="StatesParent"/>
    public bool StatesNav { get; init; }

    /// <inheritdoc cref="StatesParent"/>
    public bool StatesBenchmark { get; init; }
}

/// <summary>Reads a book's tree of portfolios and their limits.</summary>
internal static class PortfolioFile
{
    private static readonly Heading Id = Headings.Portfolio with { Synonyms = [.. Headings.Portfolio.Synonyms, "id", "name"] };
    private static readonly Heading Parent = new("parent", "parentportfolio", "parentid", "parentbook");
    private static readonly Heading Limit = new("limit", "varlimit", "risklimit");
    private static readonly Heading Nav = new("nav", "netassetvalue", "netassets");
    private static readonly Heading Benchmark = new("benchmark", "referenceportfolio");

    public static List<PortfolioRow> Read(SourceFile file, ReadSettings settings, BookReading reading)
    {
        var table = RecordTable.Read(file, settings, [[Id]], "portfolio,parent,limit", namesStandAlone: true);
        var id = table.Column(Id);
        var parent = table.Column(Parent);
        var limit = table.Column(Limit);
        table.RefuseMistyped(reading.Problems, Parent, Limit);
        var limits = new NumberColumns(table, limit).Read(limit, reading.Problems);
        AmountHeading.RefuseScale(table, limit, reading.Problems);
        var benchmark = table.Column(Benchmark);
        var nav = table.Column(Nav);
        var navs = Navs(table, nav, reading);
        var limitUnits = Units(table, limit);
        var navUnits = Units(table, nav);
        List<PortfolioRow> portfolios = [];
        for (var row = 0; row < table.Count; row++)
        {
            if (table.Text(row, id) is not { } name)
            {
                reading.Problems.Add(table.Place(row, id), "the row has no portfolio. Write its name, or remove the row.");
                continue;
            }

            var portfolio = new Portfolio(name, table.Text(row, parent), double.IsNaN(limits[row]) ? null : limits[row], [])
            {
                Source = table.Place(row),
                Nav = double.IsNaN(navs[row]) ? null : navs[row],
                Benchmark = table.Text(row, benchmark),
            };
            portfolios.Add(new(portfolio, portfolio.Limit is null ? "" : limitUnits(row)) { NavUnit = portfolio.Nav is null ? "" : navUnits(row) });
        }

        reading.Notes.AddRange(table.Assumptions());
        reading.Files.Add(new(table.Grid.Path, [.. table.Description]));
        return portfolios.ConvertAll(row => row with
        {
            StatesParent = parent >= 0,
            StatesLimit = limit >= 0,
            StatesNav = nav >= 0,
            StatesBenchmark = benchmark >= 0,
        });
    }

    // By row. A cell's own currency comes before its heading's.
    private static Func<int, string> Units(Table table, int column)
    {
        var ofHeading = AmountHeading.Unit(table, column);
        return row => NumberText.Unit(table[row, column]) is { Length: > 0 } own ? own : ofHeading;
    }

    // Release 1.0 passed over this column, so a fault in it stops no book.
    private static double[] Navs(Table table, int column, BookReading reading)
    {
        var faults = new ProblemList();
        var isScaled = AmountHeading.RefuseScale(table, column, faults);
        var navs = new NumberColumns(table, column, table.Column(Limit)).Read(isScaled ? -1 : column, faults);
        reading.Notes.AddRange(faults.All.Take(3).Select(fault => $"{fault} Until then, the net asset value is that of the positions."));
        return navs;
    }

    /// <summary>Leaves out a sum of the limits. A portfolio can be called Total too, but then it has a parent, children or positions.</summary>
    public static List<PortfolioRow> WithoutTotals(List<PortfolioRow> rows, IEnumerable<string> holders, BookReading reading)
    {
        var used = rows.Select(row => row.Portfolio.Parent).Concat(holders);
        bool IsSum(Portfolio portfolio) =>
            RecordTable.MeansTotal(portfolio.Id) && portfolio.Parent is null && !used.Contains(portfolio.Id, StringComparer.OrdinalIgnoreCase);

        var isSum = rows.ToLookup(row => IsSum(row.Portfolio));
        foreach (var (sum, _) in isSum[true])
        {
            reading.Notes.Add($"{sum.Source}: \"{sum.Id}\" holds nothing, so it is taken for a row of totals and left out. "
                + "Remove it, or name it as the parent of the portfolios that its limit is for.");
        }

        return [.. isSum[false]];
    }
}
