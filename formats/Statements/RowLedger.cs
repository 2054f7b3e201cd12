using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>What became of a row of a statement.</summary>
internal enum RowUse
{
    Held,
    Cash,
    Proxied,
    LeftOut,
    Empty,

    /// <summary>A tax lot, which another row has the sum of.</summary>
    Lot,
    Total,

    /// <summary>A title, the headings of a table, or the name of a section or an account.</summary>
    Heading,
    Remark,

    /// <summary>A row of a table that has no holdings, or repeats them.</summary>
    OtherTable,
}

/// <summary>What became of a row.</summary>
/// <param name="Name">The instrument, or the row's first text.</param>
internal sealed record RowCheck(string File, int Line, string Name, RowUse Use, string? Detail = null)
{
    /// <summary>What the file says that it is worth, in base currency.</summary>
    public double? StatedValue { get; init; }

    /// <summary>What its quantity is worth at the market's prices, in base currency.</summary>
    public double? Value { get; init; }
}

/// <summary>What a column was read as.</summary>
internal sealed record ColumnCheck(string File, string Heading, string Use)
{
    public const string Ignored = "ignored";
}

/// <summary>Records what becomes of each row and column of a statement.</summary>
internal sealed class RowLedger
{
    private readonly List<RowCheck> others = [];

    public List<ColumnCheck> Columns { get; } = [];

    /// <summary>The rows of holdings. A book may have millions, so they are described only when asked for.</summary>
    public IEnumerable<RowCheck> Holdings { get; set; } = [];

    public IEnumerable<RowCheck> Rows => others.Concat(Holdings).OrderBy(row => row.File, StringComparer.Ordinal).ThenBy(row => row.Line);

    public void Add(CellGrid grid, int row, RowUse use, string? detail = null)
    {
        var text = Array.Find(grid.Row(row), cell => cell.Length > 0)!;
        others.Add(new(grid.Path, grid.Line(row), text.Length > 40 ? $"{text[..39]}…" : text, use, detail));
    }

    public void Add(StatementRow row, RowUse use, string? detail = null) => others.Add(new(row.File, row.Line, row.Security.Id, use, detail));
}
