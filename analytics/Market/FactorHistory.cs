using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Problems;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Market;

/// <summary>One factor's levels and daily changes on the book's calendar.</summary>
/// <param name="Levels">Zero before <paramref name="FirstDay"/>.</param>
/// <param name="Changes">From the day before: a return, a difference or basis points. Zero up to and on <paramref name="FirstDay"/>.</param>
/// <param name="FirstDay">The first day with a level.</param>
/// <param name="FirstNonPositiveDay">The first day on which a level that must be positive is not.</param>
internal sealed record FactorHistory(FactorId Id, Moves Moves, double[] Levels, double[] Changes, int FirstDay, int? FirstNonPositiveDay)
{
    private const int DaysInYear = 250;

    // Each valuation has its own beta, and few look so far back that they need a copy with it.
    private Lazy<double[]>? filled;

    /// <summary>What is doubtful in the series that it is made from.</summary>
    public Finding[] Findings { get; init; } = [];

    /// <summary>The closes as they were quoted, where the levels are adjusted for dividends and splits.</summary>
    public double[]? Closes { get; init; }

    /// <summary>The days on which it had no value, and kept its last. Ascending.</summary>
    public int[] FilledDays { get; init; } = [];

    /// <summary>The index or proxy whose returns, times beta, fill the days before the factor's own first return.</summary>
    public FactorId? StandIn { get; init; }

    /// <summary>The first day with a change, its own or a stand-in's.</summary>
    public int FirstChange { get; init; } = FirstDay + 1;

    /// <param name="levels">NaN before the first value. The history takes the array over.</param>
    public static FactorHistory FromLevels(FactorId id, double[] levels, Moves moves)
    {
        var first = Array.FindIndex(levels, level => !double.IsNaN(level)) is >= 0 and var found ? found : levels.Length;
        Array.Clear(levels, 0, first);
        var changes = new double[levels.Length];
        if (moves == Moves.Absolute)
        {
            var unit = id.IsYield ? 100 : 1;
            for (var day = first + 1; day < levels.Length; day++)
                changes[day] = (levels[day] - levels[day - 1]) * unit;
            return new(id, Moves.Absolute, levels, changes, first, null);
        }

        // A level this small is zero for every purpose, and dividing by it would overflow.
        var end = Array.FindIndex(levels, first, level => level < 1 / Limits.Amount);
        for (var day = first + 1; day < (end < 0 ? levels.Length : end); day++)
            changes[day] = (levels[day] / levels[day - 1]) - 1;
        return new(id, Moves.Relative, levels, changes, first, end < 0 ? null : end);
    }

    /// <summary>β = Σ λ^age r m / Σ λ^age m², over the days up to <paramref name="day"/> on which both have a return. Null if there are none.</summary>
    public double? Beta(FactorHistory index, int day)
    {
        var weights = EwmaCovariance.Weights;
        var count = Math.Min(day - Math.Max(FirstDay, index.FirstDay), weights.Length);
        if (count <= 0)
            return null;

        var market = index.Changes.AsSpan(day + 1 - count, count);
        Span<double> weighted = stackalloc double[count];
        TensorPrimitives.Multiply(market, weights[^count..], weighted);
        var (covariance, variance) = Kernels.Dot(weighted, Changes.AsSpan(day + 1 - count, count), market);
        return variance > 0 ? covariance / variance : null;
    }

    /// <summary>β = Σ r m / Σ m² over the last three years, which no single day sways. Null with less than a year of returns.</summary>
    public double? LongBeta(FactorHistory index, int day)
    {
        var count = Math.Min(day - Math.Max(FirstDay, index.FirstDay), 3 * DaysInYear);
        if (count < DaysInYear)
            return null;
        var market = index.Changes.AsSpan(day + 1 - count, count);
        var (covariance, variance) = Kernels.Dot(market, Changes.AsSpan(day + 1 - count, count), market);
        return variance > 0 ? covariance / variance : null;
    }

    public bool IsFilled(int day) => Array.BinarySearch(FilledDays, day) >= 0;

    /// <summary>This history with beta × the index's return on the days before its own first return.</summary>
    public FactorHistory WithStandIn(FactorHistory index, double beta) =>
        this with { StandIn = index.Id, FirstChange = index.FirstChange, filled = new(() => FilledFrom(index, beta)) };

    /// <summary>The changes by day, with the stand-in's, for a caller that reads none before <paramref name="day"/>.</summary>
    public double[] ChangesFrom(int day) => day <= FirstDay && filled is not null ? filled.Value : Changes;

    private double[] FilledFrom(FactorHistory index, double beta)
    {
        double[] changes = [.. Changes];
        var count = Math.Min(FirstDay + 1, changes.Length);
        TensorPrimitives.Multiply(index.Changes.AsSpan(0, count), beta, changes.AsSpan(0, count));
        return changes;
    }
}
