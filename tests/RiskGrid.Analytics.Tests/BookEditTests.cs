using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Changes;

namespace RiskGrid.Analytics.Tests;

public class BookEditTests
{
    private static readonly Currency Euro = Currency.Parse("EUR");
    private static readonly DateOnly Today = new(2024, 5, 15), Expiry = new(2024, 5, 2);

    [Fact]
    public void Positions_that_would_count_twice_or_be_lost_are_refused()
    {
        string Refusal(params PositionSnapshot[] snapshots) => Assert.Throws<InputException>(() => Edit(WithCall(), new() { Positions = snapshots })).Message;
        Assert.Contains("has a quantity and a value", Refusal(new PositionSnapshot("desk", [new("OAK", 10, 1000)])));
        Assert.Contains("given twice", Refusal(new("desk", [new("OAK", 10)]), new("DESK", [new("CALL", 1)])));
    }

    [Fact]
    public void A_portfolio_that_loses_its_parent_or_limit_is_doubtful()
    {
        var placed = Edit(WithCall(), new() { Portfolios = [new("firm"), new("desk", "firm", 500)] });
        Assert.Empty(placed.Warnings);
        Assert.Equal(2, Edit(placed.Book, new() { Portfolios = [new("desk") { Nav = 9000 }] }).Warnings.Count(warning => warning.StartsWith("desk loses")));
    }

    [Fact]
    public void Closes_for_a_Saturday_are_doubtful_unless_Friday_has_its_own()
    {
        bool IsDoubted(params DateOnly[] days) =>
            Edit(WithCall(), new() { Closes = [.. days.Select(day => Close(day, 102))] }).Warnings.Exists(warning => warning.Contains("is a Saturday"));
        Assert.True(IsDoubted(Expiry, Expiry.AddDays(2)));
        Assert.False(IsDoubted(Expiry, Expiry.AddDays(1), Expiry.AddDays(2)));
    }

    [Fact]
    public void A_raise_that_has_ended_is_doubtful()
    {
        List<string> Warnings(DateOnly until) => Edit(WithCall(), new() { RiskLimits = [new("desk") { Amount = 5, Raise = new(9, until) }] }).Warnings;
        Assert.Contains("ended on 2024-04-02", Assert.Single(Warnings(Expiry.AddDays(-30))));
        Assert.Empty(Warnings(Expiry));
    }

    [Fact]
    public void New_terms_keep_two_instruments_whose_ids_differ_only_by_a_caret()
    {
        static Series Prices(string id) => new(SeriesKind.Price, id, new[] { Today.AddDays(-1), Today }, new[] { 100.0, 101.0 });
        Instrument[] listed =
        [
            new Equity { Id = "DAX", Currency = Euro, Series = "FUND" },
            new Equity { Id = "^DAX", Currency = Euro, Series = "INDEX" },
        ];
        var desk = new Portfolio("desk", null, null, [new Position("^DAX", 1)]);
        var book = new Book(new BookSettings { BaseCurrency = Euro }, [Prices("FUND"), Prices("INDEX")], listed, [desk]);
        var change = new BookChange { Instruments = [new Cash { Id = "cash", Currency = Euro }] };

        var edit = new BookEdit(new BookCatalog(book), change, [], Today);
        Assert.Equal("DAX ^DAX cash", string.Join(" ", edit.Book.Instruments.Select(instrument => instrument.Id)));
    }

    [Theory]
    [InlineData(96, 0)]
    [InlineData(103, 3_000)]
    public void A_corrected_close_corrects_the_cash_that_an_option_was_settled_for(double close, double cash)
    {
        var settled = Edit(WithCall(), new() { Closes = [Close(Expiry, 107)] });
        Assert.Equal(7_000, Held(settled));

        var corrected = Edit(settled.Book, new() { Corrections = [Close(Expiry, close)] }, settled.Trades);
        Assert.Equal(cash, Held(corrected));
        Assert.Contains(corrected.Warnings, warning => warning.StartsWith("CALL was settled"));

        var removed = Edit(corrected.Book, new() { Removals = [new(Expiry)] }, [.. settled.Trades, .. corrected.Trades]);
        Assert.Equal([("CALL", 10.0)], removed.Book.Portfolios[0].Positions.Select(position => (position.Instrument, position.Quantity)));
        Assert.Empty(Edit(settled.Book, new() { Corrections = [Close(Expiry.AddDays(-1), 101.5)] }, settled.Trades).Trades);
    }

