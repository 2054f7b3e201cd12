using RiskGrid.Analytics.Analysis;
using RiskGrid.Analytics.Books;

namespace RiskGrid.Analytics;

/// <summary>A portfolio without its positions.</summary>
public sealed record PortfolioOutline(string Id, string? Parent, double? Limit, int Positions);

/// <summary>An instrument's name and kind.</summary>
public sealed record InstrumentOutline(string Id, string Type, Currency Currency);

/// <summary>What a version of a book contains.</summary>
/// <param name="Groupings">What a run can group by.</param>
public sealed record BookSummary(
    int Version, BookSettings Settings, DateOnly FirstDate, DateOnly LastDate,
    IReadOnlyList<PortfolioOutline> Portfolios, IReadOnlyList<InstrumentOutline> Instruments, IReadOnlyList<string> Factors, IReadOnlyList<string> Groupings)
{
    internal static BookSummary Of(BookCatalog book, int version) => new(
        version,
        book.Book.Settings,
        book.Calendar[0],
        book.Calendar.Dates[^1],
        [.. book.Tree.All.Select(portfolio => new PortfolioOutline(portfolio.Id, portfolio.Parent, portfolio.Limit, portfolio.Positions.Count))],
        [.. book.Book.Instruments.Select(instrument => new InstrumentOutline(instrument.Id, instrument.AssetClass, instrument.Currency))],
        [.. book.Market.Factors.Select(factor => factor.Name)],
        [.. Grouping.Names, .. book.Tags]);
}
