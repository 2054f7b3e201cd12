using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Repricing;

/// <summary>
/// Gives the P&amp;L of one unit of an instrument that is not linear. To add such an instrument, derive from this in its file and set it as
/// <see cref="MappedInstrument.Nonlinear"/>: every calculation then uses it. Its public properties travel between silos.
/// </summary>
internal abstract class Repricer
{
    /// <summary>Those of the instrument. Portfolios add these up by factor, and so need only the rest from here.</summary>
    public required Exposure[] Exposures { get; init; }

    /// <summary>Writes its P&amp;L in base currency for each scenario. Time stands still, unless its <see cref="MappingBasis"/> says otherwise.</summary>
    public abstract void Pnl(Scenarios scenarios, Span<double> pnl);

    /// <summary>Writes its P&amp;L less exposures × changes.</summary>
    public void Remainder(Scenarios scenarios, Span<double> remainder)
    {
        Pnl(scenarios, remainder);
        AddLinear(scenarios, -1, remainder);
    }

    protected void AddLinear(Scenarios scenarios, double weight, Span<double> pnl)
    {
        foreach (var exposure in Exposures)
            Kernels.AddWeighted(scenarios.Changes(exposure.Factor).Span, weight * exposure.Amount, pnl);
    }
}

/// <summary>Exposures × changes, plus ½ Γ ΔS².</summary>
internal sealed class DeltaGammaRepricer : Repricer
{
    public required FactorId Factor { get; init; }

    /// <summary>For a cross rate, the currency whose change is taken from the factor's.</summary>
    public FactorId? Less { get; init; }

    /// <summary>The second derivative of the value by the factor's change.</summary>
    public required double Gamma { get; init; }

    public override void Pnl(Scenarios scenarios, Span<double> pnl)
    {
        scenarios.Changes(Factor).Span.CopyTo(pnl);
        if (Less is { } other)
            TensorPrimitives.Subtract(pnl, scenarios.Changes(other).Span, pnl);
        TensorPrimitives.Multiply(pnl, pnl, pnl);
        TensorPrimitives.Multiply(pnl, Gamma / 2, pnl);
        AddLinear(scenarios, 1, pnl);
    }
}
