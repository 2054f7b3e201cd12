using RiskGrid.Formats.Reports;

namespace RiskGrid.Formats.Tests;

public class HtmlReportTests
{
    [Fact]
    public void A_report_counts_the_warnings_that_it_leaves_out()
    {
        using var written = new MemoryStream();
        HtmlReport.Write(new FrtbResult([]) { Warnings = [.. Enumerable.Range(1, 207).Select(number => $"Doubt {number}.")] }, null, written);
        var page = System.Text.Encoding.UTF8.GetString(written.ToArray());
        Assert.Contains("Doubt 200.", page);
        Assert.DoesNotContain("Doubt 201.", page);
        Assert.Contains("And 7 more", page);
    }
}
