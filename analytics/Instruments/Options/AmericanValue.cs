using System.Runtime.Intrinsics;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Instruments.Options;

/// <summary>An American option as the European one plus its early-exercise premium. The premium's derivatives are central differences.</summary>
internal static class AmericanValue
{
    // Of σ√T for the spot, and of the volatility and the time themselves.
    private const double Step = 0.01;
    private const double RateStep = 1e-4;

    public static double Of(BlackScholes model) => Value(model, Premiums(new(model.Sign, model.Strike), model, model, model, model));

    public static OptionValue WithGreeks(BlackScholes model)
    {
        var european = model.WithGreeks();
        if (EarlyExercise.IsWorthless(model.Sign, model.Rate, model.Yield))
            return european;

        var exercise = new EarlyExercise(model.Sign, model.Strike);
        var spotStep = model.Spot * Step * Math.Min(model.Volatility * Math.Sqrt(model.Years), 1);
        var bySpot = Premiums(exercise, model, model with { Spot = model.Spot + spotStep }, model with { Spot = model.Spot - spotStep }, model);
        var value = Value(model, bySpot);
        if (value == model.Intrinsic && value > european.Value)
            return new(value, model.Sign, 0, 0, 0, 0, 0);

        var (byWidth, _) = Premiums(
            exercise,
            model with { Volatility = model.Volatility * (1 + Step) },
            model with { Volatility = model.Volatility * (1 - Step) },
            model with { Years = model.Years * (1 - Step) },
            model with { Years = model.Years * (1 + Step) });

        // A rate of exactly zero is mostly a convention, as for a stock without dividends. Moving it would open another region of exercise.
        var rateStep = model.Rate == 0 ? 0 : Math.Min(RateStep, Math.Abs(model.Rate) / 2);
        var yieldStep = model.Yield == 0 ? 0 : Math.Min(RateStep, Math.Abs(model.Yield) / 2);
        var (byRate, _) = Premiums(
            exercise,
            model with { Rate = model.Rate + rateStep },
            model with { Rate = model.Rate - rateStep },
            model with { Yield = model.Yield + yieldStep },
            model with { Yield = model.Yield - yieldStep });

        static double Slope(double up, double down, double step) => step == 0 ? 0 : (up - down) / (2 * step);
        var premiums = bySpot.Premium;
        var delta = Slope(premiums[1], premiums[2], spotStep);
        var theta = Slope(byWidth[2], byWidth[3], Step * model.Years);

        // Near the boundary a second difference is rough, so gamma comes from the pricing equation: θ + (r − q) S δ + σ² S² γ/2 = r V.
        var diffusion = (model.Rate * premiums[0]) - ((model.Rate - model.Yield) * model.Spot * delta) - theta;
        return new(
            value,
            european.Delta + delta,
            Math.Max(european.Gamma + (2 * diffusion / Math.Pow(model.Volatility * model.Spot, 2)), 0),
            european.Vega + Slope(byWidth[0], byWidth[1], Step * model.Volatility),
            european.Theta + theta,
            european.Rho + Slope(byRate[0], byRate[1], rateStep),
            european.YieldRho + Slope(byRate[2], byRate[3], yieldStep));
    }

    private static double Value(BlackScholes model, (Vector256<double> Premium, Vector256<double> IsExercised) early) =>
        Math.Max(model.Value + (early.IsExercised[0] == 0 ? Math.Max(early.Premium[0], 0) : 0), model.Intrinsic);

    private static (Vector256<double> Premium, Vector256<double> IsExercised) Premiums(
        EarlyExercise exercise, BlackScholes a, BlackScholes b, BlackScholes c, BlackScholes d)
    {
        Vector256<double> Four(Func<BlackScholes, double> input) => Vector256.Create(input(a), input(b), input(c), input(d));
        return exercise.Of(
            Four(one => one.Spot), Four(one => one.Rate * one.Years), Four(one => one.Yield * one.Years), Four(one => one.Volatility * Math.Sqrt(one.Years)));
    }
}
