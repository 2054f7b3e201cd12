using ClosedXML.Excel;
using RiskGrid.Formats.Reports;

namespace RiskGrid.Formats.Tests;

public class WorkbookReportTests
{
    [Fact]
    public void A_text_too_long_for_a_cell_is_cut() =>
        Assert.NotEmpty(Facts(new FrtbResult([]) { Warnings = [new string('x', 40_000)] }));

    [Fact]
    public void A_workbook_gives_a_date_only_for_a_result_that_has_one()
    {
        Assert.DoesNotContain("As of", Facts(new FrtbResult([])));
        Assert.Contains("As of", Facts(new FrtbResult([]) { AsOf = new(2024, 1, 2) }));
    }

    private static List<string> Facts(RiskResult result)
    {
        using var written = new MemoryStream();
        WorkbookReport.Write(result, null, written);
        using var workbook = new XLWorkbook(new MemoryStream(written.ToArray()));
        return [.. workbook.Worksheet("about").Column(1).CellsUsed().Select(cell => cell.GetString())];
    }
}
