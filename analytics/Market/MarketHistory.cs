namespace RiskGrid.Analytics;

/// <summary>The factors' changes over consecutive days, as scenarios.</summary>
/// <param name="start">The day of the first change. Day 0 has none.</param>
/// <param name="end">The day after the last change.</param>
internal sealed class MarketHistory(BookCatalog book, IReadOnlyDictionary<FactorId, FactorHistory> factors, int start, int end) : Scenarios
{
    public BookCatalog Book => book;

    public int Start => start;

    public int End => end;

    public override int Count => end - start;

    public FactorHistory this[FactorId factor] => factors[factor];

    public override ReadOnlyMemory<double> Changes(FactorId factor) => factors[factor].ChangesFrom(start).AsMemory(start, end - start);

    public DateOnly DateOf(int scenario) => book.Calendar[start + scenario];

    /// <summary>The last <paramref name="count"/> days, or all if there are fewer.</summary>
    public MarketHistory Last(int count) => count >= Count ? this : new(book, factors, end - count, end);

    /// <summary>The first <paramref name="count"/> days.</summary>
    public MarketHistory First(int count) => new(book, factors, start, start + count);

    /// <summary>
    /// Refuses factors that can't carry a model over these days, and returns what the user should know about the others.
    /// </summary>
    /// <param name="firstEstimationDay">From this day on, a missing change may not be taken for zero.</param>
    public List<string> Check(ReadOnlySpan<FactorId> held, int firstEstimationDay)
    {
        ProblemList? problems = null;
        List<string> warnings = [];
        foreach (var factor in held)
        {
            var history = factors[factor];
            if (history.FirstNonPositiveDay < end)
                (problems ??= new()).Add(book.NonPositive(history));
            else if (history.FirstChange > Math.Max(firstEstimationDay, 1))
                (problems ??= new()).Add(book.PlaceOf(factor), StartsLate(history, firstEstimationDay));
            else if (history.StandIn is { } index && history.FirstDay >= start && history.FirstChange < end)
                warnings.Add($"{factor} has no price before {book.Calendar[history.FirstDay]:O}. Until then its return is beta times that of {index}.");
            if (history.Findings.Length > 0)
                warnings.AddRange(SeriesChecks.Within(factor.Name, history.Findings, book.Calendar[start], book.Calendar[end - 1]));
        }

        problems?.ThrowIfAny();
        return warnings;
    }

    private string StartsLate(FactorHistory history, int firstEstimationDay)
    {
        var found = Math.Max(end - history.FirstChange, 0);
        return $"{history.Id} has {found:N0} daily changes up to {book.Calendar[end - 1]:O}, and {end - firstEstimationDay:N0} are needed, "
            + $"from {book.Calendar[Math.Max(firstEstimationDay, 0)]:O}. Add earlier values"
            + (history.Id.Kind == SeriesKind.Price && history.StandIn is null ? ", give the instrument an index to stand in for it" : "")
            + (found >= 20 ? $", or use a model that fits, such as --model {HistoryNeed.ModelThatFits(found)}." : ".");
    }
}
