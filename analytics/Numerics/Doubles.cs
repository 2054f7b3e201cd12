using System.Runtime.Intrinsics;

namespace RiskGrid.Analytics.Numerics;

/// <summary>One register of doubles, for formulas that take each by itself. Those have the same digits at any width.</summary>
internal interface IDoubles<TSelf> where TSelf : unmanaged, IDoubles<TSelf>
{
    static abstract TSelf Of(double value);

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    /// <summary>a × b + c, rounded once.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    static abstract TSelf Min(TSelf a, TSelf b);

    static abstract TSelf Max(TSelf a, TSelf b);

    static abstract TSelf Abs(TSelf a);

    static abstract TSelf IfNegative(TSelf a, TSelf ifSo, TSelf ifNot);

    /// <summary>a × 2^n. Here and below, n comes with <see cref="VectorFunctions.Rounder"/> added.</summary>
    static abstract TSelf TimesPowerOfTwo(TSelf a, TSelf n);

    /// <summary>a / 2^n.</summary>
    static abstract TSelf OverPowerOfTwo(TSelf a, TSelf n);

    /// <summary>The n for which a / 2^n is from 1 to 2.</summary>
    static abstract TSelf Exponent(TSelf a);
}

/// <summary>256 bits.</summary>
internal readonly record struct FourDoubles(Vector256<double> Value) : IDoubles<FourDoubles>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles Of(double value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles operator +(FourDoubles a, FourDoubles b) => new(a.Value + b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles operator -(FourDoubles a, FourDoubles b) => new(a.Value - b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles operator *(FourDoubles a, FourDoubles b) => new(a.Value * b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles operator /(FourDoubles a, FourDoubles b) => new(a.Value / b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles MultiplyAdd(FourDoubles a, FourDoubles b, FourDoubles c) => new(Vector256.FusedMultiplyAdd(a.Value, b.Value, c.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles Min(FourDoubles a, FourDoubles b) => new(Vector256.MinNative(a.Value, b.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles Max(FourDoubles a, FourDoubles b) => new(Vector256.MaxNative(a.Value, b.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles Abs(FourDoubles a) => new(Vector256.Abs(a.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles IfNegative(FourDoubles a, FourDoubles ifSo, FourDoubles ifNot) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.Value, default), ifSo.Value, ifNot.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles TimesPowerOfTwo(FourDoubles a, FourDoubles n) => new((a.Value.AsInt64() + (n.Value.AsInt64() << 52)).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles OverPowerOfTwo(FourDoubles a, FourDoubles n) => new((a.Value.AsInt64() - (n.Value.AsInt64() << 52)).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles Exponent(FourDoubles a) =>
        new(((a.Value.AsInt64() >>> 52) + Vector256.Create(VectorFunctions.Rounder - 1023).AsInt64()).AsDouble());
}

/// <summary>512 bits.</summary>
internal readonly record struct EightDoubles(Vector512<double> Value) : IDoubles<EightDoubles>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles Of(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles operator +(EightDoubles a, EightDoubles b) => new(a.Value + b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles operator -(EightDoubles a, EightDoubles b) => new(a.Value - b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles operator *(EightDoubles a, EightDoubles b) => new(a.Value * b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles operator /(EightDoubles a, EightDoubles b) => new(a.Value / b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles MultiplyAdd(EightDoubles a, EightDoubles b, EightDoubles c) => new(Vector512.FusedMultiplyAdd(a.Value, b.Value, c.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles Min(EightDoubles a, EightDoubles b) => new(Vector512.MinNative(a.Value, b.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles Max(EightDoubles a, EightDoubles b) => new(Vector512.MaxNative(a.Value, b.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles Abs(EightDoubles a) => new(Vector512.Abs(a.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles IfNegative(EightDoubles a, EightDoubles ifSo, EightDoubles ifNot) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.Value, default), ifSo.Value, ifNot.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles TimesPowerOfTwo(EightDoubles a, EightDoubles n) => new((a.Value.AsInt64() + (n.Value.AsInt64() << 52)).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles OverPowerOfTwo(EightDoubles a, EightDoubles n) => new((a.Value.AsInt64() - (n.Value.AsInt64() << 52)).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EightDoubles Exponent(EightDoubles a) =>
        new(((a.Value.AsInt64() >>> 52) + Vector512.Create(VectorFunctions.Rounder - 1023).AsInt64()).AsDouble());
}
