using System.Buffers;
using System.Runtime.InteropServices;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// A few columns of many rows, copied side by side. The rows lie all over memory, and a loop over them waits for it.
/// At 512 bytes a row, a core's own cache holds a thousand or so. Each starts on a cache line, since a load that straddles two costs two.
/// </summary>
internal readonly ref struct RowTile<T> where T : struct, ILanes<T>
{
    public const int Width = 64;

    private readonly ReadOnlyMemory<double>[] rows;
    private readonly double[] buffer;
    private readonly Span<double> values;

    public RowTile(ReadOnlyMemory<double>[] rows)
    {
        this.rows = rows;
        buffer = ArrayPool<double>.Shared.Rent((rows.Length * Width) + 8);

        // If the collector moves the buffer afterwards, only speed is lost.
        var toLineStart = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(buffer, 0) & 63) / sizeof(double);
        values = buffer.AsSpan(toLineStart, rows.Length * Width);
    }

    /// <summary>The first of a row's values. The row must have passed <see cref="Check"/>.</summary>
    public ref double this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.Add(ref MemoryMarshal.GetReference(values), (nuint)(uint)row * Width);
    }

    /// <summary>Checks once what the innermost loops then take on trust.</summary>
    public void Check(int[] picks) => Kernels.CheckPicks(picks, rows.Length);

    /// <summary>Takes the columns from <paramref name="start"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(int start)
    {
        for (var i = 0; i < rows.Length; i++)
        {
            ref var from = ref MemoryMarshal.GetReference(Columns(rows[i].Span, start, values.Slice(i * Width, Width)));
            ref var to = ref this[i];
            for (nuint t = 0; t < Width; t += 16)
            {
                T.Load(ref from, t).Store(ref to, t);
                T.Load(ref from, t + 8).Store(ref to, t + 8);
            }
        }
    }

    /// <summary>A tile's width of values. Where that reaches beyond either end, they are put in <paramref name="spare"/>, among zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<double> Columns(ReadOnlySpan<double> row, int start, Span<double> spare)
    {
        if (start >= 0 && start + Width <= row.Length)
            return row.Slice(start, Width);
        spare.Clear();
        row[Math.Max(start, 0)..Math.Min(start + Width, row.Length)].CopyTo(spare[Math.Max(-start, 0)..]);
        return spare[..Width];
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(buffer);
}
