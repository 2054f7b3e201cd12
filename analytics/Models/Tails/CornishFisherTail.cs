using MathNet.Numerics.Distributions;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Tails;

/// <summary>
/// The Cornish-Fisher expansion: the quantile is mean + s (u + (u² − 1) S/6 + (u³ − 3u) K/24 − (2u³ − 5u) S²/36), where u is the normal
/// quantile, S the skewness and K the excess kurtosis. ES is its mean over the tail. It is refused where it is not monotone in u.
/// </summary>
internal sealed record CornishFisherTail : ITail
{
    public ITailFit Start(double alpha) => new Fitted(alpha);

    /// <summary>u, u² and u³: at the quantile, or averaged over the tail below it.</summary>
    private readonly record struct Powers(double U, double Square, double Cube)
    {
        public double SkewnessTerm => (Square - 1) / 6;

        public double KurtosisTerm => (Cube - (3 * U)) / 24;

        public double SquaredSkewnessTerm => ((2 * Cube) - (5 * U)) / 36;

        public static Powers AtQuantile(double alpha)
        {
            var u = Normal.InvCDF(0, 1, alpha);
            return new(u, u * u, u * u * u);
        }

        public static Powers OverTail(double alpha)
        {
            var u = Normal.InvCDF(0, 1, alpha);
            var shortfall = NormalTail.At(alpha).Es;
            return new(-shortfall, 1 - (u * shortfall), -((u * u) + 2) * shortfall);
        }
    }

    private sealed record Shape(double Mean, double Deviation, double S, double K)
    {
        // The expansion's slope is a u² + b u + c, which must never be negative.
        public bool IsMonotone
        {
            get
            {
                var a = (K / 8) - (S * S / 6);
                var b = S / 3;
                var c = 1 - (K / 8) + (5 * S * S / 36);
                return a >= 0 && b * b <= 4 * a * c;
            }
        }

        public double Loss(Powers at) => -Mean - (Deviation * Expansion(at));

        public double[] LossGradient(double[] z, Powers at)
        {
            var bySkewness = at.SkewnessTerm - (2 * S * at.SquaredSkewnessTerm);
            var spread = Deviation * Math.Sqrt((z.Length - 1.0) / z.Length);
            var gradient = Array.ConvertAll(z, value =>
            {
                var x = (value - Mean) / spread;
                var onSkewness = 3 * ((x * x) - 1 - (S * x));
                var onKurtosis = 4 * ((x * x * x) - S - ((K + 3) * x));
                var throughShape = spread > 0 ? Deviation / spread * ((bySkewness * onSkewness) + (at.KurtosisTerm * onKurtosis)) : 0;
                return -(1 + throughShape) / z.Length;
            });
            Moments.AddDeviationGradient(z, -Expansion(at), gradient);
            return gradient;
        }

        private double Expansion(Powers at) => at.U + (at.SkewnessTerm * S) + (at.KurtosisTerm * K) - (at.SquaredSkewnessTerm * S * S);
    }

    private sealed class Fitted(double alpha) : ITailFit
    {
        private readonly Powers atQuantile = Powers.AtQuantile(alpha);
        private readonly Powers overTail = Powers.OverTail(alpha);
        private Shape? lastGood;

        public int FailedFits { get; private set; }

        public RiskFigures Fit(double[] z)
        {
            var (mean, deviation) = Moments.Of(z);
            var (skewness, kurtosis) = Moments.Shape(z);
            var shape = new Shape(mean, deviation, skewness, kurtosis);
            if (shape.IsMonotone)
                lastGood = shape;
            else if (lastGood is not null)
                FailedFits++;
            else
                throw NotMonotone(shape);
            return new(lastGood.Loss(atQuantile), lastGood.Loss(overTail));
        }

        public RiskGradient Differentiate(double[] z, Attribution attribution) =>
            new(lastGood!.LossGradient(z, atQuantile), lastGood.LossGradient(z, overTail));

        private static ComputationException NotMonotone(Shape shape) => new(
            $"Cornish-Fisher is not monotone at skewness {shape.S:0.00} and excess kurtosis {shape.K:0.00}, so it has no quantiles. "
            + "Use sgt, or hs:vol=ewma.");
    }
}
