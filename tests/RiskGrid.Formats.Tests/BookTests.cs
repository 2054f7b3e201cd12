using RiskGrid.Formats.Books;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Requests;
using static RiskGrid.Formats.Tests.Reading;

namespace RiskGrid.Formats.Tests;

public class BookTests
{
    private const string Terms = "id,type,currency,coupon,maturity,frequency,underlying,multiplier,right,strike,volatility,side,counterCurrency\n";

    [Theory]
    [InlineData("instrument,side,quantity\nOAK,keep,2", "column \"side\": \"keep\" is not a side")]
    [InlineData("instrument,quantity\n,2\nOAK,1", "column \"instrument\": the trade has no instrument")]
    [InlineData("instrument,quantity,exposure\nOAK,2,3", "line 2: a trade needs one quantity")]
    public void A_faulty_trade_is_told_by_its_cell(string text, string fault) =>
        Assert.Contains(fault, Assert.Throws<InputException>(() => TradeFile.Read(File("t.csv", text), new())).Message);

    [Fact]
    public void A_currency_pair_that_is_named_as_a_factor_points_to_the_factor()
    {
        var market = Reading.Book(("market/fx/rates.csv", "date,EURUSD\n2024-01-02,1.1\n2024-01-03,1.2")).Catalog.Market;
        Assert.Contains("Name FX:USD", Assert.Throws<InputException>(() => market.Factor("EURUSD", null)).Message);
    }

    [Theory]
    [InlineData("id,kind,exposure\nKO,instrument,1000000")]
    [InlineData("id,kind,quantity\nGSPC,factor,10")]
    public void A_trade_whose_kind_and_column_disagree_is_refused(string text) =>
        Assert.Contains("line 2, column \"kind\"", Assert.Throws<InputException>(() => TradeFile.Read(File("t.csv", text), new())).Message);

    [Theory]
    [InlineData("NAV (USD)", "250")]
    [InlineData("NAV", "$250")]
    public void A_net_asset_value_in_another_currency_is_left_out_with_a_warning(string heading, string cell)
    {
        var book = Book(("portfolios.csv", $"portfolio,{heading}\nFund,{cell}")).Book;
        Assert.Null(book.Portfolios[0].Nav);
        Assert.Contains(book.Settings.Notes, note => note.Contains("and the base currency is EUR"));
    }

    [Theory]
    [InlineData("USD", "HK$", false)]
    [InlineData("USD", "₹", false)]
    [InlineData("USD", "CAD$", false)]
    [InlineData("USD", "US$", true)]
    [InlineData("HKD", "HK$", true)]
    [InlineData("HKD", "$", true)]
    public void A_currencys_own_sign_fits_no_other_currency(string currency, string sign, bool fits)
    {
        (string, string)[] files =
        [
            ("book.json", $$"""{ "baseCurrency": "{{currency}}" }"""),
            ("instruments.csv", $"id,type,currency\nMSFT,equity,{currency}"),
            ("positions.csv", $"portfolio,instrument,value\nFund,MSFT,{sign}1000"),
        ];
        if (fits)
            Assert.Equal(1000, Book(files).Book.Portfolios[0].Positions[0].Value);
        else
            Assert.Contains($"marked {sign}", Refusal(files));
    }

    [Fact]
    public void The_smallest_book_is_positions_and_prices_and_says_what_it_assumes()
    {
        var book = BookFolder.Read(FileTree.InMemory(
        [
            File("positions.csv", "Ticker,Qty\naapl,5\n^GSPC,1"),
            File("prices/HistoricalData_AAPL.csv", "Date,Close/Last\n07/21/2023,$191.94"),
            File("prices/GSPC.csv", "Date,Close\n2023-07-21,4536"),
        ])).Book;
        Assert.Equal(("Portfolio", "USD"), (book.Portfolios[0].Id, book.Settings.BaseCurrency.Code));
        Assert.Contains("assumed to be an equity in one currency, USD", Assert.Single(book.Settings.Notes));
        Assert.Equal(["GSPC", "aapl"], book.Market.Select(series => series.Id));
    }

