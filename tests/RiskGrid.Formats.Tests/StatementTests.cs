using RiskGrid.Formats.Books;
using static RiskGrid.Formats.Tests.Statements;

namespace RiskGrid.Formats.Tests;

/// <summary>The layouts of funds' downloads and brokers' exports.</summary>
public class StatementTests
{
    [Theory]
    [InlineData("Name,Ticker,Weight,Shares Held,Local Currency\nOak,OAK,100,10,USD", "Portfolio: OAK 10")]
    [InlineData("Product,Symbol/ISIN,Amount,Closing\nOak,OAK,10,50", "Portfolio: OAK 10")]
    [InlineData("Symbol,Quantity,Value\nOAK,100,5000", "Portfolio: OAK 100")]
    [InlineData("Symbol,Qty (Quantity),Mkt Val (Market Value),Value %\nOAK,10,$500.00,100%", "Portfolio: OAK 10")]
    [InlineData("ISIN,Ticker,CUSIP,Shares\nXX01,,ELM,3\nXX02,OAK,123,4", "Portfolio: ELM 3, OAK 4")]
    [InlineData("Account Number,Account Name,Symbol,Quantity\n1,Main,OAK,1\n2,Pension,ELM,2", "Main: OAK 1; Pension: ELM 2")]
    [InlineData("Account Number,Account Name,Symbol,Quantity\n1,Main,OAK,1\n2,Main,ELM,2", "Main 1: OAK 1; Main 2: ELM 2")]
    [InlineData("Main 11\nSymbol,Quantity,Price\nOAK,1,50\n\nPension 22\nSymbol,Quantity,Price\nOAK,2,50", "Main 11: OAK 1; Pension 22: OAK 2")]
    [InlineData("Symbol,Name,Quantity,Price\nAccount: A1\nOAK,Oak,1,50\nAccount: B2\nELM,Elm,2,20", "A1: OAK 1; B2: ELM 2")]
    [InlineData("Stocks\nSymbol,Quantity,Price\nOAK,1,50\n\nETFs\nSymbol,Quantity,Price\nELM,2,20", "Portfolio: OAK 1, ELM 2")]
    [InlineData("Symbol,Quantity\nOAK,1\nSymbol,Quantity\nOAK,2", "Portfolio: OAK 1, OAK 2")]
    [InlineData("Symbol,Name,Quantity,Market Value\nEnergy\nOAK,Oak,1,50\nSubtotal,,,50\nHealth\nELM,Elm,2,40\nTotal Health,,,40\nTotal,,,90",
        "Portfolio: OAK 1, ELM 2")]
    [InlineData("Symbol,Quantity\nOAK,7\nSUM,7", "Portfolio: OAK 7, SUM 7")]
    [InlineData("Symbol,Quantity\nOAK,7\nELM,1\nTotal,8", "Portfolio: OAK 7, ELM 1")]
    [InlineData("Symbol,Quantity\nNULL,7", "Portfolio: NULL 7")]
    [InlineData("Symbol,Name,Quantity,Market Value\nOAK,Oak,1,50\nGONE,Gone,0,0\nOLD,Old,--,--", "Portfolio: OAK 1")]
    [InlineData("Symbol,Quantity,Market Value\nOAK,1,50\nUSD,5,5\nCash & Sweep,--,2\nEUR CASH,10,11", "Portfolio: OAK 1, USD 5, USD 2, EUR 10")]
    [InlineData("Symbol,Description,Quantity,Price,Value,Cost\nOAK,Oak,1,50,50,9\nCASH,75.5,1,80,75.5,", "Portfolio: OAK 1, USD 75.5")]
    [InlineData("Symbol,Name,Quantity,Price,Value,Type\nOAK,Oak,1,50,50,Cash\nABCXX**,Held in money market,,,9,Cash", "Portfolio: OAK 1, USD 9")]
    [InlineData("Positions for all as of 2024-03-15\nMain\nSymbol,Qty\nOAK,1\n\nPension\nSymbol,Qty\nOAK,2", "Main: OAK 1; Pension: OAK 2")]
    [InlineData("Symbol,Quantity,LevelOfDetail\nOAK,10,SUMMARY\nOAK,6,LOT\nOAK,4,LOT\nELM,3,LOT", "Portfolio: OAK 10, ELM 3")]
    [InlineData("Symbol,Quantity,Date Acquired\nOAK,10,Various\nOAK,6,2020-01-06\nOAK,4,2021-01-06\nELM,3,2021-01-06", "Portfolio: OAK 10, ELM 3")]
    [InlineData("Symbol,Quantity,Price\nOAK,10,50\n,6,50\n,4,50", "Portfolio: OAK 10")]
    [InlineData("Symbol,Quantity,Date Acquired\nOAK,6,2020-01-06\nOAK,6,2021-01-06", "Portfolio: OAK 6, OAK 6")]
    [InlineData("Symbol,L/S,Quantity\nOAK,L,1\nELM,S,2", "Portfolio: OAK 1, ELM -2")]
    [InlineData("Symbol,Position,Quantity\nOAK,Long,1\nELM,Short,2", "Portfolio: OAK 1, ELM -2")]
    [InlineData("Symbol,Action,Quantity,Trade Date,Price\nOAK,BUY,5,2024-01-15,9\nOAK,SELL,2,2024-02-15,9", "Portfolio: OAK 5, OAK -2")]
    [InlineData("Symbol,Long Quantity,Short Quantity\nOAK,1,\nELM,,2", "Portfolio: OAK 1, ELM -2")]
    [InlineData("Symbol,Quantity,Short\nOAK,1,N\nELM,2,Y", "Portfolio: OAK 1, ELM -2")]
    [InlineData("Symbol,Quantity,Purchase Date\nOAK,6,2020-01-06\nOAK,6,", "Portfolio: OAK 6, OAK 6")]
    [InlineData("Symbol,Description,Quantity\nOAK,Oak,100\nOAK,PUT OAK INC $45 EXP 04/19/24,10", "Portfolio: OAK 100")]
    [InlineData("Symbol,Quantity,Asset Class\nOAK,1,Stocks / Options\nELM,2,Fixed Income", "Portfolio: OAK 1, ELM 2")]
    [InlineData("Security,Quantity,Price,Value\nEquities,,,90\nOAK,1,50,50\nELM,2,20,40\nMargin Loan,,,-5", "Portfolio: OAK 1, ELM 2, USD -5")]
    [InlineData("Account,Symbol,Quantity,Price,Value\nA,OAK,1,50,50\nA,ELM,2,20,40\nTotal,,3,70,90", "A: OAK 1, ELM 2")]
    [InlineData("Symbol,Quantity,Market Value,As of\nOAK,1,50,2024-03-15\nELM,2,40,2024-03-15\nUSD,5,5,2024-03-14", "Portfolio: OAK 1, ELM 2, USD 5")]
    public void An_export_is_read_as_it_comes(string text, string held)
    {
        var read = Read(text);
        Assert.Equal(held, read.Held());
        Assert.All(read.Book.Settings.Notes, note => Assert.Matches("assumed to be|Money-market", note));
    }

