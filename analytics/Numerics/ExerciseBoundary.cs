using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Integration;
using static RiskGrid.Analytics.Numerics.VectorFunctions;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// The spot below which an American put is exercised, for four puts at once, by the fixed-point method "FP-B" of Andersen, Lake and
/// Offengelden (2016). The strike and the time to expiry are both one. With b(τ) the boundary's logarithm at a time τ from expiry, and
/// d±(t, x) = (x + (r − q) t)/(σ√t) ± σ√t/2, it iterates b = ln(N/D), where
/// N = e^(−rτ) N(d−(τ, b)) + r ∫ e^(−rt) N(d−(t, b − b(τ − t))) dt, and D is the same with q and d+.
/// The number of steps is fixed, so that values are smooth in the inputs.
/// </summary>
internal sealed class ExerciseBoundary
{
    private const int Nodes = 8, Points = 8, Iterations = 12, PremiumPoints = 24;

    // √τ at Chebyshev's nodes. The one at expiry is left out, since the boundary is known there.
    private static readonly double[] Roots = [.. Enumerable.Range(1, Nodes).Select(j => (1 - Math.Cos(Math.PI * j / Nodes)) / 2)];

    // For each node, its term outside the integral and then the integral's points.
    private static readonly Point[] ForNodes = [.. Roots.SelectMany(root => Quadrature(root, Points).Prepend(new(root * root, 0, [])))];
    private static readonly Point[] ForPremium = [.. Quadrature(1, PremiumPoints)];

    // (b − b(0))² at each node, which is much nearer to a polynomial in √τ than b is.
    private readonly Four[] squares = new Four[Nodes];
    private readonly Term[] terms = new Term[PremiumPoints];
    private Four atExpiry;
    private bool hasYield;

    /// <summary>The logarithm of today's boundary.</summary>
    public Four Today => atExpiry - Vector256.Sqrt(squares[^1]);

    /// <param name="rate">rT: above zero, or zero if the yield is below it.</param>
    /// <param name="yield">qT.</param>
    /// <param name="width">σ√T.</param>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Four rate, Four yield, Four width)
    {
        hasYield = !Vector256.EqualsAll(yield, Four.Zero);
        var highest = Vector256.ConditionalSelect(Vector256.GreaterThan(yield, rate), rate / yield, Four.One);
        atExpiry = Log(highest);
        Guess(rate, yield, width, highest);

        Span<Term> fixedParts = stackalloc Term[ForNodes.Length];
        for (var k = 0; k < fixedParts.Length; k++)
            fixedParts[k] = Term.Of(ForNodes[k], rate, yield, width);
        for (var iteration = 0; iteration < Iterations; iteration++)
            Iterate(fixedParts);

        for (var k = 0; k < terms.Length; k++)
        {
            var term = Term.Of(ForPremium[k], rate, yield, width);
            terms[k] = term with { Drift = term.Drift - (At(ForPremium[k]) * term.PerLog) };
        }
    }

    /// <summary>What early exercise adds to the European put: ∫ r e^(−rt) N(−d−) − q S e^(−qt) N(−d+) dt, with d±(t, ln S − b(1 − t)).</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Four Premium(Four spot, Four logSpot)
    {
        Span<Four> lowers = stackalloc Four[PremiumPoints];
        Span<Four> uppers = stackalloc Four[hasYield ? PremiumPoints : 0];
        for (var k = 0; k < lowers.Length; k++)
            lowers[k] = -terms[k].Lower(logSpot);
        for (var k = 0; k < uppers.Length; k++)
            uppers[k] = lowers[k] - terms[k].Width;
        ToNormal(lowers);
        ToNormal(uppers);

        var interest = Four.Zero;
        var dividends = Four.Zero;
        for (var k = 0; k < lowers.Length; k++)
            interest += terms[k].OfRate * lowers[k];
        for (var k = 0; k < uppers.Length; k++)
            dividends += terms[k].OfYield * uppers[k];
        return interest - (spot * dividends);
    }

    private static void ToNormal(Span<Four> values) => OptionKernel.ToNormal(MemoryMarshal.Cast<Four, double>(values));

