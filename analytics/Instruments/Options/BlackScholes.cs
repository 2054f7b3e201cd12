using MathNet.Numerics.Distributions;

namespace RiskGrid.Analytics.Instruments.Options;

/// <summary>
/// The Black-Scholes-Merton value of a European option: φ (S e^(−qT) N(φ d1) − K e^(−rT) N(φ d2)), with φ = 1 for a call and −1 for a put,
/// d1 = (ln(S/K) + (r − q + σ²/2) T)/(σ√T) and d2 = d1 − σ√T. Rates and volatility are decimals a year.
/// </summary>
internal readonly record struct BlackScholes(OptionRight Right, double Spot, double Strike, double Years, double Volatility, double Rate, double Yield)
{
    [JsonIgnore]
    public double Value => Sign * ((Spot * Carry * N(Sign * D1)) - (Strike * Discount * N(Sign * (D1 - Spread))));

    /// <summary>What exercise would pay now.</summary>
    [JsonIgnore]
    public double Intrinsic => Math.Max(Sign * (Spot - Strike), 0);

    [JsonIgnore]
    public int Sign => Right == OptionRight.Call ? 1 : -1;

    private double Carry => Math.Exp(-Yield * Years);

    private double Discount => Math.Exp(-Rate * Years);

    private double Spread => Volatility * Math.Sqrt(Years);

    private double D1 => ((Math.Log(Spot / Strike) + ((Rate - Yield) * Years)) / Spread) + (Spread / 2);

    public OptionValue WithGreeks()
    {
        var carry = Carry;
        var discount = Discount;
        var d1 = D1;
        var received = N(Sign * d1);
        var paid = N(Sign * (d1 - Spread));
        var density = Normal.PDF(0, 1, d1);

        var value = Sign * ((Spot * carry * received) - (Strike * discount * paid));
        var delta = Sign * carry * received;
        var gamma = carry * density / (Spot * Spread);
        var vega = Spot * carry * density * Math.Sqrt(Years);
        var rho = Sign * Strike * Years * discount * paid;
        var yieldRho = -Spot * Years * delta;
        var theta = ((-Rate * rho) - (Yield * yieldRho) - (Volatility * vega / 2)) / Years;
        return new(value, delta, gamma, vega, theta, rho, yieldRho);
    }

    private static double N(double x) => Normal.CDF(0, 1, x);
}

/// <summary>An option's value on one unit, and its derivatives: by the spot, twice by it, and by the volatility, a year, the rate and the yield.</summary>
internal readonly record struct OptionValue(double Value, double Delta, double Gamma, double Vega, double Theta, double Rho, double YieldRho);
