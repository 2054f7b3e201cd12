using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static RiskGrid.Analytics.Numerics.VectorFunctions;

namespace RiskGrid.Analytics.Numerics;

/// <summary>Black's formula on several scenarios at a time. It gives the same digits on every processor.</summary>
internal static class OptionKernel
{
    // The normal distribution is within 1e-18 of 0 or 1 beyond this.
    private const double FarTail = 9;

    /// <summary>An input of the formula, in each vector of scenarios.</summary>
    private interface IInput<T>
    {
        T this[int i] { get; }

        /// <summary>x over the input.</summary>
        T Divide(T x, int i);
    }

    /// <summary>value = φ (F N(φ d1) − K N(φ d2)), with d1 = ln(F/K)/w + w/2 and d2 = d1 − w.</summary>
    /// <param name="sign">φ: 1 for a call and −1 for a put.</param>
    /// <param name="forwards">F, the present value of the underlying.</param>
    /// <param name="strikes">K, the present value of the strike.</param>
    /// <param name="widths">w = σ√T.</param>
    /// <param name="values">As long as the others, which is a multiple of eight.</param>
    public static void Black(int sign, ReadOnlySpan<double> forwards, ReadOnlySpan<double> strikes, ReadOnlySpan<double> widths, Span<double> values)
    {
        if (Vector512.IsHardwareAccelerated)
            Black<EightDoubles>(sign, forwards, strikes, widths, values);
        else
            Black<FourDoubles>(sign, forwards, strikes, widths, values);
    }

    /// <summary>The same where only the underlying moves.</summary>
    public static void Black(int sign, ReadOnlySpan<double> forwards, double strike, double width, Span<double> values)
    {
        if (Vector512.IsHardwareAccelerated)
            Black<EightDoubles>(sign, forwards, strike, width, values);
        else
            Black<FourDoubles>(sign, forwards, strike, width, values);
    }

