using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Changes;

/// <summary>Values the held instruments whose terms have changed, so that a mistyped price shows now and not in the next run.</summary>
internal static class TermDoubts
{
    private const int Most = 10;

    /// <param name="changed">The keys of their ids.</param>
    public static IEnumerable<string> Of(BookCatalog book, HashSet<string> changed)
    {
        if (changed.Count == 0)
            return [];
        var held = book.HeldBy(book.Tree.All).Select(place => book.Book.Instruments[place]);
        var day = book.Calendar.OnOrBefore(book.AsOf);
        Dictionary<FactorId, FactorHistory> histories = [];
        string? Fault(Instrument instrument)
        {
            var faults = new ProblemList();
            faults.Try(() => instrument.Map(book.SnapshotFor(instrument, day, histories)));
            return faults.Count == 0 ? null : $"Runs will leave {instrument.Id} out. {faults.All[0]}";
        }

        // What is due is settled instead.
        return held.Where(instrument => changed.Contains(Series.Key(instrument.Id)) && !(instrument.Expiry <= book.AsOf))
            .Select(Fault).OfType<string>().Take(Most);
    }
}
