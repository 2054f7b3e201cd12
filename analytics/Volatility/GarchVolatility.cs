using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Volatility;

/// <summary>
/// A GARCH-family volatility with zero mean, fitted to the window by normal quasi-likelihood. The fit sees the P&amp;L in units of the
/// window's root mean square, so the result doesn't depend on the unit of money.
/// </summary>
internal sealed record GarchVolatility(IVarianceRecursion Recursion) : IVolatilityFilter
{
    public int WarmUp => 0;

    public int Memory => 0;

    public IVolatilityTrack Start(double[] pnl, int window) => new GarchTrack(Recursion, pnl, window);
}

/// <inheritdoc cref="GarchVolatility"/>
internal sealed class GarchTrack(IVarianceRecursion recursion, double[] pnl, int window) : IVolatilityTrack, ILikelihood
{
    // More than any holiday.
    private const int LongestPause = 10;

    // Fewer days before a longer pause say nothing of the parameters.
    private const int FewestBeforePause = 20;

    private readonly MaximumLikelihood fit = recursion.NewFit();
    private readonly double[] x = Scratch.Zeros(window);
    private readonly double[] variance = Scratch.Zeros(window + 1);
    private readonly double[] byVariance = Scratch.Zeros(window + 1);
    private readonly double[] sigma = Scratch.Zeros(window + 1);
    private int day;

    // The window's first days, which the likelihood counts.
    private int counted;

    public int FailedFits => fit.FailedFits;

    /// <summary>The window's root mean square: the unit in which <see cref="Parameters"/> are stated.</summary>
    public double Unit { get; private set; }

    public double[] Parameters => fit.Parameters;

    /// <summary>Of the P&amp;L in its own units, constants included.</summary>
    public double LogLikelihood => -counted * (fit.Value + Math.Log(Unit) + (Math.Log(2 * Math.PI) / 2));

    /// <summary>Makes the window before a day the likelihood's data.</summary>
    public void MoveTo(int day)
    {
        this.day = day;
        var sample = pnl.AsSpan(day - window, window);
        Unit = Math.Sqrt(Kernels.Dot(sample, sample) / window);
        TensorPrimitives.Divide(sample, Unit, x);

        // No move follows flat days at the end, so their likelihood is greatest where the variance collapses to zero.
        var moving = Kernels.LastNonZero(sample) + 1;
        counted = window - moving > LongestPause ? moving : window;
    }

    public ReadOnlyMemory<double> At(int day)
    {
        MoveTo(day);
        if (Unit == 0)
        {
            Array.Clear(sigma);
            return sigma;
        }

        if (counted == window || counted >= FewestBeforePause)
            fit.Fit(this);
        else
            fit.Fail();
        Filter(fit.Parameters);
        TensorPrimitives.Sqrt<double>(variance, sigma);
        TensorPrimitives.Multiply(sigma, Unit, sigma);
        return sigma;
    }

    public void Backpropagate(ReadOnlySpan<double> bySigma, Span<double> gradient)
    {
        if (Unit == 0)
            return;
        double[] byX = Scratch.Zeros(window), byParameters = new double[fit.Parameters.Length];
        Filter(fit.Parameters);
        for (var t = 0; t <= window; t++)
            byVariance[t] = bySigma[t] * Unit / (2 * Math.Sqrt(variance[t]));
        recursion.Backpropagate(fit.Parameters, x, variance, byVariance, byParameters, byX);
        fit.Backpropagate(this, byParameters, byX);

        // σ = unit × √v(x) and x = h/unit, and the unit itself moves by x/n with each h.
        var byUnit = (Kernels.Dot(bySigma, sigma) - Kernels.Dot(byX, x)) / Unit;
        Kernels.AddWeighted(byX, 1 / Unit, gradient.Slice(day - window, window));
        Kernels.AddWeighted(x, byUnit / window, gradient.Slice(day - window, window));
    }

    public double Evaluate(double[] parameters, double[] gradient) => recursion.Filter(parameters, x.AsSpan(0, counted), variance, gradient);

    // Each day adds (ln v + x²/v)/2n.
    public void AddDataGradient(double[] parameters, double weight, Span<double> gradient)
    {
        Filter(parameters);
        for (var t = 0; t < counted; t++)
        {
            var inverse = 1 / variance[t];
            var share = weight / counted * inverse;
            byVariance[t] = share * (1 - (x[t] * x[t] * inverse)) / 2;
            gradient[t] += share * x[t];
        }

        byVariance.AsSpan(counted).Clear();
        recursion.Backpropagate(parameters, x, variance, byVariance, new double[parameters.Length], gradient);
    }

    private void Filter(double[] parameters) => recursion.Filter(parameters, x, variance, new double[parameters.Length]);
}
