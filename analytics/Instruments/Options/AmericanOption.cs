using RiskGrid.Analytics.Instruments.Options;

namespace RiskGrid.Analytics;

/// <summary>An option that may be exercised on any day. Dividends are a continuous yield.</summary>
public sealed record AmericanOption : OptionContract
{
    internal override bool IsAmerican => true;

    internal override double Value(BlackScholes model) => AmericanValue.Of(model);

    internal override OptionValue WithGreeks(BlackScholes model) => AmericanValue.WithGreeks(model);
}
