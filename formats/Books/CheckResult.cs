using RiskGrid.Formats.Market;
using RiskGrid.Formats.Statements;

namespace RiskGrid.Formats.Books;

/// <summary>A series as it was read.</summary>
/// <param name="Held">Whether a position depends on it. Null for a file that is checked on its own.</param>
internal sealed record SeriesCheck(
    string Id, int Observations, DateOnly FirstDate, double FirstValue, DateOnly LastDate, double LastValue, string? File, bool? Held);

/// <summary>What was read and what is doubtful. Nothing is computed.</summary>
internal sealed record CheckResult(IReadOnlyList<SeriesCheck> Series, IReadOnlyList<FileReading> Files) : RiskResult
{
    /// <summary>What each column of the holdings and the instruments was read as.</summary>
    public IReadOnlyList<ColumnCheck> Columns { get; init; } = [];

    /// <summary>What became of each row of the holdings.</summary>
    public IReadOnlyList<RowCheck> Rows { get; init; } = [];

    /// <summary>How many rows met each fate. It also counts those that <see cref="Rows"/> leaves out.</summary>
    public IReadOnlyDictionary<RowUse, int> RowCounts { get; init; } = new Dictionary<RowUse, int>();
}
