using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;

namespace RiskGrid.Formats.Tables;

/// <summary>A grid's rows of data under their headings. It gathers the forms that its columns were found to have.</summary>
/// <param name="rows">The grid's rows that hold data.</param>
internal sealed class Table(CellGrid grid, int headerRow, string[] headings, int[] rows, ReadSettings settings)
{
    private readonly SortedSet<string> forms = [];

    public CellGrid Grid => grid;

    public string[] Headings => headings;

    public ReadSettings Settings => settings;

    public int Count => rows.Length;

    /// <summary>How it was read, in words.</summary>
    public IEnumerable<string> Description =>
    [
        grid.Format,
        headerRow < 0 ? "no headings" : $"headings on line {grid.Line(headerRow)}",
        $"{Count:N0} rows",
        .. forms,
        .. Count > 0 && rows[^1] + 1 < grid.Rows ? [$"a footer from line {grid.Line(rows[^1] + 1)} left out"] : Array.Empty<string>(),
    ];

    public ReadOnlySpan<char> this[int row, int column] => grid[rows[row], column];

    public string[] Cells(int row) => grid.Row(rows[row]);

    public int Line(int row) => grid.Line(rows[row]);

    public Place Place(int row, int column = -1) => new(grid.Path, Line(row), Name(column));

    public Place HeaderPlace(int column = -1) => new(grid.Path, headerRow < 0 ? null : grid.Line(headerRow), Name(column));

    /// <summary>Records a form that a column was found to have.</summary>
    public void Note(string form)
    {
        lock (forms)
            forms.Add(form);
    }

    /// <summary>The column that fits a heading best, or −1.</summary>
    public int Column(Heading heading)
    {
        var best = Enumerable.Range(0, headings.Length)
            .Where(column => heading.Matches(headings[column]))
            .GroupBy(column => heading.Rank(headings[column]))
            .MinBy(same => same.Key);
        return best?.ToList() switch
        {
            null => -1,
            [var only] => only,
            var twins => throw RepeatedHeading(twins[1]),
        };
    }

    /// <summary>The error for a column that has the heading of an earlier one.</summary>
    public InputException RepeatedHeading(int column) => new(HeaderPlace(column), "two columns have this heading. Keep one.");

    /// <summary>A cell as a name or a word, or null if it is missing. The apostrophe that keeps a spreadsheet from seeing a formula is dropped.</summary>
    public string? Text(int row, int column) => this[row, column] switch
    {
        "" or "." or "null" or "NULL" or "N/A" or "n/a" or "#N/A" => null,
        var fault when CellFaults.IsMarked(fault) => null,
        ['\'', '=' or '+' or '-' or '@', ..] guarded => guarded[1..].ToString(),
        var text => text.ToString(),
    };

    /// <summary>Refuses errors and formulas without a result in some columns, where they would pass for blanks or zeros.</summary>
    public void RefuseFaultyCells(IEnumerable<int> columns)
    {
        var problems = new ProblemList();
        foreach (var column in columns)
        {
            foreach (var row in FaultyRows(column).Take(FileLimits.ProblemsInColumn))
                problems.Add(Place(row, column), $"the cell holds {CellFaults.Of(this[row, column])}. {CellFaults.Remedy(this[row, column])}");
        }

        problems.ThrowIfAny();
    }

    public IEnumerable<int> FaultyRows(int column) =>
        grid.MayHoldFaults ? Enumerable.Range(0, Count).Where(row => CellFaults.Of(this[row, column]) is not null) : [];

    /// <summary>What a user should know about how its text was read.</summary>
    public IEnumerable<string> Assumptions()
    {
        if (grid.IsEncodingGuessed && FirstForeignText() is var (row, column))
        {
            yield return $"{Place(row, column)}: the file is not Unicode, so its encoding was guessed to be Windows-1252, which gives \"{this[row, column]}\". "
                + "If that is garbled, set encoding in book.json or pass --encoding, as in windows-1251 or shift_jis.";
        }

        if (grid.HidesErrors)
            yield return $"{grid.Path} is in Excel's old format, in which a cell with an error such as #REF! reads as blank. Save it as xlsx.";
    }

    /// <summary>Refuses a heading that is nearly that of a missing optional column, since the column would be passed over without a word.</summary>
    public void RefuseMistyped(ProblemList problems, params Heading[] optional)
    {
        foreach (var heading in optional.Where(heading => Column(heading) < 0))
        {
            if (Spelling.Closest(heading.Name, headings) is { } near)
                problems.Add(HeaderPlace(Array.IndexOf(headings, near)), $"is this meant to be \"{heading.Name}\"? Correct the heading, or remove the column.");
        }
    }

    /// <summary>Refuses rows with a cell under no heading, which is what a separator inside an unquoted number leaves.</summary>
    public void RefuseStrayCells(params IEnumerable<int> understood)
    {
        int[] blank = [.. Enumerable.Range(1, Math.Max(headings.Length - 1, 0)).Where(column => headings[column].Length == 0).Except(understood)];
        var problems = new ProblemList();
        for (var row = 0; row < Count && problems.Count < FileLimits.ProblemsInColumn; row++)
        {
            var last = grid.Width(rows[row]) - 1;
            var stray = last >= headings.Length ? last : FirstFilled(row, blank);
            if (stray > 0)
            {
                problems.Add(
                    Place(row),
                    $"\"{this[row, stray]}\" stands under no heading. "
                    + "Give its column one, or put a cell that holds a separator, such as \"1,000\", in quotation marks.");
            }
        }

        problems.ThrowIfAny();
    }

    private (int Row, int Column)? FirstForeignText()
    {
        for (var row = 0; row < Count; row++)
        {
            for (var column = 0; column < headings.Length; column++)
            {
                if (!System.Text.Ascii.IsValid(this[row, column]) && !NumberText.IsNumber(this[row, column]))
                    return (row, column);
            }
        }

        return null;
    }

    private int FirstFilled(int row, int[] columns)
    {
        foreach (var column in columns)
        {
            if (!this[row, column].IsEmpty)
                return column;
        }

        return -1;
    }

    // A column without a heading goes by its number.
    private string? Name(int column)
    {
        if (column < 0 || column >= headings.Length)
            return null;
        return headings[column].Length > 0 ? headings[column] : $"{column + 1}";
    }
}
