using MathNet.Numerics.Distributions;

namespace RiskGrid.Analytics.Instruments;

/// <summary>
/// The Black-Scholes-Merton value of a European option: φ (S e^(−qT) N(φ d1) − K e^(−rT) N(φ d2)), with φ = 1 for a call and −1 for a put,
/// d1 = (ln(S/K) + (r − q + σ²/2) T)/(σ√T) and d2 = d1 − σ√T. Rates and volatility are decimals a year.
/// </summary>
internal readonly record struct BlackScholes(OptionRight Right, double Spot, double Strike, double Years, double Volatility, double Rate, double Yield)
{
    [JsonIgnore]
    public double Value => Sign * ((Spot * Carry * N(Sign * D1)) - (Strike * Discount * N(Sign * (D1 - Spread))));

    /// <summary>∂value/∂spot.</summary>
    [JsonIgnore]
    public double Delta => Sign * Carry * N(Sign * D1);

    /// <summary>∂²value/∂spot².</summary>
    [JsonIgnore]
    public double Gamma => Carry * Normal.PDF(0, 1, D1) / (Spot * Spread);

    /// <summary>∂value/∂volatility.</summary>
    [JsonIgnore]
    public double Vega => Spot * Carry * Normal.PDF(0, 1, D1) * Math.Sqrt(Years);

    /// <summary>∂value/∂rate.</summary>
    [JsonIgnore]
    public double Rho => Sign * Strike * Years * Discount * N(Sign * (D1 - Spread));

    private int Sign => Right == OptionRight.Call ? 1 : -1;

    private double Carry => Math.Exp(-Yield * Years);

    private double Discount => Math.Exp(-Rate * Years);

    private double Spread => Volatility * Math.Sqrt(Years);

    private double D1 => ((Math.Log(Spot / Strike) + ((Rate - Yield) * Years)) / Spread) + (Spread / 2);

    private static double N(double x) => Normal.CDF(0, 1, x);
}