    [Theory]
    [InlineData("positions.csv", "portfolio,instrument,quantity\nFund,MSTF,1", "positions.csv, line 2: no instrument \"MSTF\". Did you mean \"MSFT\"?")]
    [InlineData("positions.csv", "portfolio,instrument,quantity\nFund,MSFT,", "line 2, column \"quantity\": \"MSFT\" has no quantity or value")]
    [InlineData("positions.csv", "portfolio,instrument,quantity,value\nFund,MSFT,1,000", "both a quantity and a value")]
    [InlineData("positions.csv", "portfolio,instrument,quantity\nFund,MSFT,1\nMSFT", "line 3, column \"instrument\"")]
    [InlineData("positions.csv", "portfolio,instrument,value\nFund,MSFT,$100", "marked $")]
    [InlineData("positions.csv", "portfolio,instrument,Value (JPY)\nFund,MSFT,100", "marked JPY")]
    [InlineData("positions.csv", "portfolio,instrument,Market Value,Currency\nFund,MSFT,100,JPY", "marked JPY")]
    [InlineData("positions.csv", "portfolio,instrument,Quantity (000s)\nFund,MSFT,100", "\"000s\" scales the column")]
    [InlineData("positions.csv", "portfolio,instrument,Position\nFund,MSFT,€50", "the quantity of \"MSFT\" is marked €")]
    [InlineData(
        "positions.csv", "date,instrument,quantity\n2024-01-02,MSFT,1\n2024-01-03,MSFT,1", "line 3, column \"date\": the rows are for more than one date")]
    [InlineData("portfolios.csv", "portfolio,Limit (EUR m)\nFund,5", "\"EUR m\" scales the column")]
    [InlineData("market/prices/all.csv", "date,MSFT LN Equity,MSFT US Equity\n2024-01-02,1.5,2.5", "MSFT could be \"MSFT LN Equity\" or \"MSFT US Equity\"")]
    [InlineData("positions.csv", "portfolio,instrument,value\nFund,MSFT,25%", "is a weight")]
    [InlineData("positions.csv", "portfolio,instrument,quantiy\nFund,MSFT,1", "Is \"quantiy\" meant to be it?")]
    [InlineData("positions.csv", "portfolo,instrument,quantity\nFund,MSFT,1", "meant to be \"portfolio\"")]
    [InlineData("positions.csv", null, "positions.csv: the book has no such file")]
    [InlineData("portfolios.csv", "portfolio,parent\nFund,Desk\nDesk,Fund", "line 3, column \"parent\": the tree has a cycle: Desk → Fund → Desk")]
    [InlineData("portfolios.csv", "portfolio,parent\nFund,Frim\nFirm,", "no portfolio \"Frim\". Did you mean \"Firm\"?")]
    [InlineData("portfolios.csv", "portfolio,parent\nFirm,\nFunds,Firm", "positions.csv, line 2, column \"portfolio\": no portfolio \"Fund\"")]
    [InlineData("portfolios.csv", "portfolio,limt\nFund,5", "meant to be \"limit\"")]
    [InlineData("portfolios.csv", "portfolio,limit\nFund,-5", "column \"limit\"")]
    [InlineData("instruments.csv", "id,type,currency\nMSFT,equity,USD", "column \"currency\": no exchange rate links USD to EUR")]
    [InlineData(
        "instruments.csv", "id,type,currency,series\nMSFT,equity,EUR,MSFTX", "column \"series\": the market has no series \"MSFTX\". Did you mean \"MSFT\"?")]
    [InlineData("instruments.csv", "id,type,currency\nMSFT,equty,EUR", "Did you mean \"equity\"?")]
    [InlineData("instruments.csv", "id,type,currency\nMSFT,equity,EUR\nmsft,cash,EUR", "line 3, column \"id\": instrument \"msft\" is listed twice")]
    [InlineData("book.json", "{\n\"baseCurency\": \"EUR\" }", "book.json, line 2: no setting \"baseCurency\". Did you mean \"baseCurrency\"?")]
    [InlineData("book.json", "{ \"confidence\": 99 }", "0.99 or 99%")]
    [InlineData("book.json", "{ \"market\": \"../elsewhere\" }", "no market folder")]
    [InlineData("book.json", "{\n baseCurrency }", "book.json, line 2: it is not valid JSON")]
    public void A_fault_is_reported_with_its_place_and_remedy(string path, string? text, string message) => Assert.Contains(message, Refusal((path, text)));

