using System.Globalization;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Books;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Tests;

/// <summary>Files exactly as their publishers deliver them.</summary>
public class DownloadTests
{
    [Fact]
    public void Every_download_reads_as_it_is()
    {
        var reference = GridReader.Read(SourceFile.OnDisk(Shared.Path("reference/downloads.csv")))[0];
        Assert.Equal(Directory.GetFiles(Shared.Path("downloads")).Length, reference.Rows - 1);
        foreach (var row in Enumerable.Range(1, reference.Rows - 1).Select(reference.Row))
        {
            var found = DataCheck.File(SourceFile.OnDisk(Shared.Path($"downloads/{row[0]}")), new(), false).Series;
            var series = found.Count == 1 ? found[0] : found.Single(one => one.Id == row[1].Replace("Close / ", ""));
            static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
            Assert.Equal(
                (row[0], Number(row[2]), row[3], Number(row[4]), row[5]),
                (row[0], series.Observations, $"{series.FirstDate:O}", series.FirstValue, $"{series.LastDate:O}"));

            // multi_assets.csv ends with 241.13461303710938, which the reference has as the double below it.
            Assert.Equal(row[0] == "multi_assets.csv" ? Math.BitIncrement(Number(row[6])) : Number(row[6]), series.LastValue);
        }
    }

    [Theory]
    [InlineData("yield-curve-rates-1990-2024.csv", "curves", "EUR:", 10, 5.0001e-5)]
    [InlineData("eurofxref-hist.zip", "fx", "", 5, 0)]
    public void The_Treasurys_par_curve_and_the_ECBs_rates_give_the_clean_market(string download, string folder, string otherCurve, int count, double tolerance)
    {
        var problems = new ProblemList();
        var file = SourceFile.OnDisk(Shared.Path($"downloads/{download}"), $"market/{folder}/{download}");
        var tree = FileTree.InMemory([file, Reading.File("positions.csv", "")]);
        var read = MarketFolder.Read(tree, null, _ => new(), problems).Series.ToDictionary(found => found.Series.Id, found => found.Series);
        problems.ThrowIfAny();
        var clean = Shared.Book("firm").Market
            .Where(series => series.Source.Source.Contains($"/{folder}/"))
            .Where(series => otherCurve.Length == 0 || !series.Id.StartsWith(otherCurve, StringComparison.Ordinal))
            .ToList();
        Assert.Equal(count, clean.Count);
        foreach (var series in clean)
        {
            Assert.All(
                series.Values.ToArray().Zip(read[series.Id].On(series.Dates.Span)), pair => Close.Absolute(pair.First, pair.Second, tolerance, series.Id));
        }
    }

    [Theory]
    [InlineData("world", 3)]
    [InlineData("sp500", 25)]
    public void Real_crashes_do_not_drown_the_user_in_warnings(string name, int most)
    {
        var all = MarketFolder.Read(FileTree.Open(Shared.Path("markets")), name, _ => new(), new()).Series.ConvertAll(found => found.Series);
        var market = new MarketData(all, Simulated.Eur);
        var doubts = all
            .SelectMany(series => SeriesChecks.Within(series.Id, market.Findings(series, Moves.Relative), market.Calendar[0], market.Calendar.Dates[^1]))
            .ToList();
        Assert.True(doubts.Count <= most, string.Join('\n', doubts));
    }
}
