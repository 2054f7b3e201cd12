using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;

namespace RiskGrid.Testing;

/// <summary>Maps a book without any grain, for tests of the analytics alone.</summary>
internal sealed class MappedBook
{
    public MappedBook(Book book, int? day = null, Revaluation revaluation = Revaluation.Full)
    {
        Catalog = new(book);
        Basis = new(day ?? Catalog.Calendar.Count - 1, day ?? Catalog.Calendar.Count - 1, Mapping.Own, revaluation);
        Factors = Catalog.Market.Factors.ToDictionary(factor => factor, Catalog.History);
    }

    public BookCatalog Catalog { get; }

    public MappingBasis Basis { get; }

    public Dictionary<FactorId, FactorHistory> Factors { get; }

    public MarketHistory History => new(Catalog, Factors, 1, Basis.Day + 1);

    public DateOnly Today => Catalog.Calendar[Basis.Day];

    public Holdings Holdings =>
        new([.. Catalog.Book.Portfolios.SelectMany(portfolio => portfolio.Positions)
            .Select(position => new Holding(Map(Catalog.Instrument(position.Instrument)), position.Quantity))]);

    public MappedInstrument Map(Instrument instrument) => instrument.Map(new(Catalog.Market, Basis, Factors));

    public FittedModel Fit(string model, double alpha = 0.01, int horizon = 1) => ModelCatalogue.Parse(model).Fit(History, Holdings, new(alpha, horizon));
}
