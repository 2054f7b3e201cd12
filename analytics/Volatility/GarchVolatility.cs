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

    // Of the window's mean move. A suspended stock may still tick, by a change of source or of rounding.
    private const double Flat = 0.05;

    // Fewer days before a longer pause say nothing of the parameters.
    private const int FewestBeforePause = 20;

    private readonly MaximumLikelihood fit = recursion.NewFit();
    private readonly double[] x = Scratch.Zeros(window);
    private readonly double[] variance = Scratch.Zeros(window + 1);
    private readonly double[] byVariance = Scratch.Zeros(window + 1);
    private readonly double[] sigma = Scratch.Zeros(window + 1);
    private int day;

    // The window's days before any pause at its end. The likelihood counts only them, and the variance stands still after them.
    private int counted;

    public int FailedFits => fit.FailedFits;

    /// <summary>The root mean square of the days that count: the unit in which <see cref="Parameters"/> are stated.</summary>
    public double Unit { get; private set; }

    public double[] Parameters => fit.Parameters;

    /// <summary>Of the P&amp;L in its own units, constants included.</summary>
    public double LogLikelihood => -counted * (fit.Value + Math.Log(Unit) + (Math.Log(2 * Math.PI) / 2));

    private ReadOnlySpan<double> Counted => x.AsSpan(0, counted);

    /// <summary>Makes the window before a day the likelihood's data.</summary>
    public void MoveTo(int day)
    {
        this.day = day;
        var sample = pnl.AsSpan(day - window, window);
        counted = DaysBeforePause(sample);
        Unit = Math.Sqrt(Kernels.Dot(sample[..counted], sample) / counted);
        TensorPrimitives.Divide(sample, Unit, x);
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
        byVariance[counted] = Kernels.Sum(byVariance.AsSpan(counted));
        recursion.Backpropagate(fit.Parameters, Counted, variance, byVariance, byParameters, byX);
        fit.Backpropagate(this, byParameters, byX);

        // σ = unit × √v(x) and x = h/unit, and the unit itself moves by x/n with each h.
        var byUnit = (Kernels.Dot(bySigma, sigma) - Kernels.Dot(byX, x)) / Unit;
        Kernels.AddWeighted(byX, 1 / Unit, gradient.Slice(day - window, window));
        Kernels.AddWeighted(Counted, byUnit / counted, gradient.Slice(day - window, counted));
    }

    public double Evaluate(double[] parameters, double[] gradient) => recursion.Filter(parameters, Counted, variance, gradient);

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

        byVariance[counted] = 0;
        recursion.Backpropagate(parameters, Counted, variance, byVariance, new double[parameters.Length], gradient);
    }

    // No move follows flat days at the end, so their likelihood is greatest where the variance collapses to zero.
    private static int DaysBeforePause(ReadOnlySpan<double> sample)
    {
        var least = Flat * TensorPrimitives.SumOfMagnitudes(sample) / sample.Length;
        var moving = sample.Length;
        while (moving > 1 && Math.Abs(sample[moving - 1]) <= least)
            moving--;
        return sample.Length - moving > LongestPause ? moving : sample.Length;
    }

    private void Filter(double[] parameters)
    {
        Evaluate(parameters, new double[parameters.Length]);
        variance.AsSpan(counted).Fill(variance[counted]);
    }
}
