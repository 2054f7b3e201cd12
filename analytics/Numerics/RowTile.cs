using System.Buffers;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// A few columns of some rows, copied side by side. The rows lie all over memory, and a loop over them waits for it.
/// Each starts on a cache line, since a load that straddles two costs two.
/// </summary>
internal readonly struct RowTile : IDisposable
{
    /// <summary>As many values as twelve 256-bit registers hold, or six wide ones.</summary>
    public const int Width = 48;

    private const int ValuesInLine = 8;

    private readonly double[] buffer;
    private readonly int first;

    public RowTile(int height)
    {
        buffer = ArrayPool<double>.Shared.Rent((height * Width) + ValuesInLine);

        // If the collector moves the buffer afterwards, only speed is lost.
        first = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(buffer, 0) & 63) / sizeof(double);
    }

    /// <summary>Its first value, for <see cref="Row"/>.</summary>
    public ref double Start => ref buffer[first];

    public Span<double> this[int row] => buffer.AsSpan(first + (row * Width), Width);

    /// <summary>The first value of a tile's row. That is not checked, so it must come from <see cref="BlockedPicks"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double Row(ref double start, int row) => ref Unsafe.Add(ref start, (nuint)(uint)row * Width);

    /// <summary>A tile's width of values. Where that reaches beyond the end, they are put in <paramref name="spare"/>, before zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<double> Columns(ReadOnlySpan<double> source, int start, Span<double> spare) =>
        start + Width <= source.Length ? source.Slice(start, Width) : Padded(source[start..], spare);

    /// <summary>Has the processor fetch what a later <see cref="Columns"/> will read. It may lie beyond the row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch(ReadOnlySpan<double> source, int start)
    {
        var columns = (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(source)) + start;
        for (var t = 0; Sse.IsSupported && t < Width; t += ValuesInLine)
            Sse.Prefetch1(columns + t);
    }

    /// <summary>Takes each row's columns from <paramref name="start"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<ReadOnlyMemory<double>> rows, int start)
    {
        for (var i = 0; i < rows.Length; i++)
            Load(i, Columns(rows[i].Span, start, this[i]));
    }

    /// <summary>Takes one row's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(int row, ReadOnlySpan<double> columns) => Copy(columns[..Width], this[row]);

    /// <summary>Writes a row back, as far as the target goes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(int row, Span<double> target, int start)
    {
        if (start + Width <= target.Length)
            Copy(this[row], target.Slice(start, Width));
        else
            this[row][..(target.Length - start)].CopyTo(target[start..]);
    }

    public void Clear() => Array.Clear(buffer);

    public void Dispose() => ArrayPool<double>.Shared.Return(buffer);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(ReadOnlySpan<double> source, Span<double> target)
    {
        ref var from = ref MemoryMarshal.GetReference(source);
        ref var to = ref MemoryMarshal.GetReference(target);
        for (nuint t = 0; t < Width; t += 16)
        {
            Vector256.LoadUnsafe(ref from, t).StoreUnsafe(ref to, t);
            Vector256.LoadUnsafe(ref from, t + 4).StoreUnsafe(ref to, t + 4);
            Vector256.LoadUnsafe(ref from, t + 8).StoreUnsafe(ref to, t + 8);
            Vector256.LoadUnsafe(ref from, t + 12).StoreUnsafe(ref to, t + 12);
        }
    }

    private static ReadOnlySpan<double> Padded(ReadOnlySpan<double> last, Span<double> spare)
    {
        spare.Clear();
        last.CopyTo(spare);
        return spare[..Width];
    }
}
