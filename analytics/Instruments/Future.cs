using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>A future on a priced asset or a bond: the underlying's exposures, with no value and so no exposure to its currency.</summary>
public sealed record Future : Derivative
{
    public DateOnly? Maturity { get; init; }

    internal override string AssetClass => "future";

    internal override bool IsUnfunded => true;

    internal override DateOnly? Expiry => Maturity;

    internal override void CheckTerms(ProblemList problems)
    {
        base.CheckTerms(problems);
        if (Underlying is not (PricedAsset or Bond))
        {
            problems.Add(At("underlying"), $"\"{Underlying.Id}\" is of type {Underlying.AssetClass}. "
                + "A future's underlying is a price series, an equity, a commodity, a crypto asset or a bond.");
        }
    }

    internal override MappedInstrument MapLive(MarketSnapshot market)
    {
        var unit = Underlying.Map(market);
        var exposures = unit.Exposures.Where(exposure => exposure.Factor.Kind != SeriesKind.Fx);
        return new(Id, 0, unit.Notional * Multiplier, [.. exposures.Select(exposure => new Exposure(exposure.Factor, exposure.Amount * Multiplier))])
        {
            Link = unit.Link is { } link ? link with { Amount = link.Amount * Multiplier } : null,
        };
    }
}