    [Theory]
    [InlineData("Symbol,Stance,Quantity\nOAK,Long,1\nELM,Short,2", "Portfolio: OAK 1, ELM -2", "column \"Stance\": it holds only sides")]
    [InlineData("Symbol,Term,Quantity\nOAK,Long,1\nELM,Short,2", "Portfolio: OAK 1, ELM 2", "column \"Term\": it looks like sides, and is ignored")]
    [InlineData("Symbol,Quantity,Market Value\nOAK,1,50\nELM,2,-40", "Portfolio: OAK 1, ELM -2", "line 3: the quantity is positive")]
    [InlineData("Symbol,Denomination,Quantity\n4455.T,JPY,1", "Portfolio: 4455.T 1", "column \"Denomination\": it holds only currencies")]
    [InlineData("Symbol,Currency,Settles,Quantity\nOAK,USD,EUR,1", "Portfolio: OAK 1", "column \"Settles\": it holds only currencies, and is ignored")]
    [InlineData("Symbol,Class,Quantity\nOAK,Stock,1\nELM,Bond,1000", "Portfolio: OAK 1", "column \"Class\": it holds only types")]
    [InlineData("Symbol,Quantity,Price\nOAK,10,50\nOAK,6,50\nOAK,4,50", "Portfolio: OAK 10, OAK 6, OAK 4", "line 2: OAK is the sum of its other rows")]
    [InlineData("Symbol,Shares,Total Value\nOAK,1,50\n\nTrade Date,Symbol,Shares,Price,Fee\n2024-01-02,ELM,9,1,1", "Portfolio: OAK 1",
        "line 4: the table headed Trade Date")]
    [InlineData("Symbol,Shares\nOAK,1\n\nDate,Description,Amount\n2024-01-02,Fee,9", "Portfolio: OAK 1", "has no holdings, so it is left out")]
    [InlineData("Fund\nTicker,Shares,Weight\nOAK,1,100\n\nFund\nTicker,Shares,Weight\nELM,2,100", "Portfolio: OAK 1", "shows the same portfolio again")]
    [InlineData("As of 2024-03-15\nTicker,Shares\nOAK,1\n\nAs of 2024-03-14\nTicker,Shares\nELM,2", "Portfolio: OAK 1", "is for 2024-03-14")]
    [InlineData("Symbol,Quantity\nFIRB,1\nFIR.B,2", "Portfolio: FIRB 1, FIR.B 2", "FIRB as FIR-B, FIR.B as FIR-B")]
    [InlineData("Symbol,Quantity\nOAK US,1\nELM:xnas,2", "Portfolio: OAK US 1, ELM:xnas 2", "OAK US as OAK, ELM:xnas as ELM")]
    [InlineData("Symbol,Quantity,Price\nLong Positions\nOAK,1,50\nSecurities Sold Short\nELM,2,20", "Portfolio: OAK 1, ELM -2", "read as short")]
    [InlineData("LONG\nSymbol,Quantity\nOAK,1\n\nSHORT\nSymbol,Quantity\nELM,2", "Portfolio: OAK 1, ELM -2", "read as short")]
    [InlineData("Symbol,Quantity,Type\nOAK,1,Margin\nELM,2,Short", "Portfolio: OAK 1, ELM -2", "read as short")]
    [InlineData("Symbol,Quantity,Analyst View\nOAK,1,Buy\nELM,2,Sell", "Portfolio: OAK 1, ELM 2", "it looks like sides, and is ignored")]
    [InlineData("Symbol,Quantity,Proxy\nOAK,1,Yes", "Portfolio: OAK 1", "it names no series")]
    public void What_could_be_read_otherwise_is_told(string text, string held, string note)
    {
        var read = Read(text);
        Assert.Equal(held, read.Held());
        Assert.Contains(note, read.Notes());
    }

