using System.Buffers;
using System.Runtime.InteropServices;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;

namespace RiskGrid.Formats.Tables;

/// <summary>A file's or worksheet's cells as trimmed text, in one buffer. Empty rows and empty cells at the end of a row are left out.</summary>
/// <param name="path">As messages name it.</param>
/// <param name="stem">The name that a lone series takes.</param>
/// <param name="format">How the file is written, in words.</param>
internal sealed class CellGrid(string path, string stem, string format, char? separator, int capacity = 256, int cells = 0)
{
    // Columns that are copied together, so that both sides of the copy stay in the cache.
    private const int Band = 32;

    private readonly List<int> rowEnds = [0];
    private readonly List<int> lines = [];
    private ArrayBufferWriter<char> text = new(Math.Max(capacity, 1));
    private List<int> cellEnds = new(cells + 1) { 0 };
    private int pendingBlanks;
    private bool isByColumn;

    public string Path => path;

    public string Stem => stem;

    public string Format => format;

    /// <summary>Null for a worksheet.</summary>
    public char? Separator => separator;

    public bool IsEncodingGuessed { get; init; }

    /// <summary>Whether it is of a format in which a cell that holds an error can't be told from an empty one.</summary>
    public bool HidesErrors { get; init; }

    /// <summary>Whether some cell may hold a spreadsheet's error.</summary>
    public bool MayHoldFaults { get; private set; }

    public int Rows => lines.Count;

    /// <summary>Empty beyond the row's last cell.</summary>
    public ReadOnlySpan<char> this[int row, int column]
    {
        get
        {
            var cell = isByColumn ? (column * Rows) + row : rowEnds[row] + column;
            return column < 0 || column >= Width(row) ? [] : text.WrittenSpan[cellEnds[cell]..cellEnds[cell + 1]];
        }
    }

    public int Width(int row) => rowEnds[row + 1] - rowEnds[row];

    /// <summary>The row's line in the file, from 1.</summary>
    public int Line(int row) => lines[row];

    public string[] Row(int row) => [.. Enumerable.Range(0, Width(row)).Select(column => this[row, column].ToString())];

    public int Filled(int row)
    {
        var filled = 0;
        for (var column = 0; column < Width(row); column++)
            filled += this[row, column].IsEmpty ? 0 : 1;
        return filled;
    }

    /// <summary>Whether an empty line stands above the row.</summary>
    public bool IsSetApart(int row) => row > 0 && Line(row) > Line(row - 1) + 1;

    public void Add(ReadOnlySpan<char> cell, int line)
    {
        // Nearly every cell starts and ends with a visible ASCII character.
        if (cell is not [> ' ' and <= '~', .., > ' ' and <= '~'])
            cell = cell.Trim().Trim("\u200B\uFEFF\u200E\u200F");
        if (cell.IsEmpty)
        {
            pendingBlanks++;
            return;
        }

        if (cell.Length > FileLimits.CellLength)
            throw FileLimits.Exceeded(new Place(path, line), $"a cell is longer than {FileLimits.CellLength:N0} characters");
        MayHoldFaults |= cell[0] == '#' || CellFaults.IsMarked(cell);
        if (NameForms.MayDecompose(cell))
            cell = NameForms.Composed(cell.ToString());
        var columns = cellEnds.Count - rowEnds[^1] + pendingBlanks;
        if (columns > FileLimits.Columns || cellEnds.Count + pendingBlanks > FileLimits.Cells || text.WrittenCount > FileLimits.FileBytes)
            throw FileLimits.Exceeded(new Place(path, line), $"it has more than {FileLimits.Columns:N0} columns or {FileLimits.Cells:N0} cells");
        for (; pendingBlanks > 0; pendingBlanks--)
            cellEnds.Add(text.WrittenCount);
        text.Write(cell);
        cellEnds.Add(text.WrittenCount);
    }

    /// <summary>Lays a finished, wide grid out column by column. Reading down a column otherwise misses the cache at every cell.</summary>
    public void ArrangeByColumn()
    {
        var width = Enumerable.Range(0, Rows).Max(Width);
        if (isByColumn || width <= Band || (long)width * Rows > 2L * cellEnds.Count)
            return;
        var arranged = new ArrayBufferWriter<char>(text.WrittenCount);
        var letters = arranged.GetMemory(text.WrittenCount);
        List<int> ends = [];
        CollectionsMarshal.SetCount(ends, (width * Rows) + 1);
        ends[0] = 0;
        var bands = (width + Band - 1) / Band;
        InParallel.For(bands, band => CopyBand(band * Band, Math.Min((band + 1) * Band, width), letters.Span, CollectionsMarshal.AsSpan(ends)));

        arranged.Advance(text.WrittenCount);
        text = arranged;
        cellEnds = ends;
        isByColumn = true;
    }

    public void EndRow(int line)
    {
        pendingBlanks = 0;
        if (cellEnds.Count - 1 == rowEnds[^1])
            return;
        rowEnds.Add(cellEnds.Count - 1);
        lines.Add(line);
    }

    // Writes some columns' letters and the ends of their cells, each at its place in a grid that is laid out by column.
    private void CopyBand(int first, int end, Span<char> letters, Span<int> ends)
    {
        // A column starts after all the letters on its left.
        var places = new int[end - first];
        for (var row = 0; row < Rows; row++)
        {
            for (var column = first; column < end; column++)
                places[column - first] += cellEnds[rowEnds[row] + Math.Min(column, Width(row))] - cellEnds[rowEnds[row]];
        }

        for (var row = 0; row < Rows; row++)
        {
            for (var column = first; column < end; column++)
            {
                var cell = this[row, column];
                ref var place = ref places[column - first];
                cell.CopyTo(letters[place..]);
                place += cell.Length;
                ends[(column * Rows) + row + 1] = place;
            }
        }
    }
}
