using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Volatility;

/// <summary>A (1,1) recursion for the variance of x, a P&amp;L in units of its window's root mean square. The first variance is one.</summary>
internal interface IVarianceRecursion
{
    /// <summary>A fitter that knows the parameters' constraints and where to start.</summary>
    MaximumLikelihood NewFit();

    /// <summary>Fills in a variance for each x, and then the forecast. Returns the mean of (ln v + x²/v)/2, which a fit minimises.</summary>
    /// <param name="gradient">Receives its derivatives by the parameters. Each day waits for the last, and they are carried along meanwhile.</param>
    double Filter(double[] parameters, ReadOnlySpan<double> x, Span<double> variance, double[] gradient);

    /// <summary>Given ∂f/∂variance, sets ∂f/∂parameters and adds ∂f/∂x.</summary>
    void Backpropagate(
        double[] parameters, ReadOnlySpan<double> x, ReadOnlySpan<double> variance, ReadOnlySpan<double> byVariance, double[] byParameters, Span<double> byX);
}
