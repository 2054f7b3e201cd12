using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Instruments.Rates;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>Buys one unit of <see cref="Instrument.Currency"/> at maturity, for <see cref="Strike"/> units of another: two zero-coupon flows.</summary>
public sealed record FxForward : Instrument
{
    /// <summary>The currency that is paid.</summary>
    public required Currency CounterCurrency { get; init; }

    /// <summary>Units of the counter currency for one unit of the currency bought.</summary>
    public required double Strike { get; init; }

    public required DateOnly Maturity { get; init; }

    internal override string AssetClass => "fx-forward";

    internal override bool IsUnfunded => true;

    internal override DateOnly? Expiry => Maturity;

    internal override void CheckTerms(ProblemList problems)
    {
        CheckPositive(problems, "strike", Strike);
        if (CounterCurrency.Major == Currency.Major)
            problems.Add(At("counterCurrency"), $"\"{Id}\" buys and pays {Currency.Major}. Put the currency bought in currency, and the one paid here.");
    }

    internal override void Require(MarketNeeds needs)
    {
        needs.Fx(Currency);
        needs.Curve(Currency);
        needs.Fx(CounterCurrency, "counterCurrency");
        needs.Curve(CounterCurrency, "counterCurrency");
    }

    internal override IEnumerable<(Currency Currency, double Amount)> FinalPayments(MarketSnapshot market) => [(Currency, 1), (CounterCurrency, -Strike)];

    internal override MappedInstrument MapLive(MarketSnapshot market)
    {
        var flows = new CashFlowMap(market)
            .Add(new(market, Currency, market.Curve(Currency)), Payments.Certain(new CashFlow(Maturity, 1)))
            .Add(new(market, CounterCurrency, market.Curve(CounterCurrency)), Payments.Certain(new CashFlow(Maturity, -Strike)));
        var mapped = flows.ToInstrument(Id, market.Fx(Currency));
        var spot = market.Fx(Currency) / market.Fx(CounterCurrency);
        if (!LooksInverted(spot))
            return mapped;
        var doubt = $"the strike of \"{Id}\" is {Strike}, and one {Currency} costs {spot:G4} {CounterCurrency}. If it is upside down, write {1 / Strike:G6}.";
        return mapped with { Doubts = [.. mapped.Doubts ?? [], new("inverted strike", At("strike"), doubt)] };
    }

    // More than a tenth from the spot, and its inverse eight times as near. Near parity, an old forward may come close to that.
    private bool LooksInverted(double spot) => Math.Abs(Math.Log(Strike / spot)) > Math.Max(0.1, 8 * Math.Abs(Math.Log(Strike * spot)));
}
