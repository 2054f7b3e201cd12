using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Statements;

namespace RiskGrid.Formats.Books;

/// <summary>What comes to light while a book is read.</summary>
internal sealed class BookReading
{
    public ProblemList Problems { get; } = new();

    /// <summary>What was assumed. Every result repeats these.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Names that were found only under another spelling.</summary>
    public List<(string Written, string Found)> Respelt { get; } = [];

    public List<FileReading> Files { get; } = [];

    /// <summary>A sentence for each file that looks like market data, and was not read.</summary>
    public List<string> Skipped { get; } = [];

    public RowLedger Ledger { get; } = new();

    /// <summary>Faults in series that nobody holds, which were left out.</summary>
    public List<Problem> Harmless { get; } = [];
}
