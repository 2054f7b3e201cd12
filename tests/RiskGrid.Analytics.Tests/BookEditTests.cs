using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Changes;

namespace RiskGrid.Analytics.Tests;

public class BookEditTests
{
    private static readonly Currency Euro = Currency.Parse("EUR");
    private static readonly DateOnly Today = new(2024, 5, 15);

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
}
