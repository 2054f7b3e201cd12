using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Tails;

/// <summary>
/// Theodossiou's skewed generalised t. Its density is p / (2 s q^(1/p) B(1/p, q) (1 + u^p/q)^(1/p + q)), where
/// u = |x − mode| / (s (1 + λ sign(x − mode))). With λ = 0 and p = 2 it is Student's t with 2q degrees of freedom.
/// </summary>
internal readonly record struct SkewedGeneralisedT(double Mode, double Scale, double Skew, double P, double Q)
{
    /// <summary>Minus the α-quantile, and minus the mean below it. The mean needs pq &gt; 1.</summary>
    public RiskFigures Tail(double alpha)
    {
        var massLeft = (1 - Skew) / 2;
        var massRight = (1 + Skew) / 2;
        var isLeft = alpha <= massLeft;

        // On each side of the mode, y = 1/(1 + u^p/q) has a beta distribution.
        var y = BetaQuantile(Q, 1 / P, isLeft ? alpha / massLeft : (1 - alpha) / massRight);
        var u = Math.Pow(Q * ((1 / y) - 1), 1 / P);
        var meanU = Math.Pow(Q, 1 / P) * Math.Exp(SpecialFunctions.BetaLn(2 / P, Q - (1 / P)) - SpecialFunctions.BetaLn(1 / P, Q));
        var meanBeyond = meanU * SpecialFunctions.BetaRegularized(Q - (1 / P), 2 / P, y);

        // Both are measured from the mode, in units of 2s.
        var quantile = isLeft ? -massLeft * u : massRight * u;
        var partialMean = isLeft
            ? -massLeft * massLeft * meanBeyond
            : (massRight * massRight * (meanU - meanBeyond)) - (massLeft * massLeft * meanU);
        return new(-Mode - (2 * Scale * quantile), -Mode - (2 * Scale * partialMean / alpha));
    }

    /// <summary>The mean negative log-density of a sample, with its derivatives by the five parameters.</summary>
    /// <param name="bySample">Unless empty, receives the derivative by each observation.</param>
    public (double Value, SkewedGeneralisedT Gradient) NegativeLogLikelihood(ReadOnlySpan<double> sample, Span<double> bySample)
    {
        var n = sample.Length;
        var power = (1 / P) + Q;
        using var scope = Scratch.Open();
        double[] logU = Scratch.Unfilled(n), ratio = Scratch.Unfilled(n), logKernel = Scratch.Unfilled(n);
        for (var t = 0; t < n; t++)
            logU[t] = Math.Max(Math.Abs(sample[t] - Mode), 1e-100) / (Scale * (1 + Math.CopySign(1, sample[t] - Mode) * Skew));
        VectorFunctions.ToLogarithms(logU);
        TensorPrimitives.Multiply(logU, P, ratio);
        VectorFunctions.ToExponentials(ratio);
        TensorPrimitives.Divide(ratio, Q, ratio);
        TensorPrimitives.Add(ratio, 1, logKernel);
        TensorPrimitives.Divide<double>(ratio, logKernel, ratio);
        VectorFunctions.ToLogarithms(logKernel);

        double byMode = 0, bySkew = 0;
        for (var t = 0; t < n; t++)
        {
            var gap = sample[t] - Mode;
            var pull = power * P * ratio[t] / n;
            var byValue = gap == 0 ? 0 : pull / gap;
            byMode -= byValue;
            bySkew -= pull / (Math.CopySign(1, gap) + Skew);
            if (!bySample.IsEmpty)
                bySample[t] = byValue;
        }

        var meanLog = Kernels.Sum(logKernel) / n;
        var meanRatio = Kernels.Sum(ratio) / n;
        var digamma = SpecialFunctions.DiGamma(power);
        var value = Math.Log(2 * Scale / P) + (Math.Log(Q) / P) + SpecialFunctions.BetaLn(1 / P, Q) + (power * meanLog);
        var byScale = (1 - (power * P * meanRatio)) / Scale;
        var byP = (power * Kernels.Dot(ratio, logU) / n) - (1 / P) - ((Math.Log(Q) + SpecialFunctions.DiGamma(1 / P) - digamma + meanLog) / (P * P));
        var byQ = (1 / (P * Q)) + SpecialFunctions.DiGamma(Q) - digamma + meanLog - (power * meanRatio / Q);
        return (value, new(byMode, byScale, bySkew, byP, byQ));
    }

    // Solved for its logarithm, since it can be tiny.
    private static double BetaQuantile(double a, double b, double probability) =>
        Math.Exp(Brent.FindRoot(log => SpecialFunctions.BetaRegularized(a, b, Math.Exp(log)) - probability, -200, 0, 1e-14, 500));
}
