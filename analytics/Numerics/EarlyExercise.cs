using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// What the right to exercise early adds to European options of one strike. A call is the put with spot and strike swapped, and rate and
/// yield. It keeps the last boundary, so scenarios that move only the spot share one. Not for several threads.
/// </summary>
/// <param name="sign">1 for a call and −1 for a put.</param>
internal sealed class EarlyExercise(int sign, double strike)
{
    private const int LatticeSteps = 200;

    // Below these, rT earns too little to count, and σ√T leaves the equations without digits.
    private const double LeastRate = 1e-10, LeastWidth = 1e-5;

    private ExerciseBoundary? boundary;
    private (Vector256<double> Rate, Vector256<double> Yield, Vector256<double> Width) solved;

    /// <summary>Whether no option of these inputs is ever exercised early.</summary>
    public static bool IsWorthless(int sign, double rate, double yield) => sign > 0 ? IsWorthless(-1, yield, rate) : rate <= 0 && yield >= rate;

    /// <summary>Turns European values into American ones. All spans have one length, a multiple of four.</summary>
    /// <param name="rates">rT.</param>
    /// <param name="yields">qT.</param>
    /// <param name="widths">σ√T.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<double> values, ReadOnlySpan<double> spots, ReadOnlySpan<double> rates, ReadOnlySpan<double> yields, ReadOnlySpan<double> widths)
    {
        for (var i = 0; i < values.Length; i += 4)
        {
            var spot = Vector256.Create(spots[i..]);
            var (premium, isExercised) = Of(spot, Vector256.Create(rates[i..]), Vector256.Create(yields[i..]), Vector256.Create(widths[i..]));
            var european = Vector256.Create<double>(values[i..]);
            var held = Vector256.ConditionalSelect(isExercised, european, european + Vector256.MaxNative(premium, Vector256<double>.Zero));
            Vector256.MaxNative(held, (spot - Vector256.Create(strike)) * sign).CopyTo(values[i..]);
        }
    }

    /// <summary>The premiums of four options, which go on smoothly into the region of exercise, and a mask of those that are in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Vector256<double> Premium, Vector256<double> IsExercised) Of(
        Vector256<double> spot, Vector256<double> rate, Vector256<double> yield, Vector256<double> width)
    {
        var zero = Vector256<double>.Zero;
        var paid = sign > 0 ? spot : Vector256.Create(strike);
        var ratio = sign > 0 ? Vector256.Create(strike) / spot : spot / strike;
        if (sign > 0)
            (rate, yield) = (yield, rate);
        rate = Vector256.AndNot(rate, Vector256.LessThan(Vector256.Abs(rate), Vector256.Create(LeastRate)));
        width = Vector256.MaxNative(width, Vector256.Create(LeastWidth));

        var gains = Vector256.LessThan(yield, rate - Vector256.Create(LeastRate));
        var hasTwoBoundaries = gains & Vector256.LessThan(rate, zero);
        var hasOne = Vector256.GreaterThan(rate, zero) | Vector256.AndNot(gains, hasTwoBoundaries);
        var premium = zero;
        var isExercised = zero;
        if (Vector256.AnyWhereAllBitsSet(hasOne))
        {
            var put = Solved(Vector256.ConditionalSelect(hasOne, rate, Vector256.Create(0.01)), yield & hasOne, width);
            var log = VectorFunctions.Log(ratio);
            premium = put.Premium(ratio, log) & hasOne;
            isExercised = Vector256.LessThan(log, put.Today) & hasOne;
        }

        for (var i = 0; i < 4 && Vector256.AnyWhereAllBitsSet(hasTwoBoundaries); i++)
        {
            if (hasTwoBoundaries[i] != 0)
                premium = premium.WithElement(i, OnLattice(ratio[i], rate[i], yield[i], width[i]));
        }

        return (premium * paid, isExercised);
    }

    // With q < r < 0, a put is exercised only between two boundaries. A binomial lattice gives American less European, whose errors mostly cancel.
    private static double OnLattice(double spot, double rate, double yield, double width)
    {
        var step = width / Math.Sqrt(LatticeSteps);
        var drift = ((rate - yield) / LatticeSteps) - Math.Log(Math.Cosh(step));
        var half = Math.Exp(-rate / LatticeSteps) / 2;
        var up = Math.Exp(2 * step);
        Span<double> american = stackalloc double[LatticeSteps + 2];
        Span<double> european = stackalloc double[LatticeSteps + 2];
        for (var time = LatticeSteps; time >= 0; time--)
        {
            var level = spot * Math.Exp(time * (drift - step));
            for (var node = 0; node <= time; node++, level *= up)
            {
                american[node] = Math.Max(half * (american[node] + american[node + 1]), 1 - level);
                european[node] = time == LatticeSteps ? american[node] : half * (european[node] + european[node + 1]);
            }
        }

        return american[0] - european[0];
    }

    private ExerciseBoundary Solved(Vector256<double> rate, Vector256<double> yield, Vector256<double> width)
    {
        if (boundary is not null && solved.Rate == rate && solved.Yield == yield && solved.Width == width)
            return boundary;
        boundary ??= new();
        boundary.Solve(rate, yield, width);
        solved = (rate, yield, width);
        return boundary;
    }
}