    [Fact]
    public void A_trade_in_what_has_expired_is_doubtful_unless_it_closes_the_position()
    {
        var settled = Edit(WithCall(), new() { Closes = [Close(Expiry, 102)] });
        var bought = Edit(settled.Book, new() { Trades = [new("desk", "CALL", 1)] });
        Assert.Contains("matured on 2024-05-02", Assert.Single(bought.Warnings));
        Assert.Empty(Edit(bought.Book, new() { Trades = [new("desk", "CALL", -1)] }).Warnings);
    }

    [Fact]
    public void A_trade_that_is_dated_long_after_the_last_close_is_doubtful()
    {
        List<string> Warnings(DateOnly date) => Edit(WithCall(), new() { Trades = [new("desk", "OAK", 1) { Date = date }] }).Warnings;
        Assert.Contains("is dated 2024-05-15, but counts in every run", Assert.Single(Warnings(Today)));
        Assert.Empty(Warnings(Expiry));
    }

    [Fact]
    public void A_corrected_strike_corrects_the_settlement()
    {
        var settled = Edit(WithCall(), new() { Closes = [Close(Expiry, 107)] });
        var call = (OptionContract)settled.Book.Instruments[1];
        Assert.Equal(9_000, Held(Edit(settled.Book, new() { Instruments = [call with { Strike = 98 }] }, settled.Trades)));
    }

    [Fact]
    public void A_corrected_underlying_corrects_the_settlement()
    {
        var settled = Edit(WithCall(), new() { Closes = [Close(Expiry, 107)] });
        var other = settled.Book.Market[0] with { Id = "ELM", Values = new[] { 101.0, 104 }, Dates = new[] { Expiry.AddDays(-1), Expiry } };
        var stock = (Equity)settled.Book.Instruments[0];
        var book = settled.Book with { Market = [.. settled.Book.Market, other] };
        Assert.Equal(4_000, Held(Edit(book, new() { Instruments = [stock with { Series = "ELM" }] }, settled.Trades)));
    }

    [Fact]
    public void A_settlement_without_the_close_of_its_day_is_doubtful()
    {
        Assert.Contains(Edit(WithCall(), new() { Closes = [Close(Expiry.AddDays(1), 102)] }).Warnings, warning => warning.Contains("has none for 2024-05-02"));
        Assert.Empty(Edit(WithCall(), new() { Closes = [Close(Expiry, 102)] }).Warnings);
    }

    [Fact]
    public void A_price_that_no_run_could_use_is_doubtful()
    {
        var call = (OptionContract)WithCall().Instruments[1] with { Volatility = null };
        Assert.StartsWith("Runs will leave CALL out.", Assert.Single(Edit(WithCall(), new() { Instruments = [call with { Price = 500 }] }).Warnings));
        Assert.Empty(Edit(WithCall(), new() { Instruments = [call with { Price = 1.5 }] }).Warnings);
    }

    private static Closes Close(DateOnly date, double price) => new(date, new Dictionary<string, double> { ["OAK"] = price });

    private static BookEdit Edit(Book book, BookChange change, List<BookedTrade> booked = null) => new(new(book), change, booked ?? [], Today);

    private static double Held(BookEdit edit) => edit.Book.Portfolios[0].Positions.Sum(position => position.Quantity);

    private static Book WithCall()
    {
        var stock = new Equity { Id = "OAK", Currency = Euro };
        var call = new EuropeanOption
        {
            Id = "CALL",
            Currency = Euro,
            Underlying = stock,
            Multiplier = 100,
            Right = OptionRight.Call,
            Strike = 100,
            Maturity = Expiry,
            Volatility = 20,
            Rate = 3,
        };
        var prices = new Series(SeriesKind.Price, "OAK", new[] { Expiry.AddDays(-2), Expiry.AddDays(-1) }, new[] { 100.0, 101.0 });
        return new(new BookSettings { BaseCurrency = Euro }, [prices], [stock, call], [new("desk", null, null, [new("CALL", 10)])]);
    }
}
