using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>Finds the lowest few of many values without sorting them all.</summary>
internal static class Ranking
{
    private const int Few = 32, FewPiles = 24, OnStack = 128, Halvings = 16, WordBits = 64;

    /// <summary>The indices of the <paramref name="count"/> smallest values, smallest first.</summary>
    [SkipLocalsInit]
    public static int[] Smallest(ReadOnlySpan<double> values, int count)
    {
        count = Math.Min(count, values.Length);
        var indices = AtOrBelow(values, Ceiling(values, count), stackalloc int[OnStack]);
        var keys = indices.Length <= OnStack ? stackalloc double[OnStack] : new double[indices.Length];
        for (var i = 0; i < indices.Length; i++)
            keys[i] = values[indices[i]];
        if (indices.Length > Few)
            return Sorted(keys[..indices.Length], indices)[..count].ToArray();

        Span<int> order = stackalloc int[Few];
        OrderFew(keys, order[..indices.Length]);
        var smallest = new int[count];
        for (var rank = 0; rank < count; rank++)
            smallest[rank] = indices[order[rank]];
        return smallest;
    }

    /// <summary>The indices of the values that are no greater than <paramref name="ceiling"/>, in their own order.</summary>
    /// <param name="found">Receives them, as long as it has room.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<int> AtOrBelow(ReadOnlySpan<double> values, double ceiling, Span<int> found)
    {
        var count = 0;
        for (var start = 0; start < values.Length; start += WordBits)
        {
            if (count + WordBits > found.Length)
                found = (int[])[.. found, .. new int[found.Length + WordBits]];
            for (var bits = NotAbove(values.Slice(start, Math.Min(WordBits, values.Length - start)), ceiling); bits != 0; bits &= bits - 1)
                found[count++] = start + BitOperations.TrailingZeroCount(bits);
        }

        return found[..count];
    }

    // A bit for each of up to 64 values.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong NotAbove(ReadOnlySpan<double> values, double ceiling)
    {
        var bound = Vector256.Create(ceiling);
        ref var first = ref MemoryMarshal.GetReference(values);
        var above = 0ul;
        var i = 0;
        for (; i + 16 <= values.Length; i += 16)
        {
            ref var some = ref Unsafe.Add(ref first, i);
            var bits = Above(ref some, 0, bound) | Above(ref some, 4, bound) | Above(ref some, 8, bound) | Above(ref some, 12, bound);
            above |= (ulong)bits << i;
        }

        for (; i < values.Length; i++)
            above |= (values[i] > ceiling ? 1ul : 0) << i;
        return ~above & (ulong.MaxValue >> (WordBits - values.Length));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Above(ref double values, int first, Vector256<double> bound) =>
        Vector256.GreaterThan(Vector256.LoadUnsafe(ref values, (nuint)first), bound).ExtractMostSignificantBits() << first;

    // Deal the values into piles. The count-th lowest of the piles' minima has at least count values at or below it, and few more.
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Ceiling(ReadOnlySpan<double> values, int count)
    {
        var piles = ((2 * count) + 7) & ~7;
        if (count == 0 || values.Length < 4 * piles)
            return double.PositiveInfinity;

        var minima = piles <= OnStack ? stackalloc double[OnStack] : new double[piles];
        ref var dealt = ref MemoryMarshal.GetReference(values);
        for (var pile = 0; pile < piles; pile += 8)
        {
            Vector256<double> left = Vector256.Create(double.PositiveInfinity), right = left;
            for (var next = pile; next + 8 <= values.Length; next += piles)
            {
                left = Vector256.MinNative(left, Vector256.LoadUnsafe(ref dealt, (nuint)next));
                right = Vector256.MinNative(right, Vector256.LoadUnsafe(ref dealt, (nuint)next + 4));
            }

            left.CopyTo(minima[pile..]);
            right.CopyTo(minima[(pile + 4)..]);
        }

        if (piles > FewPiles)
            return Bisect(minima[..piles], count);
        Span<int> order = stackalloc int[Few];
        OrderFew(minima, order[..piles]);
        return minima[order[count - 1]];
    }

    // Writes the places of the first few keys, lowest first. Each one's rank is counted, which has no branches to foresee.
    // Equal keys keep their order, and NaN comes first. The keys have room for a whole number of fours.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OrderFew(ReadOnlySpan<double> keys, Span<int> order)
    {
        var free = ulong.MaxValue;
        for (var first = 0; first < order.Length; first += 4)
        {
            var four = Vector256.Create(keys[first..]);
            var ranks = Vector256.Create((long)order.Length);
            foreach (var key in keys[..order.Length])
                ranks += Vector256.GreaterThanOrEqual(Vector256.Create(key), four).AsInt64();
            ranks &= Vector256.Equals(four, four).AsInt64();
            for (var i = first; i < Math.Min(first + 4, order.Length); i++)
            {
                var rank = BitOperations.TrailingZeroCount(free & (ulong.MaxValue << (int)ranks[i - first]));
                free ^= 1ul << rank;
                order[rank] = i;
            }
        }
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

    private static Span<int> Sorted(Span<double> keys, Span<int> items)
    {
        if (keys.Length > OnStack)
            return SortedByBuckets(keys, items);
        keys.Sort(items);
        return items;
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

        if (fullest > OnStack)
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
