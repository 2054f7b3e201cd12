using RiskGrid.Analytics.Books;

namespace RiskGrid.Analytics;

/// <summary>Some options together: the sums of their <see cref="Greeks"/>, all in base currency.</summary>
public sealed record OptionTotals(double Value, double CashDelta, double CashGamma, double Vega, double Theta, double Rho)
{
    internal static OptionTotals? Of(Holding[] positions)
    {
        double value = 0, delta = 0, gamma = 0, vega = 0, theta = 0, rho = 0;
        var hasOptions = false;
        foreach (var (unit, quantity) in positions)
        {
            if (unit.Greeks is not { } greeks || quantity == 0)
                continue;
            hasOptions = true;
            value += quantity * unit.Value;
            delta += quantity * greeks.CashDelta.GetValueOrDefault();
            gamma += quantity * greeks.CashGamma.GetValueOrDefault();
            vega += quantity * greeks.Vega;
            theta += quantity * greeks.Theta.GetValueOrDefault();
            rho += quantity * greeks.Rho.GetValueOrDefault();
        }

        return hasOptions ? new(value, delta, gamma, vega, theta, rho) : null;
    }
}
