using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Books;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>Reads a book's positions: a plain list, a fund's download or a broker's export.</summary>
internal static class StatementFile
{
    private const string Example = "portfolio,instrument,quantity";
    private const string MapThem = " Or say what they mean in book.json, as in \"columns\": { \"instrument\": \"Paper\", \"quantity\": \"Pieces\" }.";

    /// <summary>Whether a file has a table of holdings, and not one of prices by date.</summary>
    public static bool HasHoldings(SourceFile file, ReadSettings settings, ColumnMap columns)
    {
        var tables = Grids(file, settings).SelectMany(grid => StatementTables.In(grid, columns));
        return tables.Any(table => table.HasHoldings && !IsHistory(table));
    }

    /// <param name="namesLoneAccount">Whether a file of one account gives its portfolio that name, where it has no column <c>portfolio</c>.</param>
    public static Statement Read(SourceFile file, StatementOptions options, BookReading reading, bool namesLoneAccount)
    {
        var grids = Grids(file, options.Settings);
        var tables = grids.SelectMany(grid => StatementTables.In(grid, options.Columns)).ToList();
        RefuseUnknownHeadings(options.Columns, grids);
        var wanted = tables.FindAll(table => table.HasHoldings);
        if (wanted.Count == 0)
            throw RecordTable.NoHeader(file, grids, [[StatementHeadings.Identifier], [StatementHeadings.Quantity, StatementHeadings.Value]], Example, MapThem);
        if (wanted.Exists(table => !table.HasTrades))
            wanted.RemoveAll(table => table.HasTrades);

        List<HoldingsTable> read = [];
        List<StatementRow> rows = [];
        foreach (var table in tables)
        {
            var account = Account(table, wanted);
            var objection = wanted.Contains(table) ? Objection(table, account, read, options) : Unwanted(table);
            foreach (var row in table.Titles.Append(table.Header))
                reading.Ledger.Add(table.Grid, row, objection is null ? RowUse.Heading : RowUse.OtherTable);
            if (objection is not null)
            {
                LeaveOut(table, objection, reading);
                continue;
            }

            var holdings = new HoldingsTable(table, account, options, reading);
            read.Add(holdings);
            reading.Notes.AddRange(StatedTotals.Differences(holdings.Totals, holdings.Rows, rows).Take(3));
            rows.AddRange(holdings.Rows);
        }

        if (!namesLoneAccount && !read.Exists(table => table.NamesPortfolios) && rows.TrueForAll(row => row.Portfolio == rows[0].Portfolio))
            rows = rows.ConvertAll(row => row.Portfolio == HoldingsTable.OnlyPortfolio ? row : row with { Portfolio = HoldingsTable.OnlyPortfolio });
        var bases = read.Select(table => table.BaseCurrency()).OfType<Currency>().Distinct().ToList();
        return new(wanted[0].Grid.Path, rows) { Date = read.Max(table => table.Date), BaseCurrency = bases is [var only] ? only : null };
    }

    // A long file of prices has a date, a name and a value too.
    private static bool IsHistory(StatementTable table)
    {
        var column = Array.FindIndex(table.Headings, Headings.Date.Matches);
        var cells = table.Rows.Select(row => table.Grid[row, column].ToString());
        return column >= 0 && (table.Headings.Length <= 3 || cells.Distinct().Where(text => DateText.IsDate(text)).Skip(1).Any());
    }

    private static List<CellGrid> Grids(SourceFile file, ReadSettings settings) => InteractiveBrokers.IsFlex(file)
        ? [InteractiveBrokers.Flex(file)]
        : GridReader.Read(file, settings).ConvertAll(grid => InteractiveBrokers.Activity(grid) ?? grid);

    private static void RefuseUnknownHeadings(ColumnMap map, List<CellGrid> grids)
    {
        var problems = new ProblemList();
        foreach (var (_, heading, place) in map.Entries.Where(entry => entry.Role != ColumnRole.Ignore))
        {
            var cells = grids.SelectMany(grid => Enumerable.Range(0, Math.Min(grid.Rows, 200)).SelectMany(grid.Row)).ToList();
            if (!cells.Contains(heading, StringComparer.OrdinalIgnoreCase))
                problems.Add(place, $"the holdings have no column \"{heading}\". {Spelling.Remedy(heading, cells, "Write its heading as the file has it.")}");
        }

        problems.ThrowIfAny();
    }

    // Of several tables, each may have its account on the line above it, or as the name of its worksheet.
    private static string? Account(StatementTable table, List<StatementTable> all)
    {
        static string? Stated(StatementTable one) => one.Titles.Select(row => StatementTitle.Account(one.Grid, row)).LastOrDefault(name => name is not null);
        bool Differ(Func<StatementTable, string?> name) => all.TrueForAll(one => name(one) is not null) && all.Select(name).Distinct().Count() > 1;

        if (Differ(Stated))
            return Stated(table);
        if (Differ(one => one.Grid.Path) && StatementBody.KindOf(table.Grid.Stem) is null)
            return Differ(one => one.Grid.Stem) ? table.Grid.Stem : table.Grid.Path;
        if (Differ(StatementTitle.NameAbove))
            return StatementTitle.NameAbove(table);
        return all.TakeWhile(one => one != table).Append(table).Select(Stated).LastOrDefault(name => name is not null);
    }

    private static string Unwanted(StatementTable table) => table.HasTrades ? "lists transactions, and not holdings" : "has no holdings";

    // Why a further table of holdings must not be added to those that have been read, or null.
    private static string? Objection(StatementTable table, string? account, List<HoldingsTable> read, StatementOptions options)
    {
        if (read.Count == 0)
            return null;
        var trial = new ProblemList().Try(() => new HoldingsTable(table, account, options, new()));
        if (trial is null || trial.Rows.Count == 0)
            return null;
        if (trial.Date is { } date && read[0].Date is { } first && date != first)
            return $"is for {date:O}, and the first is for {first:O}";

        var owners = trial.Rows.Select(row => row.Portfolio).ToHashSet();
        var before = read.SelectMany(one => one.Rows).Where(row => owners.Contains(row.Portfolio)).ToList();
        var known = before.Select(row => (row.Portfolio, row.Security.Id)).ToHashSet();
        var repeats = table.Titles.Length > 0 && 2 * trial.Rows.Count(row => known.Contains((row.Portfolio, row.Security.Id))) > trial.Rows.Count;
        static bool IsWhole(IEnumerable<StatementRow> rows) => rows.Sum(row => row.Stated.Weight ?? 0) is > 95 and < 105;
        return repeats || (IsWhole(before) && IsWhole(trial.Rows)) ? "shows the same portfolio again, which would be counted twice" : null;
    }

    private static void LeaveOut(StatementTable table, string reason, BookReading reading)
    {
        foreach (var row in table.Rows)
            reading.Ledger.Add(table.Grid, row, RowUse.OtherTable, $"its table {reason}");
        var headings = Spelling.List(Array.FindAll(table.Headings, heading => heading.Length > 0), 4);
        reading.Notes.Add($"{table.Place}: the table headed {headings} {reason}, so it is left out.");
    }
}