    [Theory]
    [InlineData("Fund,,5\nTotal,,5", "Fund", "Fund")]
    [InlineData("Fund,Total,5\nTotal,,5", "Fund", "Fund Total")]
    [InlineData("Fund,,5\nTotal,Fund,5", "Fund", "Fund Total")]
    [InlineData("Fund,,5\nTotal,,5", "total", "Fund Total")]
    public void A_portfolio_named_Total_is_left_out_with_a_warning_only_if_nothing_uses_it(string rows, string holder, string kept)
    {
        var book = Book(("portfolios.csv", $"portfolio,parent,limit\n{rows}"), ("positions.csv", $"portfolio,instrument,quantity\n{holder},MSFT,1")).Book;
        Assert.Equal(kept.Split(' '), book.Portfolios.Select(portfolio => portfolio.Id));
        Assert.Equal(kept == "Fund", book.Settings.Notes.Any(note => note.Contains("portfolios.csv, line 3: \"Total\" holds nothing")));
    }

    [Theory]
    [InlineData("NAV (EUR m)", true)]
    [InlineData("Net assets (000s)", true)]
    [InlineData("NAV (EUR)", false)]
    public void A_net_asset_value_under_a_scaled_heading_is_left_out_with_a_warning(string heading, bool isScaled)
    {
        var book = Book(("portfolios.csv", $"portfolio,{heading}\nFund,250")).Book;
        Assert.Equal(isScaled, book.Portfolios[0].Nav is null);
        Assert.Equal(isScaled, book.Settings.Notes.Any(note => note.Contains("scales the column")));
    }

    [Fact]
    public void A_last_row_whose_account_starts_with_a_hash_is_no_footer() =>
        Assert.Equal(
            ["Main", "#1002"],
            Book(("positions.csv", "account,instrument,quantity\nMain,MSFT,1\n#1002,MSFT,2\n*Indicative")).Book.Portfolios.Select(portfolio => portfolio.Id));

    [Theory]
    [InlineData(SeriesKind.Rate, "5Y", "EUR:5Y")]
    [InlineData(SeriesKind.Fx, "EURUSD", "EURUSD")]
    public void A_column_of_remarks_is_no_series(SeriesKind kind, string heading, string id) =>
        Assert.Equal(id, Assert.Single(ReadMarket($"date,{heading},Remarks\n2024-01-02,1.5,checked\n2024-01-03,1.25,late", "EUR.csv", kind)).Id);

    [Fact]
    public void A_stated_decimal_mark_beats_a_guess()
    {
        var read = Book(("positions.csv", "instrument;quantity\nMSFT;2\nMSFT;1,250"), ("book.json", """{ "baseCurrency": "EUR", "decimal": "comma" }"""));
        Assert.Equal([2, 1.25], read.Book.Portfolios[0].Positions.Select(position => position.Quantity));
    }

    [Theory]
    [InlineData("USD.csv", "15 Yr", false)]
    [InlineData("USD zero rates.csv", "10 Yr", false)]
    [InlineData("USD.csv", "10 Yr", true)]
    public void A_curve_is_the_Treasurys_only_if_nothing_says_otherwise(string name, string tenor, bool isPar)
    {
        var market = Book(($"market/curves/{name}", $"date,1 Yr,{tenor}\n2024-01-02,4.5,4.25")).Book.Market;
        Assert.Equal([isPar, isPar], market.Where(series => series.Id.StartsWith("USD", StringComparison.Ordinal)).Select(series => series.FromParYields));
    }

