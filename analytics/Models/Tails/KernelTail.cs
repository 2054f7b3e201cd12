using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using RiskGrid.Analytics.Models.Simulation;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Tails;

/// <summary>A Gaussian kernel density with Silverman's width b = s (4/3n)^0.2. The quantile q solves the mean of Φ((q − z)/b) = α.</summary>
/// <param name="Paths">If given, the figures come from so many draws of the density instead.</param>
internal sealed record KernelTail(int? Paths, int Seed) : ITail
{
    private const int FewestDrawsBeyond = 10;

    public string? Objection(int window, double alpha)
    {
        var fewest = Math.Max(window, Math.Ceiling(Math.Round(FewestDrawsBeyond / alpha, 6)));
        return Paths < fewest
            ? $"has too few paths to draw every day of its window and to put {FewestDrawsBeyond} beyond VaR. Set paths={fewest} or more."
            : null;
    }

    public ITailFit Start(double alpha) => Paths is { } paths ? new Drawn(alpha, paths, Seed) : new Solved(alpha);

    private static double WidthPerDeviation(int count) => Math.Pow(4.0 / (3 * count), 0.2);

    private static double Width(double[] z) => Moments.Of(z).Deviation * WidthPerDeviation(z.Length);

    private sealed class Solved(double alpha) : ITailFit
    {
        // A kernel further than this many widths above the quantile adds less than 1e-17 to its probability.
        private const double Reach = 8.5;

        private double width, quantile;

        public RiskFigures Fit(double[] z)
        {
            width = Width(z);
            if (width == 0)
            {
                quantile = z[0];
                return new(-quantile, -quantile);
            }

            // Half of the kernels at or below the 2αn-th value lies below it, so the quantile can be no higher.
            var tailDays = alpha * z.Length;
            var lowest = Ranking.Smallest(z, (int)Math.Ceiling(2 * tailDays) + 1);
            var top = z[lowest[^1]] + width;

            // From here on, in units of the width.
            var centres = Array.ConvertAll(Ranking.AtOrBelow(z, top + (Reach * width), new int[256]).ToArray(), t => z[t] / width);
            double MassBelow(double q) => centres.Sum(x => Normal.CDF(0, 1, q - x));
            var root = Brent.FindRoot(q => MassBelow(q) - tailDays, (z[lowest[0]] / width) - Reach, top / width, 1e-12, 200);
            var sumBelow = centres.Sum(x => (x * Normal.CDF(0, 1, root - x)) - Normal.PDF(0, 1, root - x));
            quantile = root * width;
            return new(-quantile, -width * sumBelow / tailDays);
        }

        public RiskGradient Differentiate(double[] z, Attribution attribution)
        {
            var gradient = new RiskGradient(z.Length);
            double density = 0, varByWidth = 0;
            for (var t = 0; t < z.Length; t++)
            {
                var distance = width == 0 ? Normal.InvCDF(0, 1, alpha) : (quantile - z[t]) / width;
                gradient.Var[t] = -Normal.PDF(0, 1, distance);
                gradient.Es[t] = -Normal.CDF(0, 1, distance) / (alpha * z.Length);
                density -= gradient.Var[t];
                varByWidth += gradient.Var[t] * distance;
            }

            TensorPrimitives.Divide(gradient.Var, density, gradient.Var);
            Moments.AddDeviationGradient(z, varByWidth / density * WidthPerDeviation(z.Length), gradient.Var);
            Moments.AddDeviationGradient(z, density / (alpha * z.Length) * WidthPerDeviation(z.Length), gradient.Es);
            return gradient;
        }
    }

    // A draw is a day plus a normal shock. The days are dealt out in turn, so that all are drawn about equally often.
    private sealed class Drawn(double alpha, int paths, int seed) : ITailFit
    {
        private readonly double[] shocks = [.. Normal.Samples(RandomStreams.For(seed, "kernel"), 0, 1).Take(paths)];
        private readonly double[] draws = new double[paths];
        private readonly EquallyLikelyFit empirical = SimulatedFit.Quantile(alpha);
        private int[] days = [];

        public RiskFigures Fit(double[] z)
        {
            if (days.Length == 0)
                days = Deal(z.Length);
            var width = Width(z);
            for (var path = 0; path < paths; path++)
                draws[path] = z[days[path]] + (width * shocks[path]);
            return empirical.Fit(draws);
        }

        public RiskGradient Differentiate(double[] z, Attribution attribution)
        {
            var byDraw = empirical.Differentiate(draws, Attribution.Exact);
            return new RiskGradient(Chain(byDraw.Var, z), Chain(byDraw.Es, z));
        }

        // The last round may be short. It is spread over the whole window, so that it favours no part of it.
        private int[] Deal(int window)
        {
            var left = paths % window;
            var wholeRounds = Enumerable.Range(0, paths - left).Select(path => path % window);
            var lastRound = Enumerable.Range(0, left).Select(i => (int)((i + 0.5) * window / left));
            return [.. wholeRounds, .. lastRound];
        }

        private double[] Chain(double[] byDraw, double[] z)
        {
            var gradient = new double[z.Length];
            for (var path = 0; path < paths; path++)
                gradient[days[path]] += byDraw[path];

            Moments.AddDeviationGradient(z, Kernels.Dot(byDraw, shocks) * WidthPerDeviation(z.Length), gradient);
            return gradient;
        }
    }
}
