using System.Text.RegularExpressions;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;

namespace RiskGrid.Formats.Tables;

/// <summary>Finds a table of records, such as positions, among a file's titles and footers.</summary>
internal static partial class RecordTable
{
    private const int TitleRows = 50;

    /// <param name="required">Each entry lists headings of which the table must have one.</param>
    /// <param name="example">The headings of a right file, for the message when none is found.</param>
    /// <param name="namesStandAlone">Whether a row with one cell can be a record.</param>
    /// <param name="faultsAreMissing">Whether a cell that holds an error counts as blank, and is not refused.</param>
    public static Table Read(
        SourceFile file, ReadSettings settings, Heading[][] required, string example, bool namesStandAlone = false, bool faultsAreMissing = false)
    {
        var grids = GridReader.Read(file, settings);
        var found = grids.Select(grid => new { Grid = grid, Header = FindHeader(grid, required) }).Where(match => match.Header >= 0).ToList();
        if (found.Count > 1)
            throw new InputException(new Place(found[0].Grid.Path), $"{found[1].Grid.Path} holds such a table too. Keep one, or put their rows together.");
        if (found is not [{ Grid: var grid, Header: var header }])
            throw NoHeader(file, grids, required, example);

        var headings = grid.Row(header);
        var end = grid.Rows;
        while (end > header + 1 && (IsRemark(grid, end - 1, namesStandAlone) || (!namesStandAlone && IsTotal(grid, end - 1))))
            end--;
        var table = new Table(grid, header, headings, DataRows(grid, header + 1, end, headings), settings);
        table.RefuseStrayCells();
        if (!faultsAreMissing)
            table.RefuseFaultyCells(Enumerable.Range(0, headings.Length));
        return table;
    }

    /// <summary>The rows from the first up to the end, without comments and repeated headings.</summary>
    public static int[] DataRows(CellGrid grid, int first, int end, string[] headings) =>
        [.. Enumerable.Range(first, end - first).Where(row => IsData(grid, row, headings))];

    /// <summary>False for a comment, and for the headings again.</summary>
    public static bool IsData(CellGrid grid, int row, string[] headings) =>
        grid[row, 0] is not ['#', ' ', ..] && !(headings.Length > 1 && grid[row, 0].SequenceEqual(headings[0]) && grid.Row(row).SequenceEqual(headings));

    /// <summary>Whether a name is a word for a sum, such as Total.</summary>
    public static bool MeansTotal(string name) => Total().IsMatch(name);

    private static string[] FilledCells(CellGrid grid, int row) => Array.FindAll(grid.Row(row), cell => cell.Length > 0);

    private static bool HasOneOf(Heading[] choices, params string[] cells) => choices.Any(heading => cells.Any(heading.Matches));

    // A title such as "Portfolio,Growth" can look like the start of a header, so the widest match wins.
    private static int FindHeader(CellGrid grid, Heading[][] required) =>
        Enumerable.Range(0, Math.Min(grid.Rows, TitleRows))
            .Where(row => required.All(choices => HasOneOf(choices, grid.Row(row))))
            .OrderByDescending(grid.Filled)
            .FirstOrDefault(-1);

    /// <summary>Whether a row at the end of a table is a remark.</summary>
    public static bool IsRemark(CellGrid grid, int row, bool namesStandAlone)
    {
        var cells = FilledCells(grid, row);
        if (Array.Exists(cells, cell => CellFaults.Of(cell) is not null))
            return false;

        // An account can be called #1002.
        if (cells[0] is ['#' or '*', ..] && (Array.Exists(cells[1..], cell => NumberText.IsNumber(cell)) || (cells.Length > 1 && !cells[0].Contains(' '))))
            return false;
        if (Remark().IsMatch(cells[0]))
            return true;

        // A lone cell is a sentence if it has more words than a name would.
        if (namesStandAlone)
            return cells.Length == 1 && cells[0].Count(' ') >= 4;
        return cells.Length == 1 && cells[0].Count(' ') >= (grid.IsSetApart(row) ? 1 : 2);
    }

    private static bool IsTotal(CellGrid grid, int row)
    {
        var cells = FilledCells(grid, row);
        return MeansTotal(cells[0]) && cells.Skip(1).All(cell => NumberText.IsNumber(cell) || NumberText.IsMissing(cell)) && IsTotalOfOthers(grid, row, cells);
    }

    // A company can be called Total. Its row is as full as the others, and a sum's is not, unless its number really is their sum.
    private static bool IsTotalOfOthers(CellGrid grid, int row, string[] cells)
    {
        var last = grid.Width(row) - 1;
        double Number(int other) => NumberText.Parse(grid[other, last], DecimalMark.Point) ?? 0;
        return cells.Length < grid.Filled(row - 1) || Math.Abs(Enumerable.Range(0, row).Sum(Number) - Number(row)) < 0.01;
    }

    /// <summary>The error for a file without the required headings. It lists those that it has.</summary>
    public static InputException NoHeader(SourceFile file, List<CellGrid> grids, Heading[][] required, string example, string otherRemedy = "")
    {
        if (grids is not [var grid, ..])
            return new(new Place(file.Path), $"it is empty. Start it with the headings {example}.");
        int KnownHeadings(int row) => grid.Row(row).Count(cell => required.Any(choices => HasOneOf(choices, cell)));
        int Words(int row) => grid.Row(row).Count(cell => cell.Any(char.IsLetter) && !NumberText.IsNumber(cell));
        var row = Enumerable.Range(0, Math.Min(grid.Rows, TitleRows)).MaxBy(row => (KnownHeadings(row), Words(row)));
        var cells = grid.Row(row);
        var missing = required.FirstOrDefault(choices => !HasOneOf(choices, cells), required[0]);
        var near = missing.Select(heading => Spelling.Closest(heading.Name, cells)).FirstOrDefault(cell => cell is not null);
        var names = string.Join(" or ", missing.Select(heading => $"\"{heading.Name}\""));
        var remedy = near is null ? $"The headings should be like {example}." : $"Is \"{near}\" meant to be it?";
        var found = Spelling.List([.. cells.Where(cell => cell.Length > 0).Select(cell => $"\"{cell[..Math.Min(cell.Length, 40)]}\"")], 40);
        return new(new Place(grid.Path, grid.Line(row)), $"there is no column {names} among the headings {found}. {remedy}{otherRemedy}");
    }

    [GeneratedRegex(
        @"^(#|\*|©|(sources?|notes?|disclaimer|generated|exported|downloaded|printed|created|copyright)(:|\s(on|by|at|from)\s)|end of )",
        RegexOptions.IgnoreCase)]
    private static partial Regex Remark();

    [GeneratedRegex(@"^(grand\s+)?(totals?|sum|summe|gesamt):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();
}