    [Fact]
    public void The_level_in_a_heading_picks_the_VaR_to_test()
    {
        static Validation Read(string headings, string? level) =>
            ForecastFile.Read(
                File("v.csv", $"date,pnl,{headings}\n2024-01-02,1,5,9"),
                new(),
                confidence: level is null ? null : Confidence.Parse(level, new("test"))).Forecasts;
        Assert.Equal(5, Read("VaR95,VaR99", "95%").Days[0].Var);
        Assert.Equal(9, Read("VaR95,VaR99", null).Days[0].Var);
        Assert.Equal("97.5%", Read("VaR (97.5%),ES", null).Confidence.ToString());
        Assert.Contains("no column has the VaR at 99%", Assert.Throws<InputException>(() => Read("VaR95,ES", "99%")).Message);
    }

    [Theory]
    [InlineData("MSFT,bond,EUR,,2030-01-15,1", "coupon", "has no coupon")]
    [InlineData("MSFT,bond,EUR,2,2030-01-15,5", "frequency", "1, 2, 3, 4, 6 or 12")]
    [InlineData("MSFT,equity,EUR,2", "coupon", "can't have a coupon")]
    [InlineData("MSFT,swap,EUR,2,2030-01-15,1", "side", "pay or receive")]
    [InlineData("MSFT,future,EUR,,,,GSPC", "multiplier", "has no multiplier")]
    [InlineData("MSFT,future,EUR,,,,SPX,50", "underlying", "no series \"SPX\"")]
    [InlineData("MSFT,future,EUR,,,,GSPC,50,,100", "strike", "can't have a strike")]
    [InlineData("MSFT,future,EUR,,,,GSPC,50\nGSPC,equity,USD", "currency", "its underlying \"GSPC\" is in USD")]
    [InlineData("MSFT,option,EUR,,2030-01-15,,GSPC,100,cal,4000,20", "right", "Did you mean \"call\"?")]
    [InlineData("MSFT,option,EUR,,2030-01-15,,GSPC,100,put,-1,20", "strike", "above zero")]
    [InlineData("MSFT,option,EUR,,2030-01-15,,GSPC,100,put,4000,0.2", "volatility", "20, not 0.2")]
    [InlineData("MSFT,option,EUR,,2030-01-15,,GSPC,100,put,4000", "volatility", "needs one volatility")]
    [InlineData("MSFT,option,EUR,,2030-01-15,,GSPC,100,put,4000,VIX", "volatility", "no series \"VOL:VIX\"")]
    [InlineData("MSFT,fx-forward,EUR,,2030-01-15,,,,,1.1,,,EUR", "counterCurrency", "buys and pays EUR")]
    public void Terms_that_are_missing_or_contradict_each_other_name_file_line_and_column(string row, string column, string message)
    {
        var problem = Assert.Throws<InputException>(() => Book(("instruments.csv", Terms + row))).Problems[0];
        Assert.Equal(new Place("instruments.csv", 2, column), problem.Place);
        Assert.Contains(message, problem.Message);
    }

    [Fact]
    public void Every_fault_is_reported_at_once()
    {
        var message = Refusal(
            ("positions.csv", "portfolio,instrument,quantity\nFund,NOPE,1\nFund,MSFT,x\nFund,OLD,1\nFund,GILT,1"),
            ("instruments.csv", $"{Terms}MSFT,equity,EUR\nOLD,bond,EUR,1,2020-01-15,1\nGILT,bond,GBP,1,2030-01-15,2"),
            ("portfolios.csv", "portfolio,parent\nFund,Fund"));
        Assert.All(
            ["no prices for 1 holding: NOPE", "\"x\" is not a number", "matured on 2020-01-15", "no GBP curve", "no exchange rate", "cycle"],
            fault => Assert.Contains(fault, message));
    }

