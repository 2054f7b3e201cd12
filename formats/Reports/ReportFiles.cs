using System.Reflection;

namespace RiskGrid.Formats.Reports;

/// <summary>The kinds of file that a result can be sent on as.</summary>
internal enum ReportFormat
{
    Html,
    Xlsx,
}

/// <summary>Writes reports, and holds the scripts and styles that they share with the dashboard.</summary>
internal static class ReportFiles
{
    public static string MediaType(ReportFormat format) =>
        format == ReportFormat.Html ? "text/html; charset=utf-8" : "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

    public static void Write(ReportFormat format, RiskResult result, PnlHistoryResult? history, Stream output)
    {
        if (format == ReportFormat.Html)
            HtmlReport.Write(result, history, output);
        else
            WorkbookReport.Write(result, history, output);
    }

    /// <summary>An embedded web file of an assembly, or else of this one. Null if neither has it.</summary>
    public static string? WebFile(string name, Assembly? first = null)
    {
        using var stream = first?.GetManifestResourceStream($"web/{name}") ?? typeof(ReportFiles).Assembly.GetManifestResourceStream($"web/{name}");
        return stream is null ? null : new StreamReader(stream).ReadToEnd().ReplaceLineEndings("\n");
    }
}
