using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Problems;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Books;

/// <summary>The factors' changes over consecutive days, as scenarios.</summary>
/// <param name="start">The day of the first change. Day 0 has none.</param>
/// <param name="end">The day after the last change.</param>
internal sealed class MarketHistory(BookCatalog book, IReadOnlyDictionary<FactorId, FactorHistory> factors, int start, int end) : Scenarios, IDatedScenarios
{
    private const int MostStandInsApart = 3;

    public BookCatalog Book => book;

    public int Start => start;

    public int End => end;

    public override int Count => end - start;

    public FactorHistory this[FactorId factor] => factors[factor];

    public override ReadOnlyMemory<double> Changes(FactorId factor) => factors[factor].ChangesFrom(start).AsMemory(start, end - start);

    public DateOnly DateOf(int scenario) => book.Calendar[start + scenario];

    /// <summary>The last <paramref name="count"/> days, or all if there are fewer.</summary>
    public MarketHistory Last(int count) => count >= Count ? this : new(book, factors, end - count, end);

    /// <summary>The same days, with other histories for some factors.</summary>
    public MarketHistory With(IEnumerable<FactorHistory> others)
    {
        var all = factors.ToDictionary();
        foreach (var other in others)
            all[other.Id] = other;
        return new(book, all, start, end);
    }

    /// <summary>A factor's move over some of the days: returns compound, and differences add up.</summary>
    public double Move(FactorId factor, Range scenarios)
    {
        var changes = Changes(factor).Span[scenarios];
        if (factors[factor].Moves == Moves.Absolute)
            return Kernels.Sum(changes);
        var growth = 1.0;
        foreach (var change in changes)
            growth *= Math.Max(1 + change, 0);
        return growth - 1;
    }

    /// <summary>The first <paramref name="count"/> days.</summary>
    public MarketHistory First(int count) => new(book, factors, start, start + count);

    /// <summary>
    /// Refuses factors that can't carry a model over these days, and returns what the user should know about the others.
    /// </summary>
    /// <param name="firstEstimationDay">From this day on, a missing change may not be taken for zero.</param>
    public List<string> Check(ReadOnlySpan<FactorId> held, int firstEstimationDay)
    {
        var problems = new ProblemList();
        List<FactorHistory> late = [], stoodIn = [];
        List<string> warnings = [];
        foreach (var factor in held)
        {
            var history = factors[factor];
            if (history.FirstNonPositiveDay < end)
                problems.Add(book.Market.NonPositive(history));
            else if (history.FirstChange > Math.Max(firstEstimationDay, 1))
                late.Add(history);
            else if (history.StandIn is not null && history.FirstDay >= start && history.FirstChange < end)
                stoodIn.Add(history);
            if (history.Findings.Length > 0)
                warnings.AddRange(SeriesChecks.Within(factor.Name, history.Findings, book.Calendar[start], book.Calendar[end - 1]));
        }

        if (late.Count > 0)
            problems.Add(book.Market.PlaceOf(late[0].Id), StartLate(late, firstEstimationDay));
        problems.ThrowIfAny();
        return [.. StandIns(stoodIn), .. warnings];
    }

    private IEnumerable<string> StandIns(List<FactorHistory> stoodIn)
    {
        DateOnly First(FactorHistory history) => book.Calendar[Math.Min(history.FirstDay, book.Calendar.Count - 1)];
        if (stoodIn.Count <= MostStandInsApart)
            return stoodIn.Select(late => $"{late.Id} has no price before {First(late):O}. Until then its return is beta times that of {late.StandIn}.");
        var latestFirst = stoodIn.OrderByDescending(history => history.FirstDay).Select(history => $"{history.Id} ({First(history):O})");
        var standIns = Spelling.List([.. stoodIn.Select(history => $"{history.StandIn}").Distinct()], 3);
        return [$"{stoodIn.Count:N0} prices start late: {Spelling.List([.. latestFirst], 8)}. Until then their returns are beta times those of {standIns}."];
    }

    private string StartLate(List<FactorHistory> late, int firstEstimationDay)
    {
        int Found(FactorHistory history) => Math.Max(end - history.FirstChange, 0);
        var fewest = late.Min(Found);
        var lack = late is [var only]
            ? $"{only.Id} has {fewest:N0} daily changes"
            : $"{string.Join(", ", late.Select(history => $"{history.Id} has {Found(history):N0}"))} daily changes";
        var takesProxy = late.Exists(history => history is { Id.Kind: SeriesKind.Price, Moves: Moves.Relative, StandIn: null });
        return $"{lack} up to {book.Calendar[end - 1]:O}, and {end - firstEstimationDay:N0} are needed, "
            + $"from {book.Calendar[Math.Max(firstEstimationDay, 0)]:O}. Add earlier values"
            + (takesProxy ? ", name a series to stand in with --proxy (or give the instrument an index or a proxy)" : "")
            + (fewest >= 20 ? $", or use a model that fits, such as --model {HistoryNeed.ModelThatFits(fewest)}." : ".");
    }
}
