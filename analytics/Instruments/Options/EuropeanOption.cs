using RiskGrid.Analytics.Instruments.Options;

namespace RiskGrid.Analytics;

/// <summary>An option that is exercised only at expiry: Black-Scholes-Merton, Black 76 on a future, and Garman-Kohlhagen on a currency pair.</summary>
public sealed record EuropeanOption : OptionContract
{
    internal override double Value(BlackScholes model) => model.Value;

    internal override OptionValue WithGreeks(BlackScholes model) => model.WithGreeks();
}
