using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// Eight doubles that are worked on together. Every implementation has eight lanes and fuses its multiplications,
/// so a kernel gives the same digits on every processor.
/// </summary>
internal interface ILanes<TSelf> where TSelf : struct, ILanes<TSelf>
{
    static abstract TSelf Load(ref double source, nuint offset);

    static abstract TSelf Broadcast(double value);

    /// <summary>a × b + c, rounded once.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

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
    public static WideLanes MultiplyAdd(WideLanes a, WideLanes b, WideLanes c) => new(Vector512.FusedMultiplyAdd(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref double destination, nuint offset) => value.StoreUnsafe(ref destination, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Fold() => value.GetLower() + value.GetUpper();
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
}
