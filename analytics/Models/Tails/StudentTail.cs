using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Tails;

/// <summary>Student's t with its location and scale, or the skewed generalised t, fitted to z by maximum likelihood.</summary>
internal sealed record StudentTail(bool Generalised) : ITail
{
    // The parameters are the mode, the scale, 1/q, and then the skew and p. The normal limit is at 1/q = 0, where the fit stays well behaved.
    // pq, the tail's power, is kept at 1.1 or more so that ES exists.
    private static readonly LinearConstraint[] StudentConstraints =
    [
        new([0, 1, 0], 1e-4), // scale ≥ 0.0001
        new([0, 0, 1], 0.005), // q ≤ 200
        new([0, 0, -1.1], -2), // 2q ≥ 1.1
    ];

    private static readonly LinearConstraint[] GeneralisedConstraints =
    [
        new([0, 1, 0, 0, 0], 1e-4), // scale ≥ 0.0001
        new([0, 0, 1, 0, 0], 0.005), // q ≤ 200
        new([0, 0, 0, 1, 0], -0.95), // skew ≥ −0.95
        new([0, 0, 0, -1, 0], -0.95), // skew ≤ 0.95
        new([0, 0, 0, 0, 1], 1), // p ≥ 1
        new([0, 0, 0, 0, -1], -10), // p ≤ 10
        new([0, 0, -1.1, 0, 1], 0), // pq ≥ 1.1
    ];

    public ITailFit Start(double alpha) => new Fitted(alpha, Generalised
        ? new("skewed generalised t", GeneralisedConstraints, starts: [[0, 1.15, 0.3, 0, 2]]) { IsDegenerate = HasCollapsed }
        : new("Student t", StudentConstraints, starts: [[0, 1.15, 0.3]]) { IsDegenerate = HasCollapsed });

    private static bool HasCollapsed(double[] parameters) => parameters[1] < 2e-4;

    private sealed class Fitted(double alpha, MaximumLikelihood fit) : LikelihoodTailFit(fit)
    {
        public override double Evaluate(double[] parameters, double[] gradient)
        {
            var distribution = Distribution(parameters);
            var (value, by) = distribution.NegativeLogLikelihood(Sample, []);
            ReadOnlySpan<double> all = [by.Mode, by.Scale, -by.Q * distribution.Q * distribution.Q, by.Skew, by.P];
            all[..gradient.Length].CopyTo(gradient);
            return value;
        }

        public override void AddDataGradient(double[] parameters, double weight, Span<double> gradient)
        {
            var bySample = new double[Sample.Length];
            Distribution(parameters).NegativeLogLikelihood(Sample, bySample);
            Kernels.AddWeighted(bySample, weight, gradient);
        }

        protected override (double Origin, double Unit) Prepare(double[] z)
        {
            var (mean, deviation) = Moments.Of(z);
            Sample = Array.ConvertAll(z, value => (value - mean) / deviation);
            return (mean, deviation);
        }

        protected override RiskFigures Figures(double[] parameters) => Distribution(parameters).Tail(alpha);

        // Shifting every z lowers the figures by as much. The derivatives of a fit already add up to that; a constant sample has none.
        protected override double[] ByZ(double[] bySample, int count)
        {
            TensorPrimitives.Subtract(bySample, (1 + Kernels.Sum(bySample)) / count, bySample);
            return bySample;
        }

        private static SkewedGeneralisedT Distribution(double[] x) => x.Length > 3
            ? new(Mode: x[0], Scale: x[1], Skew: x[3], P: x[4], Q: 1 / x[2])
            : new(Mode: x[0], Scale: x[1], Skew: 0, P: 2, Q: 1 / x[2]);
    }
}
