using CsCheck;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;
using static RiskGrid.Formats.Tests.Reading;

namespace RiskGrid.Formats.Tests;

public class LayoutTests
{
    private const string Both = "AAA: 2024-01-02=1.5 2024-01-03=2.5 | BBB: 2024-01-02=30 2024-01-03=40";

    [Theory]
    [InlineData("date,AAA,BBB\n2024-01-02,1.5,30\n2024-01-03,2.5,40")]
    [InlineData(",date,^AAA,BBB\n0,2024-01-02,1.5,30\n1,2024-01-03,2.5,40")]
    [InlineData("sep=;\nDatum;AAA;BBB\n02.01.2024;1,5;30\n03.01.2024;2,5;40")]
    [InlineData("symbol,date,close\nAAA,2024-01-02,1.5\nBBB,2024-01-02,30\naaa,2024-01-03,2.5\nBBB,2024-01-03,40")]
    [InlineData("date,ticker,open,high,low,close,adj close,volume\n2024-01-02,AAA,9,9,9,9,1.5,9\n2024-01-03,AAA,9,9,9,9,2.5,9\n"
        + "2024-01-02,BBB,9,9,9,9,30,9\n2024-01-03,BBB,9,9,9,9,40,9")]
    [InlineData("Price,Close,Close,Open,Open\nTicker,AAA,BBB,AAA,BBB\nDate,,,,\n2024-01-02,1.5,30,9,9\n2024-01-03,2.5,40,9,9")]
    [InlineData("Ticker,AAA,AAA,BBB,BBB\nPrice,Open,Close,Open,Close\nDate,,,,\n2024-01-02,9,1.5,9,30\n2024-01-03,9,2.5,9,40")]
    [InlineData("AAA,,,BBB\nDate,PX_LAST,,Date,PX_LAST\n2024-01-02,1.5,,2024-01-03,40\n2024-01-03,2.5,,2024-01-02,30")]
    public void Every_layout_gives_the_same_series(string text) => Assert.Equal(Both, string.Join(" | ", ReadMarket(text).Select(Show)));

    [Theory]
    [InlineData("Date,Open,High,Low,Close,Adj Close,Volume\n2024-01-02,9,9,9,9,1.5,9")]
    [InlineData("Date,Open,High,Low,Close\n2024-01-02,9,9,9,1.5")]
    [InlineData("Date,Price\n2024-01-02,1.5")]
    [InlineData("2024-01-02,1.5")]
    [InlineData("Price,Close,High\nTicker,GSPC,GSPC\nDate,,\n2024-01-02,1.5,9")]
    public void One_series_takes_the_adjusted_close_else_the_close_and_the_files_name(string text) =>
        Assert.Equal("GSPC: 2024-01-02=1.5", Show(Assert.Single(ReadMarket(text, "^GSPC.csv"))));

    [Theory]
    [InlineData(11)]
    [InlineData(12)]
    [InlineData(70)]
    public void The_dates_may_come_after_any_number_of_series(int count)
    {
        string Row(Func<int, string> cell, string last) => string.Join(',', Enumerable.Range(1, count).Select(cell).Append(last));
        var text = string.Join('\n', Row(i => $"S{i}", "date"), Row(i => $"{i}.5", "2024-01-02"), Row(i => $"{i}.25", "2024-01-03"));
        Assert.Equal(Enumerable.Range(1, count).Select(i => $"S{i}: 2024-01-02={i}.5 2024-01-03={i}.25"), ReadMarket(text).Select(Show));
    }

    [Fact]
    public void Tickers_that_are_named_like_fields_stay_series() =>
        Assert.Equal(
            ["LOW", "DAY", "OPEN", "NAV", "MSFT", "AAPL", "KO"],
            ReadMarket("date,LOW,DAY,OPEN,NAV,MSFT,AAPL,KO\n2024-01-02,1,45000,3,4,5,6,7").Select(series => series.Id));

    [Theory]
    [InlineData("EURUSD=X.csv", "Date,Close\n2024-01-02,1.1", "EURUSD")]
    [InlineData("JPY=X.csv", "Date,Close\n2024-01-02,140", "USDJPY")]
    [InlineData("rates.csv", "date,eur/usd\n2024-01-02,1.1", "EURUSD")]
    [InlineData("eurofxref-hist.csv", "Date,USD,CYP,\n2024-01-02,1.1,N/A,", "EURUSD")]
    public void Exchange_rates_are_named_by_their_pair(string name, string text, string id) =>
        Assert.Equal(id, Assert.Single(ReadMarket(text, name, SeriesKind.Fx)).Id);