    [Fact]
    public void A_faulty_series_stops_only_a_book_that_holds_it()
    {
        Assert.Contains("\"oops\"", Assert.Single(Book(("market/prices/more.csv", "date,ZZZ\n2024-01-02,1\n2024-01-03,oops")).Reading.Harmless).Message);
        Assert.Contains("line 3, column \"MSFT\"", Refusal(("market/prices/all.csv", "date,MSFT\n2024-01-02,1\n2024-01-03,oops")));
    }

    [Fact]
    public void Duplicate_dates_and_files_that_disagree_are_doubted_and_parts_of_a_series_are_joined()
    {
        var read = Book(("market/prices/later.csv", "date,msft\n2024-01-03,380\n2024-01-04,381\n2024-01-04,382"));
        Assert.Equal("MSFT: 2024-01-02=370.5 2024-01-03=380 2024-01-04=382", Show(read.Book.Market[0]));
        Assert.Collection(
            DataCheck.Book(read, false).Warnings, doubt => Assert.Contains("duplicate date, 2024-01-04", doubt), doubt => Assert.Contains("disagree", doubt));
    }

    [Fact]
    public void A_statements_side_market_value_and_total_are_understood() => Assert.Equal(
        [new Position("MSFT", 10, 0, 2), new Position("MSFT", -4, 0, 3)],
        Book(("positions.csv", "Account,Symbol,Side,Shares,Market Value\nFund,MSFT,Long,10,3710\nFund,MSFT,Short,4,1484\nTotal,,,,2226"))
            .Book.Portfolios[0].Positions);

    [Theory]
    [InlineData(".")]
    [InlineData("./")]
    public void A_book_may_name_its_own_folder_as_its_market(string market)
    {
        var read = Book(
            ("book.json", $$"""{ "baseCurrency": "EUR", "market": "{{market}}" }"""),
            ("prices/MSFT.csv", "date,close\n2024-01-02,370.5"));
        Assert.Equal("MSFT", Assert.Single(read.Book.Market).Id);
    }

    [Fact]
    public void A_zipped_book_finds_its_market_beside_it_and_nothing_outside()
    {
        static SourceFile Zipped(string market) => SourceFile.Of("upload.zip", Form.Zip(
            ("x/books/a/positions.csv", "instrument,quantity\nA,1"u8.ToArray()),
            ("x/books/a/book.json", System.Text.Encoding.UTF8.GetBytes($$"""{ "market": "{{market}}" }""")),
            ("x/data/prices/A.csv", "date,close\n2024-01-02,1"u8.ToArray())));
        Assert.Single(BookFolder.Read(FileTree.InMemory([Zipped("../../data")])).Book.Market);
        Assert.Contains("no market folder", Assert.Throws<InputException>(() => BookFolder.Read(FileTree.InMemory([Zipped("../../../../../tmp")]))).Message);
    }

    [Fact]
    public void Scenario_and_trade_files_are_read_in_their_units()
    {
        const string text = """
            scenario,factor,shock,others,from,to
            Crash,GSPC,-20%,conditional
            Crash,RATE:EUR,25bp
            Crash,RATE:USD:2Y,1%
            Taper,,,,2013-05-21,2013-06-24
            """;
        var scenarios = ScenarioFile.Read(File("s.csv", text), new());
        Assert.Equal([-0.2, 25, 100], scenarios[0].Shocks.Values);
        Assert.Equal((OtherFactors.Conditional, new DateOnly(2013, 6, 24)), (scenarios[0].Others, scenarios[1].To));
        var trades = TradeFile.Read(File("t.csv", "id,kind,amount,portfolio\nGSPC,factor,-5.5,Fund\n'=X,instrument,2,Fund\nKO,,3,Fund\nKO,,4,Fund"), new());
        Assert.Equal(("Fund", -5.5, 2, 7), (trades.Portfolio, trades.Exposures["GSPC"], trades.Quantities["=X"], trades.Amounts["KO"]));
    }
}
