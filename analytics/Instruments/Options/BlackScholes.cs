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

    /// <summary>∂value/∂yield.</summary>
    [JsonIgnore]
    public double YieldRho => -Spot * Years * Delta;

    /// <summary>∂value/∂t, for a year.</summary>
    [JsonIgnore]
    public double Theta => ((-Rate * Rho) - (Yield * YieldRho) - (Volatility * Vega / 2)) / Years;

    /// <summary>What exercise would pay now.</summary>
    [JsonIgnore]
    public double Intrinsic => Math.Max(Sign * (Spot - Strike), 0);

    [JsonIgnore]
    public int Sign => Right == OptionRight.Call ? 1 : -1;

    [JsonIgnore]
    public OptionValue All => new(Value, Delta, Gamma, Vega, Theta, Rho, YieldRho);

    private double Carry => Math.Exp(-Yield * Years);

    private double Discount => Math.Exp(-Rate * Years);

    private double Spread => Volatility * Math.Sqrt(Years);

    private double D1 => ((Math.Log(Spot / Strike) + ((Rate - Yield) * Years)) / Spread) + (Spread / 2);

    private static double N(double x) => Normal.CDF(0, 1, x);
}

/// <summary>An option's value on one unit, and its derivatives as <see cref="BlackScholes"/> defines them.</summary>
internal readonly record struct OptionValue(double Value, double Delta, double Gamma, double Vega, double Theta, double Rho, double YieldRho);
