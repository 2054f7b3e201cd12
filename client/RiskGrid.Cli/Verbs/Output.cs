using RiskGrid.Analytics.Problems;
using RiskGrid.Cli.Views;
using RiskGrid.Formats.Reports;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary>Where a result goes, and in what form.</summary>
internal sealed record Output(OutputFormat Format, string? Table, string? Report)
{
    /// <summary>Whether that table was asked for, in any case.</summary>
    public bool IsTable(string name) => name.Equals(Table, StringComparison.OrdinalIgnoreCase);

    public void Print(RiskResult result, Terminal terminal, Action<Screen> show)
    {
        var chosen = ResultTables.Choose(result, Table);
        if (Format == OutputFormat.Json)
            OutputOptions.WriteJson(result, terminal);
        else if (Format == OutputFormat.Csv)
            CsvOutput.Write(chosen, terminal.Output);
        else if (Table is not null)
            new Screen(terminal).Table(chosen.WithoutEmptyColumns());
        else
            ShowWithCoverage(result, new Screen(terminal), show);
        terminal.Warn(result.Warnings);
    }

    public void SaveReport(RiskResult result, PnlHistoryResult? history, Terminal terminal)
    {
        if (Report is null)
            return;
        OutputOptions.Save(Report, stream => ReportFiles.Write(Keyword.Parse<ReportFormat>(Path.GetExtension(Report)[1..], null), result, history, stream));
        terminal.Say($"Wrote {Report}.");
    }

    // A book that is wholly on its own prices of the day needs no word about it.
    private static void ShowWithCoverage(RiskResult result, Screen screen, Action<Screen> show)
    {
        show(screen);
        if (result.Coverage is { IsWhole: false } coverage)
            screen.Line(coverage.Summary());
        if (result.Closes is { IsWhole: false } closes)
            screen.Note(closes.Summary());
        foreach (var notice in result.Notices)
            screen.Line(notice);
    }
}
