namespace RiskGrid.Analytics;

/// <summary>An option position's sensitivities. Those that may be null are so only in runs that release 1.0 stored.</summary>
/// <param name="Delta">The units of the underlying that it behaves like.</param>
/// <param name="Gamma">The change in delta when the underlying's price rises by one.</param>
/// <param name="Vega">Base currency gained when volatility rises by one percentage point.</param>
public sealed record Greeks(double Delta, double Gamma, double Vega)
{
    /// <summary>Base currency gained in one calendar day.</summary>
    public double? Theta { get; init; }

    /// <summary>Base currency gained when its currency's rate rises by one percentage point.</summary>
    public double? Rho { get; init; }

    /// <summary>The value in base currency of <see cref="Delta"/> units of the underlying.</summary>
    public double? CashDelta { get; init; }

    /// <summary>The value in base currency of the change in delta when the underlying rises by 1%.</summary>
    public double? CashGamma { get; init; }

    /// <summary>The volatility that it is valued at, in percent.</summary>
    public double? ImpliedVolatility { get; init; }

    internal Greeks Times(double quantity) => new(quantity * Delta, quantity * Gamma, quantity * Vega)
    {
        Theta = quantity * Theta,
        Rho = quantity * Rho,
        CashDelta = quantity * CashDelta,
        CashGamma = quantity * CashGamma,
        ImpliedVolatility = ImpliedVolatility,
    };
}
