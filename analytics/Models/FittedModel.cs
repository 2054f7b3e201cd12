using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Models;

/// <summary>Scenarios, and the VaR and ES of any P&amp;L over them. Safe to share between threads.</summary>
/// <param name="scale">√days, where a longer horizon is scaled from one day.</param>
internal abstract class FittedModel(Scenarios scenarios, double scale)
{
    public Scenarios Scenarios => scenarios;

    /// <summary>For a model that chooses among others, the one that it chose.</summary>
    public string? Choice { get; set; }

    /// <summary>Whether <see cref="For"/> may give another fit.</summary>
    public virtual bool DependsOnHoldings => false;

    public RiskFigures Measure(Holdings holdings) => Measure(holdings.Pnl(scenarios));

    public RiskFigures Measure(double[] pnl) => IsFlat(pnl) ? default : Checked(Estimate(pnl));

    /// <summary>The fit for some holdings, on the same scenarios.</summary>
    public virtual FittedModel For(Holdings holdings) => this;

    /// <summary>The VaR of one unit alone, long or short.</summary>
    /// <param name="pnl">That of the unit held long, if it is at hand.</param>
    public double StandAloneVar(MappedInstrument unit, int sign, double[]? pnl = null)
    {
        using var scope = Scratch.Open();
        pnl ??= unit.Pnl(scenarios);
        var held = sign > 0 ? pnl : Scratch.Unfilled(pnl.Length);
        if (sign < 0)
            TensorPrimitives.Negate<double>(pnl, held);
        return (DependsOnHoldings ? For(new([new(unit, sign)])) : this).Measure(held).Var;
    }

    /// <summary>VaR and ES with their gradients g, for which Σ g(t) h(t) is the figure itself.</summary>
    public (RiskFigures Figures, RiskGradient Gradient) Differentiate(double[] pnl, Attribution attribution)
    {
        if (IsFlat(pnl))
            return (default, new RiskGradient(pnl.Length));

        var (estimate, gradient) = EstimateWithGradient(pnl, attribution);
        var figures = Checked(estimate);

        // By Euler's theorem the exact gradient already adds up, but for rounding. Smoothing and the horizon change its scale.
        var (varSum, esSum) = Kernels.Dot(pnl, gradient.Var, gradient.Es);
        if (!double.IsFinite(varSum + esSum))
            throw new ComputationException("The fit is too flat to give marginals. Try a longer window, or a model without a fit, such as hs:vol=ewma.");
        TensorPrimitives.Multiply(gradient.Var, figures.Var == 0 || varSum == 0 ? 0 : figures.Var / varSum, gradient.Var);
        TensorPrimitives.Multiply(gradient.Es, figures.Es == 0 || esSum == 0 ? 0 : figures.Es / esSum, gradient.Es);
        return (figures, gradient);
    }

    /// <summary>The standard error of a simulated VaR, and null for any other.</summary>
    public double? StandardError(double[] pnl) => SamplingError(pnl) * scale;

    protected abstract RiskFigures Estimate(double[] pnl);

    protected abstract (RiskFigures, RiskGradient) EstimateWithGradient(double[] pnl, Attribution attribution);

    protected virtual double? SamplingError(double[] pnl) => null;

    private static bool IsFlat(double[] pnl) => Array.TrueForAll(pnl, value => value == 0);

    // Adding zero turns a negative zero into zero.
    private RiskFigures Checked(RiskFigures figures) =>
        double.IsFinite(figures.Var + figures.Es)
            ? new((figures.Var * scale) + 0.0, (figures.Es * scale) + 0.0)
            : throw new ComputationException("The model gives no finite VaR for this P&L. Check the prices for extreme values, or try hs:vol=ewma.");
}
