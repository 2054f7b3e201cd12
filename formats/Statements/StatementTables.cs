using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>One of the tables in a statement.</summary>
/// <param name="Titles">The rows of the grid above its headings.</param>
/// <param name="End">The row after its last.</param>
/// <param name="HasHoldings">Whether its headings name a security and an amount.</param>
internal sealed record StatementTable(CellGrid Grid, int[] Titles, int Header, int End, bool HasHoldings)
{
    public string[] Headings { get; } = Grid.Row(Header);

    /// <summary>Whether it is a list of transactions, which has no values of the day.</summary>
    public bool HasTrades => Array.Exists(Headings, StatementHeadings.OfTrades.Matches) && !Array.Exists(Headings, ValueHeading.Matches);

    /// <summary>The rows of the grid below its headings.</summary>
    public IEnumerable<int> Rows => Enumerable.Range(Header + 1, End - Header - 1);

    public Place Place => new(Grid.Path, Grid.Line(Header));
}

/// <summary>Cuts a statement into its tables: holdings, perhaps of several accounts, and summaries and transactions around them.</summary>
internal static class StatementTables
{
    private static readonly Heading[] Common =
    [
        StatementHeadings.Identifier, StatementHeadings.Name, StatementHeadings.Quantity, StatementHeadings.Amount, StatementHeadings.Type,
        StatementHeadings.NoType, StatementHeadings.OfTrades, StatementHeadings.AccountNumber, StatementHeadings.Currency, Headings.Portfolio, Headings.Date,
    ];

    public static List<StatementTable> In(CellGrid grid, ColumnMap map)
    {
        List<(int Row, bool HasHoldings)> headers = [];
        for (var row = 0; row < grid.Rows; row++)
        {
            if (HasNumber(grid, row) || grid.Filled(row) < 2 || IsPageHeader(grid, row, headers))
                continue;
            if (map.IsHeader(grid.Row(row)))
                headers.Add((row, true));
            else if (headers.Count > 0 && StartsOtherTable(grid, row))
                headers.Add((row, false));
        }

        // A title such as "Security,Value" can look like headings, but the real ones follow at once.
        headers = [.. headers.Where((header, i) => i + 1 == headers.Count || headers[i + 1].Row > header.Row + 1)];
        int[] starts = [.. headers.Select((header, i) => i == 0 ? 0 : FirstTitle(grid, header.Row, headers[i - 1].Row)), grid.Rows];
        return [.. headers.Select((header, i) =>
            new StatementTable(grid, [.. Enumerable.Range(starts[i], header.Row - starts[i])], header.Row, starts[i + 1], header.HasHoldings))];
    }

    private static bool HasNumber(CellGrid grid, int row)
    {
        for (var column = grid.Width(row) - 1; column >= 0; column--)
        {
            if (NumberText.IsNumber(grid[row, column]))
                return true;
        }

        return false;
    }

    // Headings that are repeated straight after a row go on with the same table.
    private static bool IsPageHeader(CellGrid grid, int row, List<(int Row, bool HasHoldings)> headers) =>
        headers.Count > 0 && !grid.IsSetApart(row) && !IsTitle(grid, row - 1, headers[^1].Row) && grid.Row(row).SequenceEqual(grid.Row(headers[^1].Row));

    private static bool StartsOtherTable(CellGrid grid, int row) =>
        (grid.IsSetApart(row) || grid.Filled(row - 1) == 1) && grid.Row(row).Count(cell => Array.Exists(Common, heading => heading.Matches(cell))) >= 2;

    private static int FirstTitle(CellGrid grid, int header, int headerBefore)
    {
        var first = header;
        while (IsTitle(grid, first - 1, headerBefore))
            first--;
        return first;
    }

    // It has too few cells for the table above it, and no number under that table's amounts.
    private static bool IsTitle(CellGrid grid, int row, int headerBefore)
    {
        if (row <= headerBefore || grid.Filled(row) > 2 || grid.Width(row) > 2)
            return false;
        var second = grid[headerBefore, 1].ToString();
        return !NumberText.IsNumber(grid[row, 1])
            || (grid.Width(headerBefore) > 2 && !StatementHeadings.Quantity.Matches(second) && !ValueHeading.Matches(second));
    }
}
