using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Backtesting;

/// <summary>Tests of how often VaR is breached, and of whether one breach foretells another.</summary>
internal static class CoverageTests
{
    public const int BcpLags = 10;

    /// <summary>Kupiec's proportion of failures: twice the log-likelihood ratio of the observed breach rate to α, against χ²(1).</summary>
    public static TestResult Kupiec(int breaches, int days, double alpha) =>
        ChiSquare(2 * (BestLikelihood(breaches, days) - Likelihood(breaches, days, alpha)), 1);

    /// <summary>Christoffersen: a first-order Markov chain against independence. n01 counts the breaches that follow a day without one.</summary>
    public static TestResult Independence(int n00, int n01, int n10, int n11) =>
        ChiSquare(2 * (BestLikelihood(n01, n00 + n01) + BestLikelihood(n11, n10 + n11) - BestLikelihood(n01 + n11, n00 + n01 + n10 + n11)), 1);

    public static TestResult Independence(ReadOnlySpan<bool> breaches)
    {
        Span<int> counts = stackalloc int[4];
        for (var t = 1; t < breaches.Length; t++)
            counts[(breaches[t - 1] ? 2 : 0) + (breaches[t] ? 1 : 0)]++;
        return Independence(counts[0], counts[1], counts[2], counts[3]);
    }

    /// <summary>The sum of the two statistics, against χ²(2).</summary>
    public static TestResult ConditionalCoverage(TestResult kupiec, TestResult independence) => ChiSquare(kupiec.Statistic + independence.Statistic, 2);

    /// <summary>Berkowitz, Christoffersen and Pelletier: Ljung-Box on the breach indicator, for each lag from 1 to 10.</summary>
    public static TestResult[] Bcp(bool[] breaches) => LjungBox(Array.ConvertAll(breaches, breach => breach ? 1.0 : 0), BcpLags);

    /// <summary>
    /// Q(K) = n (n + 2) Σ ρ(k)²/(n − k) against χ²(K), for each K up to <paramref name="lags"/>. A constant series has no autocorrelation.
    /// </summary>
    public static TestResult[] LjungBox(double[] series, int lags)
    {
        var n = series.Length;
        var mean = series.Average();
        var centred = Array.ConvertAll(series, value => value - mean);
        var sumOfSquares = Kernels.Dot(centred, centred);
        var results = new TestResult[lags];
        var statistic = 0.0;
        for (var lag = 1; lag <= lags; lag++)
        {
            if (sumOfSquares > 0 && lag < n)
            {
                var autocorrelation = Kernels.Dot(centred.AsSpan(lag), centred) / sumOfSquares;
                statistic += n * (n + 2.0) * Math.Pow(autocorrelation, 2) / (n - lag);
            }

            results[lag - 1] = ChiSquare(statistic, lag);
        }

        return results;
    }

    /// <summary>z = (breaches − nα)/√(nα(1 − α)), two-sided.</summary>
    public static TestResult BinomialZ(int breaches, int days, double alpha) =>
        TwoSidedNormal((breaches - (days * alpha)) / Math.Sqrt(days * alpha * (1 - alpha)));

    /// <summary>Yellow where the binomial distribution function reaches 95%, and red from 99.99%.</summary>
    public static TrafficLight TrafficLight(int breaches, int days, double alpha)
    {
        var probability = breaches >= days ? 1 : Binomial.CDF(alpha, days, breaches);

        // In a few days even no breach at all is that likely, but it can't be too many.
        if (breaches == 0 || probability < 0.95)
            return new(Zone.Green, probability);
        return new(probability < 0.9999 ? Zone.Yellow : Zone.Red, probability);
    }

    public static TestResult ChiSquare(double statistic, int freedom) =>
        statistic > 0 ? new(statistic, SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2)) : new(0, 1);

    public static TestResult TwoSidedNormal(double z) => new(z, 2 * Normal.CDF(0, 1, -Math.Abs(z)));

    /// <summary>The log-likelihood of so many breaches in so many days at a given rate, with 0 ln 0 = 0.</summary>
    public static double Likelihood(int breaches, int days, double rate) =>
        (breaches == 0 ? 0 : breaches * Math.Log(rate)) + (breaches == days ? 0 : (days - breaches) * Math.Log(1 - rate));

    public static double BestLikelihood(int breaches, int days) => Likelihood(breaches, days, (double)breaches / days);
}
