using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// A register-blocked matrix product: result(i, p) = Σ row(i, t) × matrix(t, p). The matrix is stored in panels of eight columns, and six
/// rows are worked on at once. Each element is summed in the order of t, so it doesn't depend on which other rows are present.
/// </summary>
internal static class PanelProduct
{
    private const int Rows = 6;

    /// <summary>Where matrix(t, p) is stored.</summary>
    public static int IndexOf(int t, int column, int depth) => (column / 8 * depth * 8) + (t * 8) + (column % 8);

    /// <summary>Stores consecutive rows of the matrix, from row <paramref name="first"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Place(ReadOnlySpan<double> rows, int first, int depth, double[] panels)
    {
        var columns = panels.Length / depth;
        for (var column = 0; column < columns; column += 8)
        {
            for (int from = column, to = IndexOf(first, column, depth); from < rows.Length; from += columns, to += 8)
                rows.Slice(from, 8).CopyTo(panels.AsSpan(to, 8));
        }
    }

    /// <summary>Interleaves rows of equal length, six at a time, so that the kernel reads them in one stream.</summary>
    public static double[] Pack(IReadOnlyList<double[]> rows)
    {
        var depth = rows[0].Length;
        var packed = new double[(rows.Count + Rows - 1) / Rows * Rows * depth];
        for (var i = 0; i < rows.Count; i++)
        {
            var row = rows[i];
            for (var t = 0; t < depth; t++)
                packed[(i / Rows * Rows * depth) + (t * Rows) + (i % Rows)] = row[t];
        }

        return packed;
    }

    /// <param name="panels">An even number of them.</param>
    /// <param name="results">One array for each row. The product fills its first elements.</param>
    public static void Multiply(double[] packedRows, double[] panels, int depth, double[][] results)
    {
        if (Vector512.IsHardwareAccelerated)
            Multiply<WideLanes>(packedRows, panels, depth, results);
        else
            Multiply<PortableLanes>(packedRows, panels, depth, results);
    }

    internal static void Multiply<T>(double[] packedRows, double[] panels, int depth, double[][] results) where T : struct, ILanes<T>
    {
        var width = T.IsWide ? 16 : 8;
        var spare = new double[panels.Length / depth];
        double[][] whole = [.. results, .. Enumerable.Repeat(spare, Rows - 1)];
        for (var column = 0; column < spare.Length; column += width)
        {
            for (var first = 0; first < results.Length; first += Rows)
                Tile<T>(packedRows.AsSpan(first * depth, Rows * depth), panels.AsSpan(column * depth, width * depth), whole.AsSpan(first, Rows), column);
        }
    }

    // Twelve registers of sums keep both multipliers busy. That is two panels of wide lanes, and one of the others.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tile<T>(ReadOnlySpan<double> rows, ReadOnlySpan<double> panels, ReadOnlySpan<double[]> results, int column) where T : struct, ILanes<T>
    {
        T s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default;
        T t0 = default, t1 = default, t2 = default, t3 = default, t4 = default, t5 = default;
        ref var a = ref MemoryMarshal.GetReference(rows);
        ref var b = ref MemoryMarshal.GetReference(panels);
        var length = (nuint)(rows.Length / Rows * 8);
        for (nuint t = 0; t < length; t += 8, a = ref Unsafe.Add(ref a, Rows))
        {
            T x = T.Load(ref b, t), y = T.IsWide ? T.Load(ref b, length + t) : default;
            Add(T.Broadcast(a), x, y, ref s0, ref t0);
            Add(T.Broadcast(Unsafe.Add(ref a, 1)), x, y, ref s1, ref t1);
            Add(T.Broadcast(Unsafe.Add(ref a, 2)), x, y, ref s2, ref t2);
            Add(T.Broadcast(Unsafe.Add(ref a, 3)), x, y, ref s3, ref t3);
            Add(T.Broadcast(Unsafe.Add(ref a, 4)), x, y, ref s4, ref t4);
            Add(T.Broadcast(Unsafe.Add(ref a, 5)), x, y, ref s5, ref t5);
        }

        Store(s0, t0, results[0], column);
        Store(s1, t1, results[1], column);
        Store(s2, t2, results[2], column);
        Store(s3, t3, results[3], column);
        Store(s4, t4, results[4], column);
        Store(s5, t5, results[5], column);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(T weight, T left, T right, ref T leftSum, ref T rightSum) where T : struct, ILanes<T>
    {
        leftSum = T.MultiplyAdd(weight, left, leftSum);
        if (T.IsWide)
            rightSum = T.MultiplyAdd(weight, right, rightSum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T>(T left, T right, double[] result, int column) where T : struct, ILanes<T>
    {
        ref var start = ref Kernels.Start(result.AsSpan(column), T.IsWide ? 16 : 8);
        left.Store(ref start, 0);
        if (T.IsWide)
            right.Store(ref start, 8);
    }
}
