using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>The vector loops behind P&amp;L histories and marginals. Each sums in one fixed order.</summary>
internal static class Kernels
{
    /// <summary>sum(t) += Σ weight(i) × row(i, t), adding the rows in order. It waits for memory, so it reads eight side by side.</summary>
    public static void AddWeightedRows(ReadOnlySpan<ReadOnlyMemory<double>> rows, ReadOnlySpan<double> weights, Span<double> sum)
    {
        var i = 0;
        for (; i + 8 <= rows.Length; i += 8)
            AddEightRows(rows.Slice(i, 8), weights.Slice(i, 8), sum);
        for (; i < rows.Length; i++)
            AddWeighted(rows[i].Span[..sum.Length], weights[i], sum);
    }

    /// <summary>sum(t) += weight × row(t).</summary>
    public static void AddWeighted(ReadOnlySpan<double> row, double weight, Span<double> sum) =>
        TensorPrimitives.FusedMultiplyAdd(row, weight, sum, sum);

    /// <summary>The index of the last value that is not zero, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int LastNonZero(ReadOnlySpan<double> values)
    {
        var end = values.Length;
        while (end >= 4 && Vector256.Create(values[(end - 4)..end]) == Vector256<double>.Zero)
            end -= 4;
        while (end > 0 && values[end - 1] == 0)
            end--;
        return end - 1;
    }

    /// <summary>sum(t) += Σ |row(i, t) − centre(t)|, adding the rows in order. It reads four side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddDistances(ReadOnlySpan<ReadOnlyMemory<double>> rows, double[] centre, Span<double> sum)
    {
        var sums = MemoryMarshal.Cast<double, Vector256<double>>(sum);
        var centres = Fours(centre)[..sums.Length];
        for (var first = 0; first < rows.Length; first += 4)
        {
            // The centre itself stands for a row that is not there, since it adds nothing.
            var r0 = Fours(rows[first].Span)[..sums.Length];
            var r1 = Fours(first + 1 < rows.Length ? rows[first + 1].Span : centre)[..sums.Length];
            var r2 = Fours(first + 2 < rows.Length ? rows[first + 2].Span : centre)[..sums.Length];
            var r3 = Fours(first + 3 < rows.Length ? rows[first + 3].Span : centre)[..sums.Length];
            for (var i = 0; i < sums.Length; i++)
            {
                var c = centres[i];
                sums[i] = sums[i] + Vector256.Abs(r0[i] - c) + Vector256.Abs(r1[i] - c) + Vector256.Abs(r2[i] - c) + Vector256.Abs(r3[i] - c);
            }
        }

        for (var t = 4 * sums.Length; t < sum.Length; t++)
        {
            foreach (var row in rows)
                sum[t] += Math.Abs(row.Span[t] - centre[t]);
        }
    }

    /// <summary>Σ a(t) b(t).</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Dot(a, b, b).First;

    /// <summary>Σ row(t) first(t) and Σ row(t) second(t), reading the row once.</summary>
    public static (double First, double Second) Dot(ReadOnlySpan<double> row, ReadOnlySpan<double> first, ReadOnlySpan<double> second) =>
        Vector512.IsHardwareAccelerated ? Dot<WideLanes>(row, first, second) : Dot<PortableLanes>(row, first, second);

    /// <summary>Σ a(t).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        Vector256<double> even = default, odd = default;
        for (; values.Length >= 8; values = values[8..])
        {
            even += Vector256.Create(values);
            odd += Vector256.Create(values[4..]);
        }

