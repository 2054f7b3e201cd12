using MathNet.Numerics.RootFinding;

namespace RiskGrid.Analytics.Instruments.Options;

/// <summary>The volatility at which a model gives a price.</summary>
internal static class ImpliedVolatility
{
    private const double Least = 1e-4, Most = 10;

    /// <summary>The no-arbitrage bounds: the value at no volatility, and what the underlying of a call or the strike of a put is worth.</summary>
    public static (double Lower, double Upper) Bounds(BlackScholes model, Func<BlackScholes, double> value, bool isAmerican)
    {
        var (amount, rate) = model.Right == OptionRight.Call ? (model.Spot, model.Yield) : (model.Strike, model.Rate);
        var atExpiry = amount * Math.Exp(-rate * model.Years);
        return (value(model with { Volatility = Least }), isAmerican ? Math.Max(amount, atExpiry) : atExpiry);
    }

    /// <summary>As a decimal, or null if none up to 1000% gives the price. At the lower bound many do, and it is the highest of them.</summary>
    public static double? Of(double price, BlackScholes model, Func<BlackScholes, double> value)
    {
        var rounding = 1e-10 * model.Spot;
        var lowest = value(model with { Volatility = Least });
        if (price < lowest - rounding)
            return null;
        var target = Math.Max(price, lowest + rounding);
        double Excess(double volatility) => value(model with { Volatility = volatility }) - target;
        var upper = Excess(1) >= 0 ? 1 : Most;
        return Excess(upper) >= 0 && Brent.TryFindRoot(Excess, Least, upper, 1e-12, 200, out var root) ? root : null;
    }
}
