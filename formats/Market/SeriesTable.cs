using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Market;

/// <summary>Finds a table of dated values among a file's titles and footers.</summary>
/// <param name="DateColumn">The first column of dates. Terminal exports have more, each with its own series beside it.</param>
internal sealed record SeriesTable(Table Table, int DateColumn, int HeaderRow)
{
    private const int SampleRows = 200;
    private const int SampleColumns = 12;

    /// <summary>The column that gives each row's currency, or −1.</summary>
    public int CurrencyColumn { get; } = Array.FindIndex(Table.Headings, heading => Heading.Key(heading) is "currency" or "ccy" or "crncy");

    /// <summary>Null if the grid has no dates with numbers beside them.</summary>
    /// <param name="isAlone">Whether it is its file's only grid. One of several may hold other things, with some date far to the right.</param>
    public static SeriesTable? Find(CellGrid grid, ReadSettings settings, bool isAlone)
    {
        var sample = Enumerable.Range(0, Math.Min(grid.Rows, SampleRows)).ToList();
        var dateColumn = FindDates(grid, sample, isAlone);
        bool IsDated(int row) => DateText.IsDate(grid[row, dateColumn]);
        bool HasNumber(int row) => Enumerable.Range(0, grid.Width(row)).Any(column => column != dateColumn && NumberText.IsNumber(grid[row, column]));
        var first = dateColumn < 0 ? -1 : Enumerable.Range(0, grid.Rows).FirstOrDefault(row => IsDated(row) && HasNumber(row), -1);
        if (first < 0)
            return null;

        // A mistyped date must be an error, and not pass for a heading or a footer.
        bool IsData(int row) => IsDated(row) || (grid[row, dateColumn].ContainsAnyInRange('0', '9') && grid[row, dateColumn].Length < 14 && HasNumber(row));
        while (first > 0 && IsData(first - 1))
            first--;
        var end = grid.Rows;
        while (!IsData(end - 1))
            end--;

        var headings = first == 0 ? [.. Enumerable.Repeat("", sample.Max(grid.Width))] : grid.Row(first - 1);
        var rows = RecordTable.DataRows(grid, first, end, headings);

        // pandas writes the index's name on a row of its own, below the headings.
        var header = first > 2 && grid.Filled(first - 1) == 1 ? first - 2 : first - 1;

        // A row of signs such as % gives the units, and names nothing.
        if (first > 1 && !grid.Row(first - 1).Any(cell => cell.Any(char.IsLetterOrDigit)))
            header = first - 2;

        // The Bundesbank describes each series in the rows below its name.
        header = Enumerable.Range(0, first).FirstOrDefault(row => Array.Exists(grid.Row(row), SeriesFields.IsFlags), header);
        if (header < first - 1)
            headings = [.. grid.Row(header).Select((heading, column) => column == dateColumn ? "date" : heading)];
        return new(new(grid, header, headings, rows, settings), dateColumn, header);
    }

    // Dates are nearly always on the left, so the rest of a wide table is searched only if they are not.
    private static int FindDates(CellGrid grid, List<int> sample, bool isAlone)
    {
        var all = Enumerable.Range(0, sample.Max(grid.Width));
        var left = BestForDates(grid, sample, all.Take(SampleColumns));
        var rest = all.Skip(SampleColumns).Where(column => DateText.LooksLikeDate(grid[sample.Count / 2, column]));
        return left < 0 && isAlone ? BestForDates(grid, sample, rest) : left;
    }

    // Prices can look like Excel's day numbers, so plain numbers are dates only if their heading says so, or in the first column.
    private static int BestForDates(CellGrid grid, List<int> sample, IEnumerable<int> candidates)
    {
        var columns = candidates.Select(column => new
        {
            Column = column,
            Written = sample.Count(row => DateText.LooksLikeDate(grid[row, column])),
            Any = sample.Count(row => DateText.IsDate(grid[row, column])),
            Named = sample.Take(30).Any(row => Headings.Date.Matches(grid[row, column].ToString())),
        }).ToList();
        var most = columns.Select(column => column.Any).DefaultIfEmpty().Max();
        return columns
            .Where(column => column.Any > 0)
            .Where(column => column.Named || (column.Any >= most / 2 && (column.Written > column.Any / 2 || column.Column == 0)))
            .OrderByDescending(column => column.Named)
            .ThenByDescending(column => column.Named || column.Written > 0)
            .Select(column => column.Column)
            .FirstOrDefault(-1);
    }
}
