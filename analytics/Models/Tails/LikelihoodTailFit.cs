using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Tails;

/// <summary>A distribution that is fitted by maximum likelihood to a sample in standard units.</summary>
internal abstract class LikelihoodTailFit(MaximumLikelihood fit) : ITailFit, ILikelihood
{
    private double origin, unit;

    public int FailedFits => fit.FailedFits;

    public double[] Parameters => fit.Parameters;

    /// <summary>The sample that the likelihood is of.</summary>
    protected double[] Sample { get; set; } = [];

    public RiskFigures Fit(double[] z)
    {
        (origin, unit) = Prepare(z);
        if (unit == 0)
            return new(-origin, -origin);
        fit.Fit(this);
        var standard = Figures(fit.Parameters) * unit;
        return new(standard.Var - origin, standard.Es - origin);
    }

    // The fit moves with the sample's origin and unit, so those need no derivatives of their own.
    public RiskGradient Differentiate(double[] z, Attribution attribution)
    {
        var bySample = new RiskGradient(Sample.Length);
        if (unit > 0)
        {
            var byParameters = new RiskGradient(fit.Parameters.Length);
            for (var j = 0; j < fit.Parameters.Length; j++)
            {
                const double h = 1e-5;
                var above = FiguresWithMoved(j, h);
                var below = FiguresWithMoved(j, -h);
                byParameters.Var[j] = (above.Var - below.Var) / (2 * h);
                byParameters.Es[j] = (above.Es - below.Es) / (2 * h);
            }

            fit.Backpropagate(this, byParameters.Var, bySample.Var);
            fit.Backpropagate(this, byParameters.Es, bySample.Es);
        }

        return new RiskGradient(ByZ(bySample.Var, z.Length), ByZ(bySample.Es, z.Length));
    }

    public abstract double Evaluate(double[] parameters, double[] gradient);

    public abstract void AddDataGradient(double[] parameters, double weight, Span<double> gradient);

    /// <summary>Sets <see cref="Sample"/>, and returns the z that is zero in it and the distance that is one.</summary>
    protected abstract (double Origin, double Unit) Prepare(double[] z);

    /// <summary>VaR and ES in standard units.</summary>
    protected abstract RiskFigures Figures(double[] parameters);

    /// <summary>Turns derivatives by the sample into derivatives by z.</summary>
    protected abstract double[] ByZ(double[] bySample, int count);

    private RiskFigures FiguresWithMoved(int parameter, double step)
    {
        double[] moved = [.. fit.Parameters];
        moved[parameter] += step;
        return Figures(moved);
    }
}
