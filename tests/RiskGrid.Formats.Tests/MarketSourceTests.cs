using ClosedXML.Excel;
using Parquet.Serialization;
using RiskGrid.Formats.Books;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Requests;
using static RiskGrid.Formats.Tests.Reading;

namespace RiskGrid.Formats.Tests;

/// <summary>Publishers' names and units, and the formats beyond plain text.</summary>
public class MarketSourceTests
{
    [Theory]
    [InlineData("daily_adjusted_OAK.csv", "timestamp,open,high,low,close,adjusted_close,volume\n2024-03-15,1,2,1,7,7,9")]
    [InlineData("oak.us.txt", "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>\nOAK.US,D,20240315,000000,1,2,1,7,9,0")]
    [InlineData("oak_d.csv", "Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen\n2024-03-15,1,2,1,7,9")]
    [InlineData("OAK.csv", "Date,series,OPEN,HIGH,LOW,PREV. CLOSE,close,VOLUME\n15-Mar-2024,EQ,1,2,1,6,7,9")]
    [InlineData("OAK.csv", "\"\";BBK.X1;BBK.X1_FLAGS\nDimension;Eins;\n2024-03-15;7,0;")]
    [InlineData("OAK (1).csv", "Date,Close\n2024-03-15,7")]
    [InlineData("all.csv", "Date,OAK,ELM\n,$,$\n2024-03-15,7,8")]
    public void A_download_is_found_under_its_publishers_name(string name, string text)
    {
        var read = BookFolder.Read(FileTree.InMemory([File("positions.csv", "instrument,quantity\nOAK,2"), File($"prices/{name}", text)]));
        Assert.Equal(14, read.Value());
    }

    [Fact]
    public void A_second_download_carries_on_the_first() => Assert.Equal(
        "OAK: 2024-03-14=6 2024-03-15=7",
        Show(MarketFolder.Read(
            [(File("OAK (1).csv", "Date,Close\n2024-03-15,7"), "OAK (1).csv"), (File("OAK.csv", "Date,Close\n2024-03-14,6\n2024-03-15,5"), "OAK.csv")],
            _ => new(),
            new()).Series.Single().Series));

    [Theory]
    [InlineData("DEXUSEU", "1.1", "EURUSD", 1.1)]
    [InlineData("DEXJPUS", "150", "USDJPY", 150)]
    [InlineData("FXUSDCAD", "1.35", "USDCAD", 1.35)]
    [InlineData("100JPYCHF", "0.5", "JPYCHF", 0.005)]
    public void An_exchange_rate_keeps_its_direction_and_its_units(string heading, string cell, string pair, double rate) =>
        Assert.Equal($"{pair}: 2024-03-15={rate}", Show(ReadMarket($"DATE,{heading}\n2024-03-15,{cell}", kind: SeriesKind.Fx).Single()));

    [Fact]
    public void The_close_values_a_holding_and_the_adjusted_close_gives_its_returns()
    {
        var read = Statements.Read(
            "Symbol,Quantity\nASH,2", null, ("market/prices/ASH.csv", "Date,High,Close,Adj Close\n2024-03-14,1,110,80\n2024-03-15,1,100,88"));
        Assert.Equal(200, read.Value());
        Close.Relative(0.1, read.Catalog.History(new("ASH")).Changes[^1], 1e-12);
    }

    [Theory]
    [InlineData("ZAc", "USDZAR", 20, 0.4)]
    [InlineData("ILA", "USDILS", 4, 2)]
    [InlineData("AED", "USDAED", 4, 200)]
    public void A_minor_currency_is_a_hundredth_of_its_own_and_a_peg_is_not_stale(string currency, string pair, double rate, double value)
    {
        var rates = string.Concat(Enumerable.Range(1, currency == "AED" ? 15 : 1).Select(day => $"\n2024-03-{16 - day:00},{rate}"));
        var read = Statements.Read(
            $"Symbol,Quantity,Currency\nYEW.L,1,{currency}", new() { BaseCurrency = Simulated.Usd }, ("market/fx/more.csv", $"date,{pair}{rates}"));
        Close.Relative(value, read.Value(), 1e-12);
        Assert.DoesNotContain(DataCheck.Book(read, false).Warnings, warning => warning.Contains("stale"));
    }

    [Fact]
    public void Local_midnights_in_UTC_are_moved_to_their_day()
    {
        var days = Simulated.Weekdays(15);
        var series = ReadMarket("date,OAK" + string.Concat(days.Select(day => $"\n{day.AddDays(-1):O} 23:00:00+00:00,7"))).Single();
        Assert.Equal(days, series.Dates.ToArray());
    }