    [Theory]
    [InlineData("Paper,Pieces,Remark\nOAK,1,x", "among the headings \"Paper\", \"Pieces\", \"Remark\"")]
    [InlineData("Symbol,Amount\nOAK,5000", "say what they mean in book.json")]
    [InlineData("Symbol,Quantity\nOAK,1\nelm", "line 3, column \"Quantity\": \"elm\" has no quantity")]
    [InlineData("Symbol,Quantity,Price\nOAK,10,50\n,6,50", "line 3, column \"instrument\": the row has no instrument")]
    [InlineData("Symbol,Quantity,Side\nOAK,1,#REF!", "the cell holds the error #REF!")]
    [InlineData("ISIN,Face value\nOAK,1000000", "a bond without terms (OAK)")]
    [InlineData("Symbol,Quantity\nOAKS,1\n4455,1\nPINE,1", "no prices for 3 holdings: OAKS, 4455 (did you mean \"004455\"?), PINE. ")]
    [InlineData("<FlexQueryResponse><FlexStatement/></FlexQueryResponse>", "Add the section Open Positions")]
    [InlineData("<FlexQueryResponse>\n<Flex", "line 2: it is not whole XML")]
    [InlineData("Holdings (in thousands)\nTicker,Market Value\nOAK,18", "line 1: the title says that the values are scaled")]
    public void What_cannot_be_read_is_refused(string text, string message) => Assert.Contains(message, Refusal(text));

    [Fact]
    public void Book_json_says_what_headings_mean()
    {
        const string export = "Paper,Pieces,Term,Stance\nOAK,1,Short,Short";
        var read = Read(export, null, ("book.json", """{ "columns": { "instrument": "Paper", "quantity": "pieces", "ignore": ["Term", "Stance"] } }"""));
        Assert.Equal("Portfolio: OAK 1", read.Held());
        Assert.DoesNotContain("side", read.Notes());
        Assert.Contains("Did you mean \"Pieces\"?", Refusal(export, null, ("book.json", """{ "columns": { "quantity": "Peices" } }""")));
    }

    [Theory]
    [InlineData("Oak Fund\nHoldings as of,\"Mar 14, 2024\"\nInception Date,\"May 15, 2000\"\n", "2024-03-14")]
    [InlineData("Holdings:,As of 13-Mar-2024\n", "2024-03-13")]
    [InlineData("\"Positions for account Main as of 07:00 AM ET, 03/14/2024\"\n\n", "2024-03-14")]
    [InlineData("Downloaded 2024-03-14\n", "")]
    [InlineData("As of 2024-06-28\n", "")]
    public void The_date_in_a_title_is_the_default_if_the_market_has_it(string title, string date)
    {
        var read = Read($"{title}Ticker,Name,Shares\nOAK,Oak,1");
        Assert.Equal(date, read.Book.Settings.AsOf?.ToString("O") ?? "");
        Assert.Equal(title.Contains("06-28"), read.Notes().Contains("its prices end on 2024-03-15"));
    }

    [Fact]
    public void A_folders_positions_keep_the_latest_day_and_their_portfolios_name()
    {
        var read = Read(Reading.File("positions.csv", "As of 2024-03-14\nAccount Name,Symbol,Quantity\nMain,OAK,1"));
        Assert.Equal((null, "Portfolio: OAK 1"), (read.Book.Settings.AsOf, read.Held()));
        Assert.Contains("is as of 2024-03-14, and is valued on the latest day", read.Notes());
    }

