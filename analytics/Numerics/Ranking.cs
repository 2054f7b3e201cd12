using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>Finds the lowest few of many values without sorting them all.</summary>
internal static class Ranking
{
    private const int Few = 128, Halvings = 16, Step = 16;

    /// <summary>The indices of the <paramref name="count"/> smallest values, smallest first.</summary>
    public static int[] Smallest(ReadOnlySpan<double> values, int count)
    {
        count = Math.Min(count, values.Length);
        var indices = AtOrBelow(values, Ceiling(values, count), stackalloc int[Few]);
        var keys = indices.Length <= Few ? stackalloc double[indices.Length] : new double[indices.Length];
        for (var i = 0; i < keys.Length; i++)
            keys[i] = values[indices[i]];
        if (keys.Length <= Few)
            keys.Sort(indices);
        else
            indices = SortedByBuckets(keys, indices);
        return indices[..count].ToArray();
    }

    /// <summary>The indices of the values that are no greater than <paramref name="ceiling"/>, in their own order.</summary>
    /// <param name="found">Receives them, as long as it has room.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<int> AtOrBelow(ReadOnlySpan<double> values, double ceiling, Span<int> found)
    {
        var bound = Vector256.Create(ceiling);
        var count = 0;
        for (var start = 0; start < values.Length; start += Step)
        {
            if (count + Step > found.Length)
                found = (int[])[.. found, .. new int[found.Length + Step]];
            var rest = values[start..];
            var above = rest.Length < Step
                ? AboveAtEnd(rest, ceiling)
                : Above(rest, bound) | (Above(rest[4..], bound) << 4) | (Above(rest[8..], bound) << 8) | (Above(rest[12..], bound) << 12);
            for (var others = above ^ 0xFFFF; others != 0; others &= others - 1)
                found[count++] = start + BitOperations.TrailingZeroCount(others);
        }

        return found[..count];
    }

    // Places beyond the end count as above.
    private static uint AboveAtEnd(ReadOnlySpan<double> values, double ceiling)
    {
        var above = 0xFFFFu;
        for (var i = 0; i < values.Length; i++)
            above ^= values[i] > ceiling ? 0 : 1u << i;
        return above;
    }

    // A bit for each of the first four values.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Above(ReadOnlySpan<double> values, Vector256<double> bound) =>
        Vector256.GreaterThan(Vector256.Create(values), bound).ExtractMostSignificantBits();

    // Deal the values into piles. The count-th lowest of the piles' minima has at least count values at or below it, and few more.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Ceiling(ReadOnlySpan<double> values, int count)
    {
        var piles = ((2 * count) + 7) & ~7;
        if (count == 0 || values.Length < 4 * piles)
            return double.PositiveInfinity;

        var minima = piles <= Few ? stackalloc double[piles] : new double[piles];
        values[..piles].CopyTo(minima);
        var lowest = MemoryMarshal.Cast<double, Vector256<double>>(minima);
        for (var start = piles; start + piles <= values.Length; start += piles)
        {
            var dealt = MemoryMarshal.Cast<double, Vector256<double>>(values[start..])[..lowest.Length];
            for (var i = 0; i < lowest.Length; i++)
                lowest[i] = Vector256.MinNative(lowest[i], dealt[i]);
        }

        return Bisect(minima, count);
    }

    // A bound with at least count values at or below it. Counting has no branches to foresee, as selecting has.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Bisect(ReadOnlySpan<double> values, int count)
    {
        var low = TensorPrimitives.Min(values);
        var high = TensorPrimitives.Max(values);
        for (var step = 0; step < Halvings; step++)
        {
            var middle = (low + high) / 2;
            var reached = Vector256<long>.Zero;
            foreach (var four in MemoryMarshal.Cast<double, Vector256<double>>(values))
                reached -= Vector256.LessThanOrEqual(four, Vector256.Create(middle)).AsInt64();
            var surplus = Vector256.Sum(reached) - count;
            if (surplus >= 0 && surplus <= count / 64)
                return middle;
            (low, high) = surplus < 0 ? (middle, high) : (low, middle);
        }

        return high;
    }

    // Most of a sort's time goes in branches that can't be foreseen. Even slices of the keys' range nearly order them with none.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] SortedByBuckets(ReadOnlySpan<double> keys, ReadOnlySpan<int> items)
    {
        var least = TensorPrimitives.Min(keys);
        var last = 2 * keys.Length;
        var scale = last / (TensorPrimitives.Max(keys) - least);
        int Bucket(double key) => double.IsNormal(scale) ? Math.Min((int)((key - least) * scale), last) : 0;

        var next = new int[last + 2];
        foreach (var key in keys)
            next[Bucket(key) + 1]++;
        var fullest = TensorPrimitives.Max<int>(next);
        for (var bucket = 1; bucket < next.Length; bucket++)
            next[bucket] += next[bucket - 1];

        var sortedKeys = new double[keys.Length];
        var sorted = new int[keys.Length];
        for (var i = 0; i < keys.Length; i++)
        {
            var place = next[Bucket(keys[i])]++;
            sortedKeys[place] = keys[i];
            sorted[place] = items[i];
        }

        if (fullest > Few)
            Array.Sort(sortedKeys, sorted);
        else
            SortByInsertion(sortedKeys, sorted);
        return sorted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SortByInsertion(double[] keys, int[] items)
    {
        for (var i = 1; i < keys.Length; i++)
        {
            var key = keys[i];
            var item = items[i];
            var place = i;
            for (; place > 0 && keys[place - 1] > key; place--)
                (keys[place], items[place]) = (keys[place - 1], items[place - 1]);
            keys[place] = key;
            items[place] = item;
        }
    }
}
