using RiskGrid.Analytics.Market;
using RiskGrid.Formats.Books;
using static RiskGrid.Formats.Tests.Statements;

namespace RiskGrid.Formats.Tests;

/// <summary>A statement's own figures against the market's, and what stands in where the market has none.</summary>
public class ReconciliationTests
{
    private static readonly BookOptions WithProxy = new() { Proxy = "IDX" };

    [Theory]
    [InlineData("Symbol,Quantity,Market Value\n4455.T,50,1000", "line 2: 4455.T is stated at 1,000, but is worth 150,000", "another currency, perhaps JPY")]
    [InlineData("Symbol,Quantity,Market Value\nOAK,1000,500", "worth 50,000", "a factor of 100")]
    [InlineData("Symbol,Quantity,Price\nOAK,10,200", "stated at 2,000", "a 4-for-1 split since then")]
    [InlineData("Symbol,Quantity,Price\nOAK,10,75", "stated at 750", "a 3-for-2 split since then")]
    [InlineData("Symbol,Quantity,Price\nOAK,10,52", "stated at 520", "later dividends")]
    [InlineData("Symbol,Quantity,Price\nOAK,10,36", "stated at 360", "another security")]
    [InlineData("Symbol,Quantity,Price,Value\nOAK,10,50,5000", "5,000.00", "not its quantity times its price")]
    [InlineData("Symbol,Quantity,Weight\nOAK,10,25\nELM,25,25\nSUM,50,25\nNULL,50,25", "NULL is stated at 500", "a 2-for-1 split")]
    [InlineData("Symbol,Quantity,Market Value\nOAK,2,100\nELM,1,20\nOAK,2,100\nTotal,,120", "line 5: \"Total\" is 120.00",
        "counted twice, the first on line 4")]
    [InlineData("Symbol,Quantity,Market Value\nOAK,2,100\nTotal,,900", "add up to 100.00", "may lack some holdings")]
    public void A_difference_is_told_with_its_likely_cause(string text, string finding, string cause)
    {
        var note = Assert.Single(Read(text).Book.Settings.Notes, note => !note.Contains("assumed"));
        Assert.Contains(finding, note);
        Assert.Contains(cause, note);
    }

    [Fact]
    public void Sized_by_value_a_split_does_no_harm()
    {
        var read = Read("Symbol,Quantity,Market Value\nOAK,10,2000\nELM,-1,-20", new() { SizeBy = SizeBy.Value });
        Assert.Equal("Portfolio: OAK $2000, ELM $-20", read.Held());
        Assert.DoesNotContain("split", read.Notes());
    }

    [Fact]
    public void Prices_in_pence_are_found_out_by_the_stated_value_or_by_their_file()
    {
        var byValue = Read("Symbol,Quantity,Currency,Market Value\nYEW,10,GBP,80");
        Close.Relative(80, byValue.Value(), 1e-12);
        Assert.Contains("read in GBp", byValue.Notes());

        var byFile = Read("Symbol,Quantity\nASH,10", null, ("market/prices/ASH.csv", "Date,Close (GBp)\n2024-03-15,250"));
        Assert.Equal("GBP", byFile.Book.Settings.BaseCurrency.Code);
        Close.Relative(25, byFile.Value(), 1e-12);
    }

    [Fact]
    public void A_funds_values_are_in_its_own_currency_also_where_no_price_shows_it()
    {
        var read = Read(
            "Ticker,Shares,Price,Market Value,Market Currency\nOAK,2,50,100,USD\nPINE,1,450,450,JPY", WithProxy with { BaseCurrency = Simulated.Usd });
        Close.Relative(550, read.Value(), 1e-12);
        Assert.Contains("nothing shows which currency the values are in", read.Notes());
    }

    [Fact]
    public void Two_companies_with_one_ticker_do_not_share_a_series()
    {
        var read = Read("Ticker,Shares,Price,Market Value,Currency,Market Currency\nOAK,1,330,330,USD,EUR\nOAK,2,50,100,USD,USD", WithProxy);
        Assert.Equal("Portfolio: OAK (EUR) 1, OAK 2", read.Held());
        Close.Relative(430, read.Value(), 1e-12);
    }

