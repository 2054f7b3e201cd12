using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Problems;
using RiskGrid.Analytics.Repricing;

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

    // Exchanges quote the value of one point, such as 1,000, which is a hundredth of the face.
    internal override IEnumerable<Doubt> Doubts() => Underlying is Bond && Multiplier is >= 100 and <= 5000
        ? [new("point value", At("multiplier"), $"\"{Id}\" is on {Multiplier:N0} of face. If that is the value of a point, write {100 * Multiplier:0}.")]
        : [];

    internal override MappedInstrument MapLive(MarketSnapshot market)
    {
        var unit = Underlying.Map(market);
        var fx = market.Market.Fx(Currency, null);
        List<Exposure> exposures = [.. unit.Exposures.Where(held => held.Factor != fx).Select(held => new Exposure(held.Factor, held.Amount * Multiplier))];
        if (unit.Nonlinear is not null && fx is { } currency)
            exposures.Add(new(currency, 0));
        return new(Id, 0, unit.Notional * Multiplier, [.. exposures])
        {
            Link = unit.Link is { } link ? link with { Amount = link.Amount * Multiplier } : null,
            Doubts = unit.Doubts,
            HasCreditRisk = unit.HasCreditRisk,
            ThroughUnderlying = new(unit.OnDefault.Loss * Multiplier, unit.OnDefault.Face * Multiplier),
            Nonlinear = unit.Nonlinear is { } underlying
                ? new FutureRepricer { Exposures = [.. exposures], Underlying = underlying, Value = unit.Value, Multiplier = Multiplier, Fx = fx }
                : null,
        };
    }

    /// <summary>The underlying's P&amp;L, less what its value makes on the currency.</summary>
    internal sealed class FutureRepricer : Repricer
    {
        public required Repricer Underlying { get; init; }

        /// <summary>Of one unit of the underlying, in base currency.</summary>
        public required double Value { get; init; }

        public required double Multiplier { get; init; }

        public FactorId? Fx { get; init; }

        public override void Pnl(Scenarios scenarios, Span<double> pnl)
        {
            Underlying.Pnl(scenarios, pnl);
            if (Fx is { } currency)
                Kernels.AddWeighted(scenarios.Changes(currency).Span, -Value, pnl);
            TensorPrimitives.Multiply(pnl, Multiplier, pnl);
        }
    }
}
