using System.Collections.Concurrent;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Books;

/// <summary>Scenarios that really happened.</summary>
internal interface IDatedScenarios
{
    /// <summary>The day on which it ended.</summary>
    DateOnly DateOf(int scenario);
}

/// <summary>The factors' moves over every run of so many consecutive days.</summary>
internal sealed class OverlappingChanges(MarketHistory days, int horizon) : Scenarios, IDatedScenarios
{
    private readonly ConcurrentDictionary<FactorId, double[]> moves = [];

    public override int Count => days.Count - horizon + 1;

    public override long Bytes => base.Bytes + ((long)moves.Count * Count * sizeof(double));

    public override ReadOnlyMemory<double> Changes(FactorId factor) => moves.GetOrAdd(factor, static (id, self) => self.Moves(id), this);

    public DateOnly DateOf(int scenario) => days.DateOf(scenario + horizon - 1);

    private double[] Moves(FactorId factor) => [.. Enumerable.Range(0, Count).Select(first => days.Move(factor, first..(first + horizon)))];
}
