using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Instruments;

/// <summary>Reprices a European option with each scenario's spot, volatility, rate and exchange rate.</summary>
internal sealed class BlackScholesRepricer : Repricer
{
    // A shock may take the spot or the volatility to zero or below, where the formula has only a limit.
    private const double Floor = 1e-12;

    // Scenarios at a time, so that the working rows stay on the stack.
    private const int Batch = 528;

    public required BlackScholes Model { get; init; }

    /// <summary>Base currency for one unit of the model's value.</summary>
    public required double Scale { get; init; }

    /// <summary>How far the spot moves per unit of a factor's change.</summary>
    public required Exposure Spot { get; init; }

    /// <summary>How far the rate moves per basis point at each vertex.</summary>
    public required Exposure[] Rates { get; init; }

    public FactorId? Volatility { get; init; }

    public FactorId? Fx { get; init; }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Pnl(Scenarios scenarios, Span<double> pnl)
    {
        Span<double> forwards = stackalloc double[Batch];
        Span<double> strikes = stackalloc double[Batch];
        Span<double> widths = stackalloc double[Batch];
        Span<double> values = stackalloc double[Batch];
        var carry = Math.Exp(-Model.Yield * Model.Years);
        var forward = Model.Spot * carry;
        var strike = Model.Strike * Math.Exp(-Model.Rate * Model.Years);
        var width = Model.Volatility * Math.Sqrt(Model.Years);
        var spots = scenarios.Changes(Spot.Factor).Span;
        for (var first = 0; first < pnl.Length; first += Batch - 1)
        {
            // The place after the scenarios keeps today's inputs, so that no move gives exactly no P&L.
            var count = Math.Min(Batch - 1, pnl.Length - first);
            var padded = (count + 4) & ~3;
            OptionKernel.Move(forward, Spot.Amount * carry, spots.Slice(first, count), Floor * forward, forwards[..padded]);
            OptionKernel.Move(width, width, Volatility is { } implied ? scenarios.Changes(implied).Span.Slice(first, count) : [], Floor, widths[..padded]);
            strikes[..padded].Fill(strike);
            if (Rates.Length > 0)
                Discount(strikes[..count], scenarios, first, values[..count]);
            OptionKernel.Black(Model.Right == OptionRight.Call ? 1 : -1, forwards, strikes, widths, values[..padded]);

            if (Fx is { } currency)
                TensorPrimitives.FusedMultiplyAdd(values[..count], scenarios.Changes(currency).Span.Slice(first, count), values[..count], values[..count]);
            OptionKernel.Gains(values[..count], values[count], Scale, pnl.Slice(first, count));
        }
    }

    private void Discount(Span<double> strikes, Scenarios scenarios, int first, Span<double> spare)
    {
        spare.Clear();
        foreach (var move in Rates)
            Kernels.AddWeighted(scenarios.Changes(move.Factor).Span.Slice(first, spare.Length), -move.Amount * Model.Years, spare);
        TensorPrimitives.Exp(spare, spare);
        TensorPrimitives.Multiply(strikes, spare, strikes);
    }
}
