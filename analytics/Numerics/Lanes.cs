using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// Eight doubles that are worked on together. Every implementation has eight lanes and fuses its multiplications,
/// so a kernel gives the same digits on every processor.
/// </summary>
internal interface ILanes<TSelf> where TSelf : struct, ILanes<TSelf>
{
    static abstract TSelf Load(ref double source, nuint offset);

    static abstract TSelf Broadcast(double value);

    /// <summary>The pair, four times.</summary>
    static abstract TSelf Broadcast(Vector128<double> pair);

    static abstract TSelf operator *(TSelf a, TSelf b);

    /// <summary>Each <see cref="Fold()"/>, side by side.</summary>
    static abstract TSelf Fold(TSelf a, TSelf b);

    /// <summary>The <see cref="Kernels.Total"/> of each four lanes of a and then of b, each of them twice.</summary>
    static abstract TSelf Totals(TSelf a, TSelf b);

    /// <summary>a × b + c, rounded once.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>The same where b is in memory. Loaded apart, it would take a register and an instruction more.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, ref double b, nuint offset, TSelf c);

    /// <summary>Whether each takes one of 32 registers. Otherwise it takes two of 16, and a kernel can hold a quarter as many.</summary>
    static abstract bool IsWide { get; }

    void Store(ref double destination, nuint offset);

    /// <summary>The upper four lanes added to the lower four.</summary>
    Vector256<double> Fold();
}

/// <summary>One 512-bit register.</summary>
internal readonly struct WideLanes(Vector512<double> value) : ILanes<WideLanes>
{
    private readonly Vector512<double> value = value;

    public static bool IsWide => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Load(ref double source, nuint offset) => new(Vector512.LoadUnsafe(ref source, offset));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Broadcast(Vector128<double> pair) => new(Vector512.Create(pair));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator *(WideLanes a, WideLanes b) => new(a.value * b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Fold(WideLanes a, WideLanes b) => new(Avx512F.IsSupported
        ? Avx512F.Shuffle4x128(a.value, b.value, 0b01_00_01_00) + Avx512F.Shuffle4x128(a.value, b.value, 0b11_10_11_10)
        : Vector512.Create(a.Fold(), b.Fold()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Totals(WideLanes a, WideLanes b)
    {
        if (!Avx512F.IsSupported)
            return Unsafe.BitCast<PortableLanes, WideLanes>(PortableLanes.Totals(a.InHalves(), b.InHalves()));
        var pairs = Avx512F.Shuffle4x128(a.value, b.value, 0b10_00_10_00) + Avx512F.Shuffle4x128(a.value, b.value, 0b11_01_11_01);
        return new(pairs + Vector512.Shuffle(pairs, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes MultiplyAdd(WideLanes a, ref double b, nuint offset, WideLanes c) =>
        new(Vector512.FusedMultiplyAdd(a.value, Vector512.LoadUnsafe(ref b, offset), c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes MultiplyAdd(WideLanes a, WideLanes b, WideLanes c) => new(Vector512.FusedMultiplyAdd(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref double destination, nuint offset) => value.StoreUnsafe(ref destination, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Fold() => value.GetLower() + value.GetUpper();

    private PortableLanes InHalves() => new(value.GetLower(), value.GetUpper());
}

/// <summary>Two 256-bit vectors, which the runtime maps to whatever the processor has.</summary>
internal readonly struct PortableLanes(Vector256<double> low, Vector256<double> high) : ILanes<PortableLanes>
{
    private readonly Vector256<double> low = low;
    private readonly Vector256<double> high = high;

    public static bool IsWide => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Load(ref double source, nuint offset) =>
        new(Vector256.LoadUnsafe(ref source, offset), Vector256.LoadUnsafe(ref source, offset + 4));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Broadcast(double value)
    {
        var half = Vector256.Create(value);
        return new(half, half);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Broadcast(Vector128<double> pair)
    {
        var half = Vector256.Create(pair);
        return new(half, half);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator *(PortableLanes a, PortableLanes b) => new(a.low * b.low, a.high * b.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Fold(PortableLanes a, PortableLanes b) => new(a.Fold(), b.Fold());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Totals(PortableLanes a, PortableLanes b) => new(Totals(a.low, a.high), Totals(b.low, b.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes MultiplyAdd(PortableLanes a, ref double b, nuint offset, PortableLanes c) => new(
        Vector256.FusedMultiplyAdd(a.low, Vector256.LoadUnsafe(ref b, offset), c.low),
        Vector256.FusedMultiplyAdd(a.high, Vector256.LoadUnsafe(ref b, offset + 4), c.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes MultiplyAdd(PortableLanes a, PortableLanes b, PortableLanes c) =>
        new(Vector256.FusedMultiplyAdd(a.low, b.low, c.low), Vector256.FusedMultiplyAdd(a.high, b.high, c.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref double destination, nuint offset)
    {
        low.StoreUnsafe(ref destination, offset);
        high.StoreUnsafe(ref destination, offset + 4);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Fold() => low + high;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Totals(Vector256<double> a, Vector256<double> b)
    {
        var pairs = Avx.IsSupported
            ? Avx.Permute2x128(a, b, 0x20) + Avx.Permute2x128(a, b, 0x31)
            : Vector256.Create(a.GetLower() + a.GetUpper(), b.GetLower() + b.GetUpper());
        return pairs + Vector256.Shuffle(pairs, Vector256.Create(1, 0, 3, 2));
    }
}
