using System.Text.Json;
using RiskGrid.Analytics.Books;
using RiskGrid.Formats.Updates;

namespace RiskGrid.Formats.Tests;

public class TermsUpdateTests
{
    private static readonly Book Book = Reading.Book(
        ("market/spreads/all.csv", "date,HY\n2024-01-02,4\n2024-01-03,4.1"),
        ("market/vols/VIX.csv", "date,VIX\n2024-01-02,14\n2024-01-03,15"),
        ("instruments.csv", """
            id,type,currency,coupon,maturity,frequency,yield,dayCount,spread,underlying,multiplier,right,strike,volatility,exercise,sector
            MSFT,equity,EUR,,,,,,,,,,,,,Software
            CORP,bond,EUR,5,2031-06-15,2,6.1,30/360,HY,,,,,,,Banks
            PUT,option,EUR,,2025-12-19,,1.5,,,MSFT,100,put,350,VOL:VIX,american,
            """)).Book;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Calls_that_stay_are_not_read_in_the_new_files_order_of_dates(bool isDayFirst)
    {
        var order = isDayFirst ? Tables.DateOrder.Dmy : Tables.DateOrder.Mdy;
        BondCall[] calls = [new(new(2026, 3, 4), 101.125), new(new(2027, 11, 12), 100)];
        var book = Book with { Instruments = [Book.Instruments[0], (Bond)Book.Instruments[1] with { Calls = calls }] };
        var change = BookUpdate.Read([Reading.File("instruments.csv", "id;price\nCORP;97,5")], new() { Reading = new() { DateOrder = order } }, book);
        Assert.Equal(calls, Assert.IsType<Bond>(Assert.Single(change.Instruments)).Calls);
    }

    [Fact]
    public void A_new_price_is_not_dated_by_the_old_one()
    {
        var dated = Book with { Instruments = [Book.Instruments[0], .. Update(Book, "id,price,priceDate\nCORP,96,2024-01-02").Instruments] };
        var bond = Assert.IsType<Bond>(Assert.Single(Update(dated, "id,price\nCORP,97").Instruments));
        Assert.Null(bond.PriceDate);
        Assert.DoesNotContain("priceDate", bond.Tags.Keys);
    }

    [Fact]
    public void A_price_alone_takes_the_place_of_the_old_quote_and_leaves_the_other_terms()
    {
        var change = Update(Book, "id;price\nCORP;97,5\nPUT;12,25");
        var bond = Assert.IsType<Bond>(change.Instruments[0]);
        Assert.Equal((97.5, null, null), (bond.Price, bond.Yield, bond.PriceDate));
        Assert.Equal((5, 2, "HY", "Banks"), (bond.Coupon, bond.Frequency, bond.Spread, bond.Tags["sector"]));
        Assert.Equal(((Bond)Book.Instruments[1]).DayCount, bond.DayCount);
        var put = Assert.IsType<AmericanOption>(change.Instruments[1]);
        Assert.Equal((12.25, "VOL:VIX", 1.5, 350), (put.Price, put.VolatilitySeries, put.Yield, put.Strike));
        Assert.Empty(change.Notes);
    }

    [Fact]
    public void A_blank_cell_clears_its_term_and_a_quote_that_stays_keeps_its_day()
    {
        var bond = Assert.IsType<Bond>(Assert.Single(Update(Book, "id,spread,sector,desk\nCORP,,,Credit").Instruments));
        Assert.Equal((null, 6.1, new DateOnly(2024, 1, 3)), (bond.Spread, bond.Yield, bond.PriceDate));
        Assert.Equal(["dayCount", "desk"], bond.Tags.Keys.Order());
    }

    [Fact]
    public void An_instrument_that_changes_its_type_keeps_nothing() =>
        Assert.Empty(Assert.IsType<Cash>(Assert.Single(Update(Book, "id,type,currency\nCORP,cash,EUR").Instruments)).Tags);

    [Fact]
    public void A_list_of_ids_changes_no_term_of_any_kind_of_instrument()
    {
        var book = Simulated.Firm;
        var asOf = new BookCatalog(book).AsOf;
        static string Terms(Instrument instrument) =>
            JsonSerializer.Serialize(InstrumentCells.Of(instrument).Select(term => $"{term}").Concat(instrument.Tags.Select(tag => $"{tag}")));
        var change = Update(book, string.Join('\n', book.Instruments.Select(instrument => $"{instrument.Id},").Prepend("id,note")));
        Assert.Equal(book.Instruments.Select(instrument => Terms(instrument.QuotedOn(asOf))), change.Instruments.Select(Terms));
    }

    private static BookChange Update(Book book, string instruments) => BookUpdate.Read([Reading.File("instruments.csv", instruments)], new(), book);
}