    /// <summary>Turns each d into N(d), the standard normal distribution function. They are a multiple of eight.</summary>
    public static void ToNormal(Span<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length % 8, 0);
        if (Vector512.IsHardwareAccelerated)
            ToNormal(MemoryMarshal.Cast<double, EightDoubles>(values));
        else
            ToNormal(MemoryMarshal.Cast<double, FourDoubles>(values));
    }

    /// <summary>levels(t) = max(level + perUnit × change(t), least), and the level itself beyond the last change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Move(double level, double perUnit, ReadOnlySpan<double> changes, double least, Span<double> levels)
    {
        var moves = MemoryMarshal.Cast<double, Vector256<double>>(changes);
        var moved = MemoryMarshal.Cast<double, Vector256<double>>(levels)[..moves.Length];
        for (var i = 0; i < moves.Length; i++)
            moved[i] = Vector256.MaxNative(Vector256.FusedMultiplyAdd(moves[i], Vector256.Create(perUnit), Vector256.Create(level)), Vector256.Create(least));
        for (var t = 4 * moves.Length; t < changes.Length; t++)
            levels[t] = Math.Max(Math.FusedMultiplyAdd(changes[t], perUnit, level), least);
        levels[changes.Length..].Fill(level);
    }

    /// <summary>gains(t) = (values(t) − today) × scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gains(ReadOnlySpan<double> values, double today, double scale, Span<double> gains)
    {
        var fours = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var results = MemoryMarshal.Cast<double, Vector256<double>>(gains)[..fours.Length];
        for (var i = 0; i < fours.Length; i++)
            results[i] = (fours[i] - Vector256.Create(today)) * scale;
        for (var t = 4 * fours.Length; t < values.Length; t++)
            gains[t] = (values[t] - today) * scale;
    }

    internal static void Black<T>(int sign, ReadOnlySpan<double> forwards, ReadOnlySpan<double> strikes, ReadOnlySpan<double> widths, Span<double> values)
        where T : unmanaged, IDoubles<T> =>
        Black<T, Moving<T>>(sign, forwards, new(strikes[..values.Length]), new(widths[..values.Length]), values);

    internal static void Black<T>(int sign, ReadOnlySpan<double> forwards, double strike, double width, Span<double> values)
        where T : unmanaged, IDoubles<T> =>
        Black<T, Still<T>>(sign, forwards, new(strike), new(width), values);

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void ToNormal<T>(Span<T> values) where T : unmanaged, IDoubles<T>
    {
        Span<T> densities = stackalloc T[values.Length];
        for (var i = 0; i < values.Length; i++)
            densities[i] = Exp(T.Max(values[i] * values[i] * T.Of(-0.5), T.Of(-700)));
        for (var i = 0; i < values.Length; i++)
            values[i] = TimesNormal(T.Of(1), values[i], densities[i] * ScaledTail(TailArgument(values[i])));
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Black<T, TInput>(int sign, ReadOnlySpan<double> forwards, TInput k, TInput w, Span<double> values)
        where T : unmanaged, IDoubles<T>
        where TInput : IInput<T>, allows ref struct
    {
        var results = MemoryMarshal.Cast<double, T>(values);
        var f = MemoryMarshal.Cast<double, T>(forwards)[..results.Length];

        // Short loops let the processor work on several vectors at once, where one long chain would not.
        Span<T> densities = stackalloc T[results.Length];
        Span<T> tails = stackalloc T[2 * results.Length];
        for (var i = 0; i < results.Length; i++)
            results[i] = Log(k.Divide(f[i], i));
        for (var i = 0; i < results.Length; i++)
        {
            var d1 = T.MultiplyAdd(w[i], T.Of(0.5), w.Divide(results[i], i));
            results[i] = d1;
            densities[i] = T.Max(d1 * d1 * T.Of(-0.5), T.Of(-700));
            tails[2 * i] = TailArgument(d1);
            tails[(2 * i) + 1] = TailArgument(d1 - w[i]);
        }

        foreach (ref var density in densities)
            density = Exp(density);
        foreach (ref var tail in tails)
            tail = ScaledTail(tail);

        // F e^(−d1²/2) = K e^(−d2²/2), so one exponential serves both tails.
        var phi = T.Of(sign);
        for (var i = 0; i < results.Length; i++)
        {
            var density = f[i] * densities[i];
            var received = TimesNormal(f[i], results[i] * phi, density * tails[2 * i]);
            var paid = TimesNormal(k[i], (results[i] - w[i]) * phi, density * tails[(2 * i) + 1]);
            results[i] = (received - paid) * phi;
        }
    }

    // a N(d), given a N(−|d|).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T TimesNormal<T>(T amount, T d, T tail) where T : unmanaged, IDoubles<T> => T.IfNegative(d, tail, amount - tail);

    // t = (19x/9 − 5)/(x + 5), which goes from −1 to 1 as x = |d| goes from 0 to 9.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T TailArgument<T>(T d) where T : unmanaged, IDoubles<T>
    {
        var x = T.Min(T.Abs(d), T.Of(FarTail));
        return Step(x, T.Of(19.0 / 9), -5) / (x + T.Of(5));
    }

    // N(−x) e^(x²/2): a Chebyshev fit in t, good to 1e-17.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T ScaledTail<T>(T t) where T : unmanaged, IDoubles<T>
    {
        var square = t * t;
        var odd = Step(T.Of(1.727233463157502e-11), square, -3.998890562635669e-10);
        var even = Step(T.Of(2.180709826619311e-11), square, -7.018491929640721e-10);
        odd = Step(Step(Step(odd, square, 8.394668241469483e-09), square, -2.0284172586194106e-07), square, 5.344255564842893e-06);
        even = Step(Step(Step(even, square, 1.3892123470231182e-08), square, -6.364503812246016e-08), square, -1.4821982994763425e-05);
        odd = Step(Step(odd, square, -9.470065401009316e-05), square, -0.005407565793292881);
        even = Step(Step(even, square, 0.0010596635465191025), square, 0.018921225999123856);
        odd = Step(Step(odd, square, -0.05013270205499509), square, -0.17247078648815903);
        even = Step(Step(even, square, 0.10435487521953356), square, 0.14757850208620837);
        return T.MultiplyAdd(odd, t, even);
    }

    private readonly ref struct Moving<T>(ReadOnlySpan<double> values) : IInput<T> where T : unmanaged, IDoubles<T>
    {
        private readonly ReadOnlySpan<T> vectors = MemoryMarshal.Cast<double, T>(values);

        public T this[int i]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => vectors[i];
        }

        public T Divide(T x, int i) => x / vectors[i];
    }

    private readonly struct Still<T>(double value) : IInput<T> where T : unmanaged, IDoubles<T>
    {
        private readonly T level = T.Of(value), inverse = T.Of(1 / value);

        public T this[int i] => level;

        public T Divide(T x, int i) => x * inverse;
    }
}
