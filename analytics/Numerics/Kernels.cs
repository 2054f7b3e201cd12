using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>The vector loops behind P&amp;L histories and marginals. Each sums in one fixed order.</summary>
internal static class Kernels
{
    /// <summary>sum(t) += Σ weight(i) × row(i, t), adding the rows in order.</summary>
    public static void AddWeightedRows(ReadOnlySpan<ReadOnlyMemory<double>> rows, ReadOnlySpan<double> weights, Span<double> sum)
    {
        if (Vector512.IsHardwareAccelerated)
            AddWeightedRows<WideLanes>(rows, weights, sum);
        else
            AddWeightedRows<PortableLanes>(rows, weights, sum);
    }

    /// <summary>sum(t) += weight × row(t).</summary>
    public static void AddWeighted(ReadOnlySpan<double> row, double weight, Span<double> sum) =>
        TensorPrimitives.FusedMultiplyAdd(row, weight, sum, sum);

    /// <summary>sum(t) += |a(t) − b(t)|.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> sum)
    {
        var sums = MemoryMarshal.Cast<double, Vector256<double>>(sum);
        var first = MemoryMarshal.Cast<double, Vector256<double>>(a)[..sums.Length];
        var second = MemoryMarshal.Cast<double, Vector256<double>>(b)[..sums.Length];
        for (var i = 0; i < sums.Length; i++)
            sums[i] += Vector256.Abs(first[i] - second[i]);
        for (var t = 4 * sums.Length; t < sum.Length; t++)
            sum[t] += Math.Abs(a[t] - b[t]);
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
        var fours = MemoryMarshal.Cast<double, Vector256<double>>(values);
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
    internal static void AddWeightedRows<T>(ReadOnlySpan<ReadOnlyMemory<double>> rows, ReadOnlySpan<double> weights, Span<double> sum)
        where T : struct, ILanes<T>
    {
        ref var s = ref MemoryMarshal.GetReference(sum);
        var length = (nuint)sum.Length;
        var i = 0;
        for (; i + 4 <= rows.Length; i += 4)
        {
            ref var r0 = ref Start(rows[i].Span, sum.Length);
            ref var r1 = ref Start(rows[i + 1].Span, sum.Length);
            ref var r2 = ref Start(rows[i + 2].Span, sum.Length);
            ref var r3 = ref Start(rows[i + 3].Span, sum.Length);
            T w0 = T.Broadcast(weights[i]), w1 = T.Broadcast(weights[i + 1]), w2 = T.Broadcast(weights[i + 2]), w3 = T.Broadcast(weights[i + 3]);
            nuint t = 0;
            for (; t + 8 <= length; t += 8)
            {
                var total = T.MultiplyAdd(T.Load(ref r0, t), w0, T.Load(ref s, t));
                total = T.MultiplyAdd(T.Load(ref r1, t), w1, total);
                total = T.MultiplyAdd(T.Load(ref r2, t), w2, total);
                T.MultiplyAdd(T.Load(ref r3, t), w3, total).Store(ref s, t);
            }

            for (; t < length; t++)
            {
                var total = Math.FusedMultiplyAdd(Unsafe.Add(ref r0, t), weights[i], Unsafe.Add(ref s, t));
                total = Math.FusedMultiplyAdd(Unsafe.Add(ref r1, t), weights[i + 1], total);
                total = Math.FusedMultiplyAdd(Unsafe.Add(ref r2, t), weights[i + 2], total);
                Unsafe.Add(ref s, t) = Math.FusedMultiplyAdd(Unsafe.Add(ref r3, t), weights[i + 3], total);
            }
        }

        for (; i < rows.Length; i++)
            AddWeighted(rows[i].Span[..sum.Length], weights[i], sum);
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

    internal static void CheckPicks(int[] picks, int rows)
    {
        if (picks.Length > 0 && (rows == 0 || picks.AsSpan().ContainsAnyExceptInRange(0, rows - 1)))
            throw new ArgumentException("A row that is not there is picked.", nameof(picks));
    }

    /// <summary>The first of so many values. Their number is checked once here, so that a loop needs no bounds checks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ref double Start(ReadOnlySpan<double> values, int length) => ref MemoryMarshal.GetReference(values[..length]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double Total(Vector256<double> lanes) => lanes[0] + lanes[2] + (lanes[1] + lanes[3]);
}
