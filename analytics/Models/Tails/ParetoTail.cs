using MathNet.Numerics;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Tails;

/// <summary>
/// McNeil and Frey's extreme-value tail: a generalised Pareto distribution for the k worst losses beyond the next one, u.
/// VaR = u + β/ξ ((αn/k)^(−ξ) − 1), and ES = VaR + (β + ξ (VaR − u))/(1 − ξ).
/// </summary>
/// <param name="Share">k/n.</param>
internal sealed record ParetoTail(double Share) : ITail
{
    private const int FewestExceedances = 10;
    private const double LeastScale = 1e-6;

    // The parameters are β and ξ. ξ is kept from −0.45 to 0.9: below −0.5 the likelihood is irregular, and from 1 there is no ES.
    private static readonly LinearConstraint[] Constraints = [new([1, 0], LeastScale), new([0, 1], -0.45), new([0, -1], -0.9)];

    public string? Objection(int window, double alpha)
    {
        if (Exceedances(window) < FewestExceedances)
            return $"has fewer than {FewestExceedances} losses in its tail. Set window={Math.Ceiling(FewestExceedances / Share)} or more.";
        if (Math.Round(alpha * window, 9) > Exceedances(window))
            return $"describes only the worst {Share:0.#%} of days. Raise the confidence, or the model's tail option.";
        return null;
    }

    public ITailFit Start(double alpha)
    {
        var fit = new MaximumLikelihood("generalised Pareto tail", Constraints, starts: [[0.9, 0.1]])
        {
            IsDegenerate = parameters => parameters[0] < 2 * LeastScale,
        };
        return new Fitted(this, alpha, fit);
    }

    private int Exceedances(int window) => (int)Math.Round(Share * window);

    // The second term puts back what rounding 1 + x lost. MathNet's Log1p takes three times as long.
    private static double LogOfOnePlus(double x)
    {
        var sum = 1 + x;
        return Math.Log(sum) + ((x - (sum - 1)) / sum);
    }

    private sealed class Fitted(ParetoTail tail, double alpha, MaximumLikelihood fit) : LikelihoodTailFit(fit)
    {
        private int[] lowest = [];
        private double depth;

        public override double Evaluate(double[] parameters, double[] gradient)
        {
            double beta = parameters[0], xi = parameters[1];
            double value = 0, byBeta = 0, byXi = 0;

            // Near ξ = 0, ln(1 + ξy)/ξ and its derivative are taken from their series.
            var nearZero = Math.Abs(xi) < 1e-5;
            foreach (var excess in Sample)
            {
                var y = excess / beta;
                var log = LogOfOnePlus(xi * y);
                var damped = y / (1 + (xi * y));
                value += log + (nearZero ? y - (xi * y * y / 2) + (xi * xi * y * y * y / 3) : log / xi);
                byBeta -= (1 + xi) * damped / beta;
                byXi += damped + (nearZero ? (2 * xi * y * y * y / 3) - (y * y / 2) : (damped - (log / xi)) / xi);
            }

            gradient[0] = (1 / beta) + (byBeta / Sample.Length);
            gradient[1] = byXi / Sample.Length;
            return Math.Log(beta) + (value / Sample.Length);
        }

        public override void AddDataGradient(double[] parameters, double weight, Span<double> gradient)
        {
            for (var i = 0; i < Sample.Length; i++)
                gradient[i] += weight * (1 + parameters[1]) / ((parameters[0] + (parameters[1] * Sample[i])) * Sample.Length);
        }

        protected override (double Origin, double Unit) Prepare(double[] z)
        {
            lowest = Ranking.Smallest(z, tail.Exceedances(z.Length) + 1);
            var threshold = z[lowest[^1]];
            Sample = Array.ConvertAll(lowest[..^1], t => threshold - z[t]);
            depth = Math.Log(Sample.Length / (alpha * z.Length));
            var unit = Sample.Average();
            TensorPrimitives.Divide(Sample, unit, Sample);
            return (threshold, unit);
        }

        protected override RiskFigures Figures(double[] parameters)
        {
            double beta = parameters[0], xi = parameters[1];
            var excess = beta * (xi == 0 ? depth : SpecialFunctions.Expm1(xi * depth) / xi);
            return new(excess, excess + ((beta + (xi * excess)) / (1 - xi)));
        }

        protected override double[] ByZ(double[] bySample, int count)
        {
            var gradient = new double[count];
            for (var i = 0; i < bySample.Length; i++)
                gradient[lowest[i]] = -bySample[i];
            gradient[lowest[^1]] = Kernels.Sum(bySample) - 1;
            return gradient;
        }
    }
}