        var sum = Total(even + odd);
        foreach (var value in values)
            sum += value;
        return sum;
    }

    /// <summary>Σ ln a(t), for values from 1e-30 to 1e30. It takes one logarithm for each product of eight. Not finite if one is not above zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SumOfLogs(ReadOnlySpan<double> values)
    {
        var fours = Fours(values);
        var sums = Vector256<double>.Zero;
        for (var first = 0; first < fours.Length; first += 8)
        {
            var product = Vector256<double>.One;
            foreach (var four in fours[first..Math.Min(first + 8, fours.Length)])
                product *= Vector256.MaxNative(Vector256<double>.Zero, four);
            sums += Vector256.Log(product);
        }

        var sum = Total(sums);
        foreach (var value in values[(4 * fours.Length)..])
            sum += Math.Log(value);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static (double First, double Second) Dot<T>(ReadOnlySpan<double> row, ReadOnlySpan<double> first, ReadOnlySpan<double> second)
        where T : struct, ILanes<T>
    {
        ref var r = ref MemoryMarshal.GetReference(row);
        ref var a = ref Start(first, row.Length);
        ref var b = ref Start(second, row.Length);
        T a0 = default, a1 = default, b0 = default, b1 = default;
        nuint t = 0;
        for (; t + 16 <= (nuint)row.Length; t += 16)
        {
            T x = T.Load(ref r, t), y = T.Load(ref r, t + 8);
            a0 = T.MultiplyAdd(x, T.Load(ref a, t), a0);
            b0 = T.MultiplyAdd(x, T.Load(ref b, t), b0);
            a1 = T.MultiplyAdd(y, T.Load(ref a, t + 8), a1);
            b1 = T.MultiplyAdd(y, T.Load(ref b, t + 8), b1);
        }

        double firstSum = Total(a0.Fold() + a1.Fold()), secondSum = Total(b0.Fold() + b1.Fold());
        for (var i = (int)t; i < row.Length; i++)
        {
            firstSum = Math.FusedMultiplyAdd(row[i], first[i], firstSum);
            secondSum = Math.FusedMultiplyAdd(row[i], second[i], secondSum);
        }

        return (firstSum, secondSum);
    }

    /// <summary>The first of so many values. Their number is checked once here, so that a loop needs no bounds checks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ref double Start(ReadOnlySpan<double> values, int length) => ref MemoryMarshal.GetReference(values[..length]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double Total(Vector256<double> lanes) => lanes[0] + lanes[2] + (lanes[1] + lanes[3]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector256<double>> Fours(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Vector256<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddEightRows(ReadOnlySpan<ReadOnlyMemory<double>> rows, ReadOnlySpan<double> weights, Span<double> sum)
    {
        ref var r0 = ref Start(rows[0].Span, sum.Length);
        ref var r1 = ref Start(rows[1].Span, sum.Length);
        ref var r2 = ref Start(rows[2].Span, sum.Length);
        ref var r3 = ref Start(rows[3].Span, sum.Length);
        ref var r4 = ref Start(rows[4].Span, sum.Length);
        ref var r5 = ref Start(rows[5].Span, sum.Length);
        ref var r6 = ref Start(rows[6].Span, sum.Length);
        ref var r7 = ref Start(rows[7].Span, sum.Length);
        Vector256<double> w0 = Vector256.Create(weights[0]), w1 = Vector256.Create(weights[1]);
        Vector256<double> w2 = Vector256.Create(weights[2]), w3 = Vector256.Create(weights[3]);
        Vector256<double> w4 = Vector256.Create(weights[4]), w5 = Vector256.Create(weights[5]);
        Vector256<double> w6 = Vector256.Create(weights[6]), w7 = Vector256.Create(weights[7]);
        ref var s = ref MemoryMarshal.GetReference(sum);
        var whole = sum.Length & ~3;
        for (nuint t = 0; t < (nuint)whole; t += 4)
        {
            var total = Vector256.LoadUnsafe(ref s, t);
            total = Vector256.FusedMultiplyAdd(w0, Vector256.LoadUnsafe(ref r0, t), total);
            total = Vector256.FusedMultiplyAdd(w1, Vector256.LoadUnsafe(ref r1, t), total);
            total = Vector256.FusedMultiplyAdd(w2, Vector256.LoadUnsafe(ref r2, t), total);
            total = Vector256.FusedMultiplyAdd(w3, Vector256.LoadUnsafe(ref r3, t), total);
            total = Vector256.FusedMultiplyAdd(w4, Vector256.LoadUnsafe(ref r4, t), total);
            total = Vector256.FusedMultiplyAdd(w5, Vector256.LoadUnsafe(ref r5, t), total);
            total = Vector256.FusedMultiplyAdd(w6, Vector256.LoadUnsafe(ref r6, t), total);
            total = Vector256.FusedMultiplyAdd(w7, Vector256.LoadUnsafe(ref r7, t), total);
            total.StoreUnsafe(ref s, t);
        }

        for (var t = whole; t < sum.Length; t++)
        {
            for (var i = 0; i < rows.Length; i++)
                sum[t] = Math.FusedMultiplyAdd(weights[i], rows[i].Span[t], sum[t]);
        }
    }
}