    [Theory]
    [InlineData("EUR-5Y.csv", "date,rate\n2024-01-02,3", "EUR:5Y")]
    [InlineData("gbp/60M.csv", "date,value\n2024-01-02,3", "GBP:5Y")]
    [InlineData("DGS3MO.csv", "DATE,DGS3MO\n2024-01-02,3", "USD:3M")]
    [InlineData("daily-treasury-rates.csv", "Date,1 Mo,10 Yr\n2024-01-02,3,4", "USD:10Y")]
    [InlineData("all.csv", "date,ccy,tenor,rate\n2024-01-02,CHF,2Y,3", "CHF:2Y")]
    public void A_curve_can_come_in_any_of_these_ways(string name, string text, string id) =>
        Assert.Equal(id, Assert.Single(ReadMarket(text, name, SeriesKind.Rate)).Id);

    [Theory]
    [InlineData("date,A\n01/02/2024,1\n01/03/2024,2", "line 2, column \"date\": \"01/02/2024\" could be 2024-02-01 or 2024-01-02.*dateOrder")]
    [InlineData("date;A\n2024-01-02;1.234\n2024-01-03;1.567", "line 2, column \"A\": \"1.234\" could be 1.234 or 1234.*\"decimal\"")]
    [InlineData("date,A\n13/01/2024,1\n14/01/2024,1\n01/15/2024,2", "line 4.*not in the order")]
    [InlineData("date;A\n2024-01-02;1,5\n2024-01-03;1,6\n2024-01-04;1.7", "line 4.*decimal comma")]
    [InlineData("date,A\n2024-01-02,1\n2024-02-30,2", "line 3.*not a date")]
    [InlineData("date,A\n2024-13-02,1\n2024-02-03,2", "line 2.*not a date")]
    [InlineData("date,A\n2024-01-02,1\n,2\n2024-01-04,3", "line 3.*no date")]
    [InlineData("date,A\n2024-01-02,1,234.5", "line 2.*no heading")]
    [InlineData("date,A\n\n\"2024-01-02\",1\n2024-01-03,1O0", "line 4, column \"A\": \"1O0\" is not a number")]
    [InlineData("date,A\n2024-01-02,\"1\n2024-01-03,2\n", "line 2.*quotation mark")]
    [InlineData("<html>Too many requests</html>", "no column of dates")]
    public void What_cannot_be_told_or_read_is_refused_with_its_place(string text, string message) =>
        Assert.Matches(message, Assert.Throws<InputException>(() => ReadMarket(text)).Message);

    [Fact]
    public void A_setting_settles_what_the_values_leave_open_and_never_overrules_them()
    {
        var settings = new ReadSettings(DateOrder.Mdy, DecimalMark.Comma);
        Assert.Equal("A: 2024-01-02=1234", Show(ReadMarket("date;A\n01/02/2024;1.234", settings: settings)[0]));
        Assert.Equal("A: 2024-02-13=1.25", Show(ReadMarket("date;A\n13/02/2024;1.25", settings: settings)[0]));
    }

    [Fact]
    public void A_wide_grid_with_blanks_and_short_rows_has_the_same_cells_once_it_is_arranged_by_column() =>
        Gen.String[Gen.Char['0', '9'], 0, 5].Array[60, 110].Array[1, 20].Check(50, rows =>
        {
            var grid = new CellGrid("wide.csv", "wide", "text", ',');
            foreach (var (line, row) in rows.Index())
            {
                Array.ForEach(row, cell => grid.Add(cell, line));
                grid.EndRow(line);
            }

            string[][] Cells() => [.. Enumerable.Range(0, grid.Rows).Select(grid.Row)];
            var before = Cells();
            grid.ArrangeByColumn();
            Assert.Equal(before, Cells());
        });

    [Fact]
    public void Files_beyond_the_limits_are_refused_before_they_are_read()
    {
        static string Refused(SourceFile file) =>
            Assert.Throws<InputException>(() => ReadMarket(file)) is { Reason: Analytics.Refusal.TooLarge } refusal ? refusal.Message : "";
        Assert.Contains("1,024 MB", Refused(new("big.csv", FileLimits.FileBytes + 1, () => throw new InvalidOperationException())));
        Assert.Contains("10,000 characters", Refused(File("long.csv", $"date,{new string('x', 10_001)}")));
        Assert.Contains("50,000 columns", Refused(File("wide.csv", $"date{new string(',', 50_000)}x")));

        // The central directory's sizes are all that is looked at, so they can simply be overstated.
        var zip = Form.Zip(("a.csv", [1]), ("b.csv", [1]));
        for (var at = 0; zip.AsSpan(at).IndexOf("PK\u0001\u0002"u8) is >= 0 and var gap; at += gap + 4)
            BitConverter.GetBytes(0xF000_0000).CopyTo(zip, at + gap + 24);
        Assert.Contains("unzips to more than", Refused(SourceFile.Of("bomb.zip", zip)));
    }
}