    [Theory]
    [InlineData("Symbol,Quantity,Price\nPINE,10,7", "{ \"proxy\": \"IDX\" }", "IDX")]
    [InlineData("Symbol,Quantity,Market Value\nPINE,10,70", "{ \"proxy\": { \"*\": \"IDX\", \"pine\": \"OAK\" } }", "OAK")]
    [InlineData("Symbol,Quantity,Price,Proxy\nPINE,10,7,ELM", "{ \"proxy\": \"IDX\" }", "ELM")]
    [InlineData("Symbol,Value,Proxy\nPINE,70,ELM", "{}", "ELM")]
    public void A_holding_without_prices_moves_one_for_one_with_its_proxy(string text, string settings, string proxy)
    {
        var read = Read(text, null, ("book.json", settings));
        var unit = new MappedBook(read.Book).Map(read.Catalog.Instrument("PINE"));
        Assert.Equal(new Exposure(new(proxy), unit.Value), Assert.Single(unit.Exposures));
        Close.Relative(70, read.Value(), 1e-12);
    }

    [Fact]
    public void Instruments_csv_may_list_only_the_exceptions()
    {
        var read = Read("Symbol,Quantity\nOAK,1\nPINE,10", null, ("instruments.csv", "id,type,currency,proxy,price\nPINE,equity,USD,IDX,7"));
        Close.Relative(120, read.Value(), 1e-12);
        Assert.Contains("instruments.csv doesn't list OAK", read.Notes());
    }

    [Fact]
    public void A_column_named_proxy_that_names_no_series_stays_a_tag()
    {
        var asset = (PricedAsset)Read("Symbol,Quantity\nOAK,1", null, ("instruments.csv", "id,type,currency,proxy\nOAK,equity,USD,voted")).Book.Instruments[0];
        Assert.Equal((null, "voted"), (asset.Proxy, asset.Tags["proxy"]));
    }

    [Theory]
    [InlineData("B1,Elm Corp 4.5% 2031,1000,98,980", "a bond without terms", 980)]
    [InlineData("B2,Elm Corp,1000,98,980", "a bond without terms", 980)]
    [InlineData("ELM240419C00050000,,1,2,200", "an option whose underlying lacks prices", 200)]
    [InlineData(",PUT (OAK) OAK INC $45 (100 SHS),-1,2,-200", "an option without terms", 200)]
    [InlineData("/ESM4,E-mini June,1,4000,0", "a future without terms", null)]
    public void What_cannot_be_modelled_is_left_out_and_never_proxied_as_a_stock(string row, string reason, int? size)
    {
        var read = Read($"Symbol,Description,Quantity,Price,Market Value\nOAK,Oak,1,50,50\n{row}", WithProxy);
        var leftOut = Assert.Single(read.Book.Portfolios[0].LeftOut);
        Assert.Equal(("Portfolio: OAK 1", reason, (double?)size), (read.Held(), leftOut.Reason, leftOut.Size));
    }

    [Fact]
    public void A_missing_exchange_rate_is_told_for_a_small_part_and_refused_for_most_of_a_book()
    {
        const string headings = "Ticker,Shares,Market Value,Currency,Market Currency\nOAK,2,100,USD,USD\n";
        Assert.Contains("currency risk of 1 proxied holding (20% of", Read(headings + "PINE,1,25,USD,SEK", WithProxy).Notes());
        Assert.Contains("no exchange rate links SEK to USD", Refusal(headings + "PINE,1,250,USD,SEK", WithProxy));
    }

    [Theory]
    [InlineData("Symbol,Quantity\nPINE,1", "IDX", "nothing says what these are worth: PINE")]
    [InlineData("Symbol,Quantity\nOAK,1", "IDXX", "--proxy: the market has no series \"IDXX\" to stand in. Did you mean \"IDX\"?")]
    public void A_proxy_that_cannot_serve_is_refused(string text, string proxy, string message) =>
        Assert.Contains(message, Refusal(text, new() { Proxy = proxy }));
}
