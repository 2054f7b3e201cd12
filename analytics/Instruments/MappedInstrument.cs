using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Instruments;

/// <summary>Ties a price to its index.</summary>
/// <param name="Amount">The exposure to the price itself, whichever mapping is in use.</param>
internal sealed record IndexLink(FactorId Own, FactorId Index, double Beta, double Amount);

/// <summary>What one unit loses if a stock or a bond becomes worthless.</summary>
/// <param name="Face">That of a bond, of which some share is recovered.</param>
internal readonly record struct DefaultExposure(double Loss, double Face);

/// <summary>One unit of an instrument on one day, in base currency.</summary>
/// <param name="Notional">Its size, as a hedge counts it.</param>
internal sealed record MappedInstrument(string Id, double Value, double Notional, Exposure[] Exposures)
{
    /// <summary>In the book's list of instruments. Whoever maps it sets this, and a repriced row is kept under it.</summary>
    public int Place { get; set; }

    public IndexLink? Link { get; init; }

    /// <summary>Null for one whose P&amp;L is its exposures times the factors' changes.</summary>
    public Repricer? Nonlinear { get; init; }

    public Greeks? Greeks { get; init; }

    /// <summary>For an option, the factor that moves its spot.</summary>
    [JsonIgnore]
    public FactorId Underlying => Exposures[0].Factor;

    /// <summary>The same, with the second currency of a cross rate.</summary>
    [JsonIgnore]
    public FactorId[] SpotFactors => Exposures is [{ Factor.Kind: SeriesKind.Fx }, { Factor.Kind: SeriesKind.Fx } quote, ..]
        ? [Underlying, quote.Factor]
        : [Underlying];

    public BondFigures? Bond { get; init; }

    /// <summary>Whether it is a bond with a spread series or a material spread, or a future on one.</summary>
    public bool HasCreditRisk { get; init; }

    /// <summary>For a future or an option, if its underlying defaults.</summary>
    public DefaultExposure? ThroughUnderlying { get; init; }

    /// <summary>That of a stock, a bond or a contract on one.</summary>
    [JsonIgnore]
    public DefaultExposure OnDefault => ThroughUnderlying ?? new(Value, Bond is { } bond ? 100 * Value / bond.DirtyPrice : 0);

    /// <summary>What it leaves unmeasured or had to assume on this day. Every result for a book that holds it repeats them.</summary>
    public Doubt[]? Doubts { get; init; }

    /// <summary>Why it is left out, in which case it has no value and no exposures.</summary>
    public IReadOnlyList<Problem>? Faults { get; init; }

    /// <summary>Its P&amp;L in each scenario, in a <see cref="Scratch"/> array.</summary>
    public double[] Pnl(Scenarios scenarios)
    {
        var pnl = Scratch.Unfilled(scenarios.Count);
        Pnl(scenarios, pnl);
        return pnl;
    }

    /// <summary>Writes its P&amp;L in each scenario.</summary>
    public void Pnl(Scenarios scenarios, Span<double> pnl)
    {
        if (Nonlinear is null)
        {
            pnl.Clear();
        }
        else
        {
            using var repriced = scenarios.Repriced.Borrow();
            RowIn(repriced).Span.CopyTo(pnl);
        }

        foreach (var exposure in Exposures)
            Kernels.AddWeighted(scenarios.Changes(exposure.Factor).Span, exposure.Amount, pnl);
    }

    /// <summary>What one that is not linear makes beyond its exposures.</summary>
    public ReadOnlyMemory<double> RowIn(RepricedRows.Lease repriced) => repriced.Of(Place, Nonlinear!);

    /// <summary>One unit of exposure to a factor. Like a future, it has no value.</summary>
    public static MappedInstrument OfFactor(FactorId factor) => new(factor.Name, 0, 1, [new(factor, 1)]);
}
