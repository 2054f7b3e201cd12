using RiskGrid.Analytics.Hedging;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;

namespace RiskGrid.Grains.Messages;

/// <summary>Pins one version of a book.</summary>
/// <param name="Manifest">The id of its stored manifest.</param>
/// <param name="MarketFrom">The manifest of another version, whose market takes the place of its own.</param>
[Immutable]
internal sealed record BookRef(string Name, int Version, string Manifest, string? MarketFrom = null);

/// <summary>A version of a book, mapped on one day.</summary>
[Immutable]
internal sealed record Valuation(BookRef Book, MappingBasis Basis);

/// <summary>Everything that a VaR depends on, but for the portfolio.</summary>
/// <param name="LastDay">The last day of history that is used. Usually the valuation's day.</param>
[Immutable]
internal sealed record RiskContext(Valuation Valuation, string Model, RiskLevel Level, int LastDay);

/// <summary>Amounts of factors and instruments.</summary>
[Immutable]
internal sealed record TradeList(Tradable[] Items, double[] Amounts)
{
    public static TradeList None { get; } = new([], []);

    public TradeList With(TradeList more) => new([.. Items, .. more.Items], [.. Amounts, .. more.Amounts]);
}

/// <summary>Some factors, as one message.</summary>
internal sealed record FactorList(FactorId[] Factors);
