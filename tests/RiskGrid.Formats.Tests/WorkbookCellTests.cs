using ClosedXML.Excel;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Tests;

public class WorkbookCellTests
{
    [Theory]
    [InlineData("0.00%", "450%")]
    [InlineData("[Red]0.0%;\"n/a\"", "450%")]
    [InlineData("0.00\" %\"", "4.5")]
    [InlineData("0.0_%", "4.5")]
    [InlineData("0.0\\%", "4.5")]
    public void Only_a_format_that_scales_makes_a_percentage(string format, string text) =>
        Assert.Equal(text, Read(cell => cell.SetValue(4.5).Style.NumberFormat.Format = format));

    [Fact]
    public void A_time_of_day_is_kept() => Assert.Equal("2024-03-14 23:00:00", Read(cell => cell.SetValue(new DateTime(2024, 3, 14, 23, 0, 0))));

    private static string Read(Action<IXLCell> fill)
    {
        using var workbook = new XLWorkbook();
        using var bytes = new MemoryStream();
        fill(workbook.AddWorksheet().Cell(1, 1));
        workbook.SaveAs(bytes);
        return GridReader.Read(SourceFile.Of("cell.xlsx", bytes.ToArray()), new())[0].Row(0)[0];
    }
}