    // Gauss-Legendre in θ, with t = τ cos²θ, which takes the square roots at both ends out of the integrand.
    private static IEnumerable<Point> Quadrature(double root, int order)
    {
        var rule = new GaussLegendreRule(0, Math.PI / 2, order);
        return rule.Abscissas.Zip(rule.Weights, (angle, weight) =>
            new Point(Math.Pow(root * Math.Cos(angle), 2), weight * root * root * Math.Sin(2 * angle), Lagrange(root * Math.Sin(angle))));
    }

    private static double[] Lagrange(double root) =>
        Array.ConvertAll(Roots, own => Roots.Where(other => other != own).Aggregate(root / own, (product, other) => product * (root - other) / (own - other)));

    // From the boundary at expiry towards that of a perpetual put.
    private void Guess(Four rate, Four yield, Four width, Four highest)
    {
        var variance = width * width;
        var centre = Vector256.Create(0.5) - ((rate - yield) / variance);
        var exponent = centre - Vector256.Sqrt((centre * centre) + (rate * 2 / variance));
        var perpetual = exponent / (exponent - Four.One);
        var gap = Vector256.MaxNative(highest - perpetual, highest * 1e-9);
        for (var j = 0; j < Nodes; j++)
        {
            var left = Exp(Vector256.MaxNative(width * highest * (-2 * Roots[j]) / gap, Vector256.Create(-50.0)));
            var below = Log(perpetual + (gap * left)) - atExpiry;
            squares[j] = below * below;
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Iterate(ReadOnlySpan<Term> fixedParts)
    {
        // Without a yield, D has no integral.
        var inDenominator = hasYield ? Points + 1 : 1;
        Span<Four> lowers = stackalloc Four[ForNodes.Length];
        Span<Four> uppers = stackalloc Four[Nodes * inDenominator];
        for (var j = 0; j < Nodes; j++)
        {
            var own = atExpiry - Vector256.Sqrt(squares[j]);
            var first = j * (Points + 1);
            lowers[first] = fixedParts[first].Lower(own);
            for (var k = first + 1; k <= first + Points; k++)
                lowers[k] = fixedParts[k].Lower(own - At(ForNodes[k]));
            for (var k = 0; k < inDenominator; k++)
                uppers[(j * inDenominator) + k] = lowers[first + k] + fixedParts[first + k].Width;
        }

        ToNormal(lowers);
        ToNormal(uppers);
        var least = Vector256.Create(1e-100);
        for (var j = 0; j < Nodes; j++)
        {
            var numerator = Four.Zero;
            var denominator = Four.Zero;
            var first = j * (Points + 1);
            for (var k = first; k <= first + Points; k++)
                numerator += fixedParts[k].OfRate * lowers[k];
            for (var k = 0; k < inDenominator; k++)
                denominator += fixedParts[first + k].OfYield * uppers[(j * inDenominator) + k];
            var ratio = Vector256.MaxNative(numerator, least) / Vector256.MaxNative(denominator, least);
            var below = Vector256.MinNative(Log(ratio) - atExpiry, Four.Zero);
            squares[j] = below * below;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Four At(Point point)
    {
        var square = Four.Zero;
        for (var j = 0; j < Nodes; j++)
            square = Vector256.FusedMultiplyAdd(squares[j], Vector256.Create(point.Shares[j]), square);
        return atExpiry - Vector256.Sqrt(Vector256.MaxNative(square, Four.Zero));
    }

    /// <param name="Weight">In the integral. Zero for a term outside it.</param>
    /// <param name="Shares">Of each node in the boundary at that time.</param>
    private sealed record Point(double Time, double Weight, double[] Shares);

    /// <summary>All of one term that doesn't depend on the spot.</summary>
    private readonly record struct Term(Four Width, Four PerLog, Four Drift, Four OfRate, Four OfYield)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static Term Of(Point point, Four rate, Four yield, Four width)
        {
            var own = width * Math.Sqrt(point.Time);
            var perLog = Four.One / own;
            return new(
                own,
                perLog,
                ((rate - yield) * point.Time * perLog) - (own * 0.5),
                Exp(rate * -point.Time) * (point.Weight == 0 ? Four.One : rate * point.Weight),
                Exp(yield * -point.Time) * (point.Weight == 0 ? Four.One : yield * point.Weight));
        }

        /// <summary>d−.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Four Lower(Four log) => Vector256.FusedMultiplyAdd(log, PerLog, Drift);
    }
}
