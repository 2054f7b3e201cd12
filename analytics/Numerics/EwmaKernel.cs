using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>The EWMA recursion and its derivative, four days in a step. Day by day, each would wait for the last.</summary>
internal static class EwmaKernel
{
    /// <summary>sigma(t) = √v(t), with v(t) = λ v(t − 1) + (1 − λ) h(t)². A day's digits don't depend on how many follow it.</summary>
    /// <param name="variance">That before the first day.</param>
    public static void Volatilities(ReadOnlySpan<double> pnl, double decay, double variance, Span<double> sigma)
    {
        var done = pnl.Length & ~3;
        var reached = WholeFours(pnl[..done], decay, variance, sigma);
        Span<double> last = [0, 0, 0, 0];
        pnl[done..].CopyTo(last);
        WholeFours(last, decay, reached, last);
        last[..(pnl.Length - done)].CopyTo(sigma[done..]);
    }

    /// <summary>sum(t) += weight × decay^age × row(t), where the last has age 0. Returns decay^length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double AddFading(ReadOnlySpan<double> row, double weight, double decay, Span<double> sum)
    {
        var square = decay * decay;
        var faded = Vector256.Create(square * decay, square, decay, 1);
        var end = row.Length;
        for (; end >= 4; end -= 4, faded *= square * square)
        {
            var four = sum[(end - 4)..end];
            Vector256.FusedMultiplyAdd(Vector256.Create(row[(end - 4)..end]), faded * weight, Vector256.Create<double>(four)).CopyTo(four);
        }

        var left = faded[3];
        for (; end > 0; end--, left *= decay)
            sum[end - 1] = Math.FusedMultiplyAdd(row[end - 1], left * weight, sum[end - 1]);
        return left;
    }

    // Returns the last variance. With a call after the loop, the compiler would carry that through memory.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static double WholeFours(ReadOnlySpan<double> pnl, double decay, double variance, Span<double> sigma)
    {
        var days = MemoryMarshal.Cast<double, Vector256<double>>(pnl);
        var results = MemoryMarshal.Cast<double, Vector256<double>>(sigma)[..days.Length];
        var square = decay * decay;
        var faded = Vector256.Create(decay, square, square * decay, square * square);
        var before = Vector256.Create(variance);
        for (var i = 0; i < days.Length; i++)
        {
            var news = News(days[i], decay);
            results[i] = Vector256.Sqrt(Vector256.FusedMultiplyAdd(before, faded, news));
            before = Vector256.FusedMultiplyAdd(before, Vector256.Create(square * square), Vector256.Shuffle(news, Vector256.Create(3L)));
        }

        return before[0];
    }

    // What four days themselves add to each one's variance. An index of 4 shuffles in a zero.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> News(Vector256<double> pnl, double decay)
    {
        var own = pnl * pnl * (1 - decay);
        var ofTwo = Vector256.FusedMultiplyAdd(Vector256.Shuffle(own, Vector256.Create(4, 0, 1, 2)), Vector256.Create(decay), own);
        return Vector256.FusedMultiplyAdd(Vector256.Shuffle(ofTwo, Vector256.Create(4, 4, 0, 1)), Vector256.Create(decay * decay), ofTwo);
    }
}
