using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics.Repricing;

/// <summary>A set of joint moves of the factors: days of history, simulated paths or stress shocks.</summary>
internal abstract class Scenarios
{
    private RepricedRows? repriced;

    public abstract int Count { get; }

    /// <summary>What the instruments that are not linear make in them.</summary>
    public RepricedRows Repriced => repriced ?? Interlocked.CompareExchange(ref repriced, new(this), null) ?? repriced;

    /// <summary>The memory that they hold beyond the market's own.</summary>
    public virtual long Bytes => Repriced.Bytes;

    /// <summary>What is added to every option's volatility in each scenario, as a decimal. Empty for nothing.</summary>
    public ReadOnlyMemory<double> VolatilityShifts { get; init; }

    /// <summary>The factor's change in each scenario.</summary>
    public abstract ReadOnlyMemory<double> Changes(FactorId factor);

    /// <summary>Each factor's changes.</summary>
    public ReadOnlyMemory<double>[] Rows(FactorId[] factors)
    {
        Prepare(factors);
        return Array.ConvertAll(factors, Changes);
    }

    /// <summary>Says that these factors are about to be read, since a simulation makes many faster together than one by one.</summary>
    public virtual void Prepare(FactorId[] factors)
    {
    }
}

/// <summary>Scenarios that are given factor by factor. A factor that is not given stands still.</summary>
internal sealed class ExplicitScenarios(int count, IReadOnlyDictionary<FactorId, double[]> changes) : Scenarios
{
    public override int Count => count;

    public override ReadOnlyMemory<double> Changes(FactorId factor) => changes.GetValueOrDefault(factor) ?? new double[count];
}