    [Theory]
    [InlineData("Ticker,Shares,Market Value,Currency,FX Rate,Market Currency\nOAK,2,100,USD,1,USD\n4455,5,100,USD,150,JPY", "USD", 200)]
    [InlineData("Ticker,Shares,Price,Market Value,Market Currency\nOAK,2,50,100,USD\n4455,5,20,100,JPY", "", 200)]
    [InlineData("Ticker,Shares,Price,Market Value,Currency\nOAK,2,50,100,USD\n4455,5,3000,15000,JPY", "", 200)]
    [InlineData("Ticker,Shares,Price,Market Value,Currency\nOAK,2,50,100,USD\n4455,5,3000,100,JPY", "", 200)]
    [InlineData("Product,Symbol/ISIN,Amount,Closing,Local value,,Value in EUR\nOak,OAK,11,\"50,0\",USD,\"550,0\",\"500,0\"", "EUR", 500)]
    [InlineData("Product,Symbol/ISIN,Amount,Closing,Local value,Value in EUR\nOak,OAK,11,50,USD 550.00,500", "EUR", 500)]
    public void Listings_and_values_keep_their_own_currencies(string text, string reported, double value)
    {
        foreach (var sizeBy in Enum.GetValues<SizeBy>())
        {
            var read = Read(text, new() { SizeBy = sizeBy, BaseCurrency = reported == "" ? Simulated.Usd : null });
            Assert.Equal(reported == "" ? "USD" : reported, read.Book.Settings.BaseCurrency.Code);
            Close.Relative(value, read.Value(), 1e-12);
            Assert.DoesNotContain("is stated at", read.Notes());
        }
    }

    [Fact]
    public void A_Flex_statement_gives_its_positions_and_cash_in_its_base_currency()
    {
        var read = Read("""
            <FlexQueryResponse><FlexStatements><FlexStatement accountId="U1" toDate="20240314">
            <AccountInformation currency="EUR"/>
            <OpenPositions>
            <OpenPosition symbol="OAK" assetCategory="STK" currency="USD" position="-11" markPrice="49" positionValue="-539" reportDate="20240314" levelOfDetail="SUMMARY"/>
            <OpenPosition symbol="OAK" assetCategory="STK" currency="USD" position="-11" markPrice="49" positionValue="-539" reportDate="20240314" levelOfDetail="LOT"/>
            <OpenPosition symbol="OAK   240419C00050000" assetCategory="OPT" currency="USD" position="1" markPrice="2.2" positionValue="220" reportDate="20240314"/>
            </OpenPositions>
            <CashReport><CashReportCurrency currency="BASE_SUMMARY" endingCash="1000"/><CashReportCurrency currency="USD" endingCash="1100"/></CashReport>
            </FlexStatement></FlexStatements></FlexQueryResponse>
            """);
        Assert.Equal(("U1: OAK -11, USD 1100", "EUR"), (read.Held(), read.Book.Settings.BaseCurrency.Code));
        Close.Relative(510, read.Value(), 1e-12);
        Close.Relative(200, Assert.Single(read.Book.Portfolios[0].LeftOut).Size, 1e-12);
    }

    [Fact]
    public void An_activity_statement_gives_its_open_positions_and_not_its_trades()
    {
        var read = Read("""
            Statement,Header,Field Name,Field Value
            Statement,Data,Period,"March 1, 2024 - March 14, 2024"
            Account Information,Data,Base Currency,USD
            Cash Report,Data,Ending Cash,Base Currency Summary,25,25
            Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Close Price,Value
            Open Positions,Data,Summary,Stocks,USD,OAK,10,49,490
            Open Positions,Total,,Stocks,USD,,,,490
            Trades,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity
            Trades,Data,Order,Stocks,USD,ELM,5
            """);
        Assert.Equal(("Portfolio: OAK 10, USD 25", new DateOnly(2024, 3, 14)), (read.Held(), read.Book.Settings.AsOf));
    }

    [Fact]
    public void Check_says_what_became_of_every_row_and_column()
    {
        const string export = """
            Holdings
            Symbol,Name,Quantity,Market Value,Cost
            OAK,Oak,10,500,1
            PINE,Pine,10,90,1
            B1,Treasury Note 4% 2030,1000,990,1
            USD,,5,5,
            GONE,Gone,0,0,
            Total,,,1585,
            Prices are for information only
            """;
        var check = DataCheck.Book(Read(export, new() { Proxy = "IDX" }), listsAll: false);
        Assert.Equal("Heading Heading Held Proxied LeftOut Cash Empty Total Remark", string.Join(' ', check.Rows.Select(row => row.Use)));
        Assert.Equal(Enumerable.Range(1, 9), check.Rows.Select(row => row.Line));
        Assert.Equal(["instrument", "name", "quantity", "value", "ignored"], check.Columns.Select(column => column.Use));
    }
}
