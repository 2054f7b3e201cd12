using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Simulation;

/// <summary>
/// The posterior of y(t) = B' x(t) + e(t), where x holds a constant and the lags of some state variables, under the normal-inverse-Wishart
/// Minnesota prior: B has mean zero and standard deviation tightness/lag in standard units, and Σ has mean E'E/T with n + 2 degrees of
/// freedom. With P = X'X + Ω⁻¹, the mean is B = P⁻¹X'Y and the scale is S = E'E/T + E'E + B'Ω⁻¹B. Tomorrow's y is then multivariate t
/// with T + 3 degrees of freedom, mean B'x and scale (1 + x'P⁻¹x) S/(T + 3).
/// </summary>
/// <remarks>The usual diagonal prior for Σ would give each factor noise of its own, and so a perfect hedge a VaR.</remarks>
internal sealed class MinnesotaPosterior
{
    private readonly ReadOnlyMemory<double>[] regressors;
    private readonly double[] priorRoots, tomorrow;
    private readonly Cholesky<double> precision;
    private readonly double spread;
    private readonly int observations;

    /// <param name="state">Variables in standard units, each of <paramref name="days"/> values.</param>
    /// <param name="skip">The first days, which serve only as lags. As many as there are lags, by default.</param>
    public MinnesotaPosterior(double[][] state, int days, int lags, double tightness, int? skip = null)
    {
        var first = skip ?? lags;
        observations = days - first;
        var terms = Enumerable.Range(1, lags).SelectMany(lag => state.Select(variable => (Lag: lag, Values: variable))).ToList();
        var ones = Enumerable.Repeat(1.0, observations).ToArray();
        regressors = [ones, .. terms.Select(term => new ReadOnlyMemory<double>(term.Values, first - term.Lag, observations))];
        tomorrow = [1, .. terms.Select(term => term.Values[days - term.Lag])];
        priorRoots = [1 / tightness, .. terms.Select(term => term.Lag / tightness)];

        // The floor keeps a nearly flat prior on collinear factors positive definite.
        var p = Matrix<double>.Build.Dense(regressors.Length, regressors.Length, (i, j) =>
            Kernels.Dot(regressors[i].Span, regressors[j].Span) + (i == j ? Math.Max(priorRoots[i] * priorRoots[i], 1e-9) : 0));
        precision = p.Cholesky();
        spread = Math.Sqrt((1 + Kernels.Dot(tomorrow, Solve(tomorrow))) / Freedom);
    }

    public double Freedom => observations + 3;

    /// <summary>The length of a factor's loadings: a residual for each day, and a prior term for each coefficient.</summary>
    public int Depth => observations + regressors.Length;

    /// <summary>A series over its standard deviation. A constant one becomes zero.</summary>
    public static double[] Standardise(ReadOnlySpan<double> values)
    {
        var scaled = new double[values.Length];
        var deviation = Moments.Of(values).Deviation;
        if (deviation > 0)
            TensorPrimitives.Divide(values, deviation, scaled);
        return scaled;
    }

    /// <summary>The lags with the least ln|S/T| + lags n² ln(T)/T, compared on the same days. Regressors may number half of those at most.</summary>
    public static int LagsByBic(double[][] state, int days, double tightness)
    {
        var n = state.Length;
        if (n == 0)
            return 1;
        var most = Math.Clamp(days / 2 / n, 1, BayesianVar.MostLags);
        return Enumerable.Range(1, most).MinBy(lags =>
        {
            var posterior = new MinnesotaPosterior(state, days, lags, tightness, skip: most);
            var roots = Array.ConvertAll(state, variable => posterior.ScaleRoot(variable, posterior.Coefficients(variable)));
            var scale = Matrix<double>.Build.Dense(n, n, (i, j) => Kernels.Dot(roots[i], roots[j]) + (i == j ? 1 : 0));
            return scale.Cholesky().DeterminantLn + (lags * n * n * Math.Log(days - most) / (days - most));
        });
    }

    /// <summary>The posterior mean of one equation: the constant, then each variable's first lag, and so on.</summary>
    public double[] Coefficients(ReadOnlySpan<double> changes)
    {
        var moments = new double[regressors.Length];
        for (var i = 0; i < moments.Length; i++)
            moments[i] = Kernels.Dot(regressors[i].Span, changes[^observations..]);
        return Solve(moments);
    }

    public FactorProcess Predictive(FactorId factor, ReadOnlySpan<double> changes)
    {
        var coefficients = Coefficients(changes);
        var loadings = ScaleRoot(changes, coefficients);
        var residuals = loadings.AsSpan(0, observations);
        TensorPrimitives.Multiply(residuals, Math.Sqrt(1 + (1.0 / observations)), residuals);
        return new(factor, loadings, spread) { Drift = Kernels.Dot(coefficients, tomorrow) };
    }

    // The residuals, newest first, and then Ω^(−1/2) B. The dot product of two equations' roots is their entry in E'E + B'Ω⁻¹B.
    private double[] ScaleRoot(ReadOnlySpan<double> changes, double[] coefficients)
    {
        var root = new double[Depth];
        var residuals = root.AsSpan(0, observations);
        changes[^observations..].CopyTo(residuals);
        Kernels.AddWeightedRows(regressors, Array.ConvertAll(coefficients, value => -value), residuals);
        residuals.Reverse();
        TensorPrimitives.Multiply<double>(coefficients, priorRoots, root.AsSpan(observations));
        return root;
    }

    private double[] Solve(double[] right) => precision.Solve(Vector<double>.Build.Dense(right)).AsArray();
}
