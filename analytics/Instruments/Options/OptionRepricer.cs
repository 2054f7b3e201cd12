using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Instruments.Options;

/// <summary>Reprices an option with each scenario's spot, volatility, rates and exchange rate.</summary>
internal sealed class OptionRepricer : Repricer
{
    // A shock may take the spot or the volatility to zero or below, where the formula has only a limit.
    private const double Floor = 1e-12;

    // Scenarios at a time, so that the working rows stay on the stack.
    private const int Batch = 528;

    public required BlackScholes Model { get; init; }

    public bool IsAmerican { get; init; }

    /// <summary>Base currency for one unit of the model's value.</summary>
    public required double Scale { get; init; }

    /// <summary>How far the spot moves per unit of a factor's change. Null for the base currency.</summary>
    public Exposure? Spot { get; init; }

    /// <summary>Whether the spot is an exchange rate, which falls when the option's own currency rises.</summary>
    public bool IsOnPair { get; init; }

    /// <summary>How far the rate moves per basis point at each vertex.</summary>
    public required Exposure[] Rates { get; init; }

    /// <summary>The same for the yield.</summary>
    public Exposure[] Yields { get; init; } = [];

    public VolatilitySurface? Surface { get; init; }

    public FactorId? Fx { get; init; }

    /// <summary>The time that passes in each scenario.</summary>
    public double YearsPassing { get; init; }

    /// <summary>The part of a scenario's move that the spot makes before expiry.</summary>
    public double ShareOfMove { get; init; } = 1;

    public override void Pnl(Scenarios scenarios, Span<double> pnl)
    {
        var exercise = IsAmerican ? new EarlyExercise(Model.Sign, Model.Strike) : null;
        Span<double> values = stackalloc double[Batch];
        double? earlier = null;
        if (YearsPassing > 0)
        {
            Value(scenarios, 0, 0, Model.Years, exercise, values[..8]);
            earlier = values[0];
        }

        for (var first = 0; first < pnl.Length; first += Batch - 1)
        {
            // The place after the scenarios keeps today's inputs, so that no move gives exactly no P&L.
            var count = Math.Min(Batch - 1, pnl.Length - first);
            Value(scenarios, first, count, Model.Years - YearsPassing, exercise, values[..((count + 8) & ~7)]);
            if (Fx is { } currency)
                TensorPrimitives.FusedMultiplyAdd(values[..count], scenarios.Changes(currency).Span.Slice(first, count), values[..count], values[..count]);
            OptionKernel.Gains(values[..count], earlier ?? values[count], Scale, pnl.Slice(first, count));
        }
    }

    // Writes rT and e^(−rT).
    private static void Discount(
        double rate, Exposure[] moves, double years, Scenarios scenarios, int first, int count, Span<double> exponents, Span<double> factors)
    {
        exponents.Fill(rate * years);
        if (moves.Length == 0)
        {
            factors.Fill(Math.Exp(-rate * years));
            return;
        }

        foreach (var move in moves)
            Kernels.AddWeighted(scenarios.Changes(move.Factor).Span.Slice(first, count), move.Amount * years, exponents[..count]);
        TensorPrimitives.Negate(exponents, factors);
        TensorPrimitives.Exp(factors, factors);
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Value(Scenarios scenarios, int first, int count, double years, EarlyExercise? exercise, Span<double> values)
    {
        Span<double> spots = stackalloc double[values.Length];
        MoveSpot(scenarios, first, count, spots);
        if (years <= 0)
        {
            for (var t = 0; t < values.Length; t++)
                values[t] = (Model with { Spot = spots[t] }).Intrinsic;
            return;
        }

        if (exercise is null && Surface is null && Rates.Length + Yields.Length == 0 && scenarios.VolatilityShifts.IsEmpty)
        {
            // Only the spot moves.
            TensorPrimitives.Multiply(spots, Math.Exp(-Model.Yield * years), spots);
            var width = Math.Max(Model.Volatility * Math.Sqrt(years), Floor);
            OptionKernel.Black(Model.Sign, spots, Model.Strike * Math.Exp(-Model.Rate * years), width, values);
            return;
        }

        Span<double> widths = stackalloc double[values.Length];
        if (Surface is null)
            widths.Fill(Model.Volatility);
        else
            Surface.Move(scenarios, first, count, Model.Strike, spots, widths);
        if (!scenarios.VolatilityShifts.IsEmpty)
            Kernels.AddWeighted(scenarios.VolatilityShifts.Span.Slice(first, count), 1, widths[..count]);
        OptionKernel.Move(0, Math.Sqrt(years), widths, Floor, widths);

        Span<double> rates = stackalloc double[values.Length];
        Span<double> yields = stackalloc double[values.Length];
        Span<double> strikes = stackalloc double[values.Length];
        Span<double> forwards = stackalloc double[values.Length];
        Discount(Model.Rate, Rates, years, scenarios, first, count, rates, strikes);
        Discount(Model.Yield, Yields, years, scenarios, first, count, yields, forwards);
        TensorPrimitives.Multiply(strikes, Model.Strike, strikes);
        TensorPrimitives.Multiply(forwards, spots, forwards);
        OptionKernel.Black(Model.Sign, forwards, strikes, widths, values);
        exercise?.AddTo(values, spots, rates, yields, widths);
    }

    private void MoveSpot(Scenarios scenarios, int first, int count, Span<double> spots)
    {
        var changes = Spot is { } move ? scenarios.Changes(move.Factor).Span.Slice(first, count) : [];
        OptionKernel.Move(Model.Spot, ShareOfMove * (Spot?.Amount ?? 0), changes, Floor * Model.Spot, spots);
        if (!IsOnPair || Fx is not { } own)
            return;
        var rises = scenarios.Changes(own).Span.Slice(first, count);
        for (var t = 0; t < count; t++)
            spots[t] /= Math.Max(1 + (ShareOfMove * rises[t]), Floor);
    }
}
