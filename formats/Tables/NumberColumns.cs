using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;

namespace RiskGrid.Formats.Tables;

/// <summary>Reads a table's columns of numbers. A column's own values decide its decimal mark; failing that, the settings or the other columns do.</summary>
/// <param name="columns">All the columns that are read as numbers, with −1 for any that the table lacks.</param>
internal sealed class NumberColumns(Table table, params int[] columns)
{
    private const int EnoughVotes = 25;

    private readonly Lazy<DecimalMark?> fileMark = new(() => SharedMark(table, columns));

    /// <summary>A number for each row, and NaN where it is missing or can't be read.</summary>
    /// <param name="isWord">Picks out cells that may hold something else, and are left to the caller.</param>
    public double[] Read(int column, ProblemList problems, Func<string, bool>? isWord = null)
    {
        var values = new double[table.Count];
        Array.Fill(values, double.NaN);
        if (column < 0 || Decide(column, problems) is not { } mark)
            return values;
        if (mark == DecimalMark.Comma)
            table.Note("decimal commas");
        var faults = 0;
        for (var row = 0; row < values.Length; row++)
        {
            var cell = table[row, column];
            if (NumberText.IsMissing(cell) || isWord?.Invoke(cell.ToString()) == true)
                continue;
            if (NumberText.Parse(cell, mark) is { } value && Math.Abs(value) <= Limits.Amount)
                values[row] = value;
            else if (faults++ < FileLimits.ProblemsInColumn)
                problems.Add(table.Place(row, column), Fault(cell.ToString(), mark));
        }

        return values;
    }

    private static string Fault(string cell, DecimalMark mark)
    {
        if (NumberText.Parse(cell, mark) is not null)
            return $"\"{cell}\" is larger than {Limits.Amount:0e0}. Correct it.";
        if (NumberText.IsNumber(cell))
            return $"\"{cell}\" doesn't have the decimal {Keyword.Of(mark)} that the rest of the column has. Write them all one way.";
        return $"\"{cell}\" is not a number. Correct it, or leave it blank if it is missing.";
    }

    // The mark of all the columns whose values show one, if they agree.
    private static DecimalMark? SharedMark(Table table, int[] columns)
    {
        var shown = InParallel.Select(columns, column => column >= 0 ? Evidence(table, column).Mark : null);
        var marks = shown.OfType<DecimalMark>().Distinct().ToList();
        return marks.Count == 1 ? marks[0] : null;
    }

    // The mark that the values allow, and the first row whose value depends on it.
    private static (DecimalMark? Mark, int Doubtful) Evidence(Table table, int column)
    {
        int points = 0, commas = 0, doubtful = -1;
        bool shortWhole = false, paddedGroup = false;
        for (var row = 0; row < table.Count && points + commas < EnoughVotes; row++)
        {
            var cell = table[row, column];
            if (!cell.ContainsAny('.', ','))
            {
                shortWhole = shortWhole || (cell.Length <= 6 && Math.Abs(NumberText.Parse(cell, DecimalMark.Point) ?? 0) is > 0 and < 1000);
                continue;
            }

            // A whole file may have three decimals, so the common doubt is settled without parsing.
            if (IsOneGroupOrThreeDecimals(cell))
            {
                doubtful = doubtful < 0 ? row : doubtful;
                paddedGroup |= cell[^1] == '0';
                continue;
            }

            switch (NumberText.Parse(cell, DecimalMark.Point), NumberText.Parse(cell, DecimalMark.Comma))
            {
                case (not null, null):
                    points++;
                    break;
                case (null, not null):
                    commas++;
                    break;
                case (double asPoint, double asComma) when asPoint != asComma:
                    doubtful = doubtful < 0 ? row : doubtful;
                    paddedGroup |= Math.Max(Math.Abs(asPoint), Math.Abs(asComma)) % 10 == 0;
                    break;
            }
        }

        if (points + commas > 0)
            return (points >= commas ? DecimalMark.Point : DecimalMark.Comma, doubtful);

        // Whatever wrote 500 without decimals would not have written one and a half as 1,500.
        var commasGroup = table.Settings.Decimal is null && shortWhole && paddedGroup && table[doubtful, column].Contains(',');
        return (commasGroup ? DecimalMark.Point : null, doubtful);
    }

    private static bool IsOneGroupOrThreeDecimals(ReadOnlySpan<char> cell) =>
        cell is [>= '1' and <= '9', .., '.' or ',', _, _, _] and { Length: <= 7 }
        && !cell[..^4].ContainsAnyExceptInRange('0', '9')
        && !cell[^3..].ContainsAnyExceptInRange('0', '9');

    private DecimalMark? Decide(int column, ProblemList problems)
    {
        var (own, doubtful) = Evidence(table, column);
        if (own is not null || doubtful < 0)
            return own ?? DecimalMark.Point;
        if ((table.Settings.Decimal ?? fileMark.Value) is { } mark)
            return mark;

        // Text that commas separate has decimal points, unless something shows otherwise.
        var cell = table[doubtful, column].ToString();
        if (table.Grid.Separator == ',' && Enumerable.Range(0, table.Count).All(row => !table[row, column].Contains(',')))
            return DecimalMark.Point;
        problems.Add(
            table.Place(doubtful, column),
            $"\"{cell}\" could be {NumberText.Parse(cell, DecimalMark.Point)} or {NumberText.Parse(cell, DecimalMark.Comma)}, "
            + "and nothing in the file tells which. Set \"decimal\" to \"point\" or \"comma\" in book.json, or pass --decimal.");
        return null;
    }
}