    [Theory]
    [InlineData("4 1/2", "99-16", 4.5, 99.5, "")]
    [InlineData("0.045", "99", 0.045, 99, "coupon of 0.045%, which looks like a fraction")]
    [InlineData("4.5", "0.99", 4.5, 0.99, "price of 0.99 per 100, which looks like a fraction")]
    public void A_bonds_fractions_are_read_or_told(string coupon, string price, double percent, double clean, string doubt)
    {
        var read = Book(("instruments.csv", $"id,type,currency,coupon,maturity,frequency,price\nMSFT,bond,EUR,{coupon},2034-01-15,1,{price}"));
        var bond = (Bond)read.Book.Instruments[0];
        Assert.Equal((percent, clean), (bond.Coupon, bond.Price));
        Assert.Equal(doubt == "" ? 0 : 1, DataCheck.Book(read, false).Warnings.Count(warning => warning.Contains(doubt == "" ? "fraction" : doubt)));
    }

    [Fact]
    public async Task Parquet_is_read_and_a_file_that_is_not_is_mentioned()
    {
        using var stream = new MemoryStream();
        await ParquetSerializer.SerializeAsync([new Quote { Date = new(2024, 3, 15), Close = 1.234 }], stream);
        Assert.Equal("OAK: 2024-03-15=1.234", Show(ReadMarket(SourceFile.Of("OAK.parquet", stream.ToArray())).Single()));
        Assert.Contains("market/prices/ASH.feather is skipped", Statements.Refusal("Symbol,Quantity\nASH,1", null, ("market/prices/ASH.feather", "x")));
    }

    [Fact]
    public void A_guessed_encoding_is_told_and_can_be_set()
    {
        var cyrillic = TextDecoder.Named("windows-1251", new("test"));
        var export = SourceFile.Of("export.csv", cyrillic.GetBytes("portfolio,instrument,quantity\nФонд,OAK,1"));
        Assert.Contains("its encoding was guessed", Statements.Read(export).Notes());
        Assert.Equal("Фонд: OAK 1", Statements.Read(export, null, ("book.json", """{ "encoding": "cp1251" }""")).Held());
    }

    [Fact]
    public void A_name_is_the_same_with_a_combining_accent() =>
        Assert.Equal(14, Statements.Read("Symbol,Quantity\nCAF\u00C9,2", null, ("market/prices/CAFE\u0301.csv", "Date,Close\n2024-03-15,7")).Value());

    [Theory]
    [InlineData("positions", "instrument,quantity", true, "the error #REF!")]
    [InlineData("positions", "instrument,quantity", false, "a formula that was never calculated")]
    [InlineData("portfolios", "portfolio,parent", true, "the error #REF!")]
    [InlineData("instruments", "id,index", false, "a formula that was never calculated")]
    public void A_workbooks_faulty_cell_is_refused(string table, string headings, bool isError, string fault)
    {
        SourceFile[] files = [Workbook($"{table}.xlsx", headings, isError, ["OAK"]), File("prices/OAK.csv", "Date,Close\n2024-03-15,7")];
        var positions = table == "positions" ? [] : new[] { File("positions.csv", "instrument,quantity\nOAK,1") };
        var refusal = Assert.Throws<InputException>(() => BookFolder.Read(FileTree.InMemory([.. files, .. positions])));
        Assert.Contains($"{table}.xlsx, line 2, column \"{headings.Split(',')[1]}\": the cell holds {fault}", refusal.Message);
    }

    [Fact]
    public void A_workbooks_faulty_cell_is_refused_in_trades_and_reported_in_prices()
    {
        Assert.Contains("#REF!", Assert.Throws<InputException>(() => TradeFile.Read(Workbook("t.xlsx", "instrument,quantity", true, ["OAK"]), new())).Message);
        var series = ReadMarket(Workbook("p.xlsx", "date,OAK", true, ["2024-03-13", "2024-03-14", "2024-03-15"])).Single();
        Assert.Contains("line 4, column \"OAK\": the cell holds the error #REF!", Assert.Single(series.Findings).Message);
    }

    [Fact]
    public void A_sale_is_a_sale_under_any_heading() =>
        Assert.Equal(-3, TradeFile.Read(File("t.csv", "Symbol,Action,Quantity\nOAK,Buy,2\nOAK,Sell,5"), new()).Quantities["OAK"]);

    // The second cell of its last row is faulty.
    private static SourceFile Workbook(string name, string headings, bool isError, string[] firstCells)
    {
        using var workbook = new XLWorkbook();
        var sheet = workbook.AddWorksheet();
        sheet.Cell(1, 1).InsertData(firstCells.Select(cell => new object[] { cell, 7 }).Prepend(headings.Split(',')));
        var faulty = sheet.Cell(firstCells.Length + 1, 2);
        if (isError)
            faulty.Value = XLError.CellReference;
        else
            faulty.FormulaA1 = "2*3";
        using var stream = new MemoryStream();
        workbook.SaveAs(stream);
        return SourceFile.Of(name, stream.ToArray());
    }

    private sealed class Quote
    {
        public DateTime Date { get; set; }

        public double Close { get; set; }
    }
}
