using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Simulation;

/// <summary>How one factor moves in a simulation. Its state starts at zero, and each day gains drift − speed × state + σ × shock.</summary>
/// <param name="Loadings">Its shock is these times the common shocks. Two factors' correlation is the dot product of their loadings.</param>
/// <param name="Sigma">The first day's volatility.</param>
internal sealed record FactorProcess(FactorId Id, double[] Loadings, double Sigma)
{
    // A price that is e^20 times today's is beyond any use, and the cap keeps fat-tailed paths finite.
    private const double LargestLogChange = 20;

    public double Drift { get; init; }

    /// <summary>The share of its state that it gives back each day.</summary>
    public double Speed { get; init; }

    /// <summary>Whether the state is the logarithm of a price. Without reversion, such a price keeps its mean.</summary>
    public bool IsLogarithm { get; init; }

    /// <summary>v(t+1) = ω + a × move² + β v(t), where the variance changes along a path.</summary>
    public (double Omega, double A, double Beta)? Garch { get; init; }

    /// <summary>Moves every path on by one day.</summary>
    /// <param name="sigmas">Each path's volatility. Empty where all have <see cref="Sigma"/>.</param>
    public void Step(double[] shocks, Span<double> states, Span<double> sigmas)
    {
        var convexity = IsLogarithm && Speed == 0 ? 0.5 : 0;
        if (sigmas.IsEmpty || Garch is not var (omega, a, beta))
        {
            TensorPrimitives.Multiply(states, 1 - Speed, states);
            TensorPrimitives.Add(states, Drift - (convexity * Sigma * Sigma), states);
            Kernels.AddWeighted(shocks, Sigma, states);
            return;
        }

        for (var path = 0; path < states.Length; path++)
        {
            var move = sigmas[path] * shocks[path];
            var variance = sigmas[path] * sigmas[path];
            states[path] += Drift - (Speed * states[path]) - (convexity * variance) + move;
            sigmas[path] = Math.Min(Math.Sqrt(omega + (a * move * move) + (beta * variance)), 1e6 * Sigma);
        }
    }

    /// <summary>Turns final states into the factor's changes.</summary>
    public void Finish(Span<double> states)
    {
        if (!IsLogarithm)
            return;
        TensorPrimitives.Min(states, LargestLogChange, states);
        TensorPrimitives.Exp<double>(states, states);
        TensorPrimitives.Subtract(states, 1, states);
    }
}
