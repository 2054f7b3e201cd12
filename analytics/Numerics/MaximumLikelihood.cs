namespace RiskGrid.Analytics.Numerics;

/// <summary>The mean negative log-likelihood of some data.</summary>
internal interface ILikelihood
{
    /// <inheritdoc cref="Objective"/>
    double Evaluate(double[] parameters, double[] gradient);

    /// <summary>Adds weight × its derivative by each observation.</summary>
    void AddDataGradient(double[] parameters, double weight, Span<double> gradient);
}

/// <summary>Fits parameters by maximum likelihood, once or day after day, and differentiates through the fit.</summary>
/// <param name="subject">What is fitted, for the message when that fails.</param>
internal sealed class MaximumLikelihood(string subject, LinearConstraint[] constraints, double[][] starts)
{
    // Yesterday's optimum is nearly always the best start, but it can be a local one. So every so often all starts are tried too.
    private const int FitsBetweenRestarts = 32;

    private ConstrainedNewton optimiser = new(constraints);
    private int fits;

    // Of the latest fit. It serves both VaR and ES.
    private Func<double[], double[]>? respond;

    /// <summary>Picks out optima that describe nothing, such as a distribution that has collapsed onto repeated values. They count as failures.</summary>
    public Predicate<double[]>? IsDegenerate { get; init; }

    /// <summary>Empty before the first good fit.</summary>
    public double[] Parameters { get; private set; } = [];

    /// <summary>The mean negative log-likelihood at the last good fit.</summary>
    public double Value { get; private set; }

    public int FailedFits { get; private set; }

    /// <exception cref="ComputationException">It fails, and there are no earlier parameters to keep.</exception>
    public void Fit(ILikelihood likelihood)
    {
        respond = null;
        double[] point = [.. Parameters];
        var best = point.Length == 0 ? null : optimiser.Minimise(likelihood.Evaluate, point);
        var restarts = best is null || fits % FitsBetweenRestarts == 0;
        fits++;
        foreach (var start in restarts ? starts : [])
        {
            double[] other = [.. start];
            var cold = new ConstrainedNewton(constraints);
            if (cold.Minimise(likelihood.Evaluate, other) is { } value && (best is null || value <= best - 1e-10))
            {
                best = value;
                point = other;
                optimiser = cold;
            }
        }

        if (best is not null && IsDegenerate?.Invoke(point) != true)
        {
            Parameters = point;
            Value = best.Value;
            return;
        }

        Fail();
    }

    /// <summary>Counts a failed fit, and keeps the last good parameters.</summary>
    /// <exception cref="ComputationException">There are none.</exception>
    public void Fail()
    {
        if (Parameters.Length == 0)
        {
            throw new ComputationException(
                $"The {subject} could not be fitted to this P&L. Try a longer window, or a model without a fit, such as hs:vol=ewma.");
        }

        FailedFits++;
    }

    /// <summary>
    /// Given ∂f/∂θ, adds ∂f/∂θ × ∂θ/∂x for each observation x. The score is zero at the optimum whatever the data,
    /// so ∂θ/∂x = −H⁻¹ ∂²ℓ/∂θ∂x.
    /// </summary>
    public void Backpropagate(ILikelihood likelihood, double[] byParameters, Span<double> gradient)
    {
        respond ??= optimiser.Response(likelihood.Evaluate, Parameters);
        var response = respond(byParameters);
        var step = 1e-6 / Math.Sqrt(Kernels.Dot(response, response));
        if (!double.IsFinite(step))
            return;

        // A central difference of ∂ℓ/∂x along the response.
        foreach (var side in new[] { step, -step })
        {
            double[] moved = [.. Parameters];
            Kernels.AddWeighted(response, side, moved);
            likelihood.AddDataGradient(moved, 1 / (2 * side), gradient);
        }
    }
}
