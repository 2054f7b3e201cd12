using System.Runtime.InteropServices;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Books;

/// <summary>What a result says about the data behind it.</summary>
internal sealed record DataQuality(Coverage Coverage, FilledCloses Closes, IReadOnlyList<string> Warnings, IReadOnlyList<string> Notices)
{
    /// <summary>Warnings that follow from the book's own terms, and so don't fail a strict calculation.</summary>
    public IReadOnlyList<string> Caveats { get; init; } = [];
}

/// <summary>Finds out how much of some portfolios is measured on its own closes, over the days that a model is estimated on.</summary>
/// <param name="window">With the histories of all that the portfolios are exposed to.</param>
/// <param name="unitOf">The mapped instrument at a place in the book's list.</param>
internal sealed class CoverageSurvey(IReadOnlyList<Portfolio> portfolios, MarketHistory window, Func<int, MappedInstrument> unitOf)
{
    private const int MostNames = 10;
    private const int DaysOfNotice = 7;

    // A holiday of one small market is ordinary. This much is a day whose closes have not come yet, or a main market's holiday.
    public const double MaterialMissingShare = 0.2;

    private readonly BookCatalog book = window.Book;
    private readonly int today = window.End - 1;

    public DataQuality Run()
    {
        var places = book.HeldBy(portfolios);
        var held = Sizes(places);
        MappedInstrument[] faulty = [.. places.Select(unitOf).Where(unit => unit.Faults is not null && IsOpen(unit.Place))];
        if (faulty.Length > 0 && held.TrueForAll(holding => holding.Instrument is Cash))
            throw new InputException([.. faulty.SelectMany(unit => unit.Faults!).Distinct()]);
        var leftOut = portfolios.SelectMany(portfolio => portfolio.LeftOut ?? [])
            .Concat(faulty.Select(unit => new LeftOutHolding(unit.Id, null, "an instrument that can't be measured")))
            .GroupBy(holding => (holding.Name, holding.Reason), holding => holding.Size)
            .Select(same => new CoverageGap(same.Key.Name, same.Contains(null) ? null : same.Sum(), same.Key.Reason))
            .OrderByDescending(gap => gap.Size ?? double.MaxValue)
            .ToList();
        var gross = held.Sum(holding => holding.Size) + leftOut.Sum(gap => gap.Size ?? 0);
        double Share(IEnumerable<CoverageGap> gaps) => gross > 0 ? gaps.Sum(gap => gap.Size ?? 0) / gross : 0;

        var unpriced = Gaps(held, NoPrices);
        var proxied = unpriced.Concat(Gaps(held, LateStart)).OrderByDescending(gap => gap.Size).ToList();
        var coverage = new Coverage(gross, Math.Max(1 - Share(proxied) - Share(leftOut), 0), Share(proxied), Share(leftOut))
        {
            LargestProxied = [.. proxied.Take(MostNames)],
            LargestLeftOut = [.. leftOut.Take(MostNames)],
            Unmeasured = faulty.Length == 0 ? null : [.. faulty.Take(MostNames).Select(unit => unit.Id)],
        };
        var closes = Closes(held, gross);

        List<string> warnings = [];
        foreach (var alike in leftOut.GroupBy(gap => gap.Reason))
        {
            var size = alike.Any(gap => gap.Size is null) ? "of unknown size" : $"{Coverage.Share(Share(alike))} of the gross value";
            var remedy = alike.Key.EndsWith(LeftOutHolding.WithoutTerms, StringComparison.Ordinal) ? " To measure it, give the terms in instruments.csv." : "";
            warnings.Add($"Left out, as {alike.Key}: {Names(alike)} ({size}). That risk is in no figure.{remedy}");
        }

        warnings.AddRange(faulty.Take(MostNames).Select(unit => $"{unit.Id} is left out. {unit.Faults![0]}"));
        if (unpriced.Count > 0)
        {
            warnings.Add($"Proxied, with no prices of their own: {Names(unpriced)} ({Coverage.Share(Share(unpriced))} of the gross value). "
                + "Each moves one for one with its proxy, so its own risk is not measured. To measure it, add its prices.");
        }

        if (closes.MissingShare >= MaterialMissingShare)
            warnings.Add(NoClose(closes));
        warnings.AddRange(Doubts(held).Concat(SundayMarkets(held)));
        return new(coverage, closes, warnings, Expiries(held)) { Caveats = [.. FixedVolatilities(held), .. CalendarSpreads.Caveats(portfolios, book)] };
    }

    /// <summary>The warning for held prices that went on at a weekend that the calendar leaves out, after a day and up to a date.</summary>
    public static string? SkippedWeekend(BookCatalog book, int day, DateOnly upTo)
    {
        var asOf = book.Calendar[day];
        if (book.Days != CalendarDays.Weekdays || upTo == asOf)
            return null;
        var later = book.HeldPrices.Where(series => series.OnOrBefore(upTo) is >= 0 and var last && series.Dates.Span[last] > asOf).ToList();
        if (later.Count == 0)
            return null;
        var first = later[0].Quoted();
        var latest = first.OnOrBefore(upTo);
        return $"The figures are for {asOf:O}, as the book's calendar has only weekdays. {Spelling.List([.. later.Select(series => series.Id)], 5)} "
            + $"went on at the weekend: {first.Id} closed at {first.Values.Span[latest]:G7} on {first.Dates.Span[latest]:O}. {CountWeekends}";
    }

    private static string[] FixedVolatilities(List<Held> held) =>
        held.Where(holding => holding.Instrument is OptionContract { VolatilitySeries: null }).Select(holding => holding.Instrument.Id).ToList() is [_, ..] ids
            ? [$"The volatility of {Spelling.List(ids, 3)} is fixed, so that volatility risk is not measured. To measure it, name a series with --volatility."]
            : [];

    // By day, so that a book of options gives a few lines.
    private string[] Expiries(List<Held> held) => [.. held
        .Where(holding => holding.Instrument.Expiry <= book.Calendar[today].AddDays(DaysOfNotice))
        .GroupBy(holding => holding.Instrument.Expiry, holding => holding.Instrument.Id)
        .OrderBy(day => day.Key)
        .Select(day => $"{Spelling.List([.. day], 5)} will mature or expire on {day.Key:O}.")];

    private static string CountWeekends => "To count such days, pass --calendar all, or set calendar in book.json.";

    private static string Names(IEnumerable<CoverageGap> gaps) => Spelling.List([.. gaps.Select(gap => gap.Name)], 5);

    private static List<CoverageGap> Gaps(List<Held> held, Func<PricedAsset, string?> reason) => [.. held
        .Where(holding => holding.Asset is { } asset && reason(asset) is not null)
        .Select(holding => new CoverageGap(holding.Instrument.Id, holding.Size, reason(holding.Asset!)!))
        .OrderByDescending(gap => gap.Size)];

    // A file of a thousand bonds has one slip a thousand times.
    private static IEnumerable<string> Doubts(List<Held> held) => held
        .SelectMany(holding => holding.Instrument.Doubts().Concat(holding.Unit.Doubts ?? []))
        .GroupBy(doubt => doubt.Kind)
        .Select(alike => alike.First() + (alike.Count() > 1 ? $" {Spelling.Count(alike.Count() - 1, "other instrument")} likewise." : ""));

    // A row of nothing leaves no risk out.
    private bool IsOpen(int place) => portfolios.Select(book.PositionsOf).Any(positions => positions.Holds(place));

    private List<Held> Sizes(int[] places)
    {
        var instruments = book.Book.Instruments;
        var sizes = new double[instruments.Count];
        var unitSizes = new double[instruments.Count];
        foreach (var place in places)
            unitSizes[place] = instruments[place].IsUnfunded ? unitOf(place).Notional : unitOf(place).Value;
        foreach (var portfolio in portfolios)
        {
            var (held, quantities, values) = book.PositionsOf(portfolio);
            for (var i = 0; i < held.Length; i++)
                sizes[held[i]] += Math.Abs((quantities[i] * unitSizes[held[i]]) + (values.Length > 0 ? values[i] : 0));
        }

        return [.. places.Where(place => sizes[place] > 0).Select(place => new Held(instruments[place], unitOf(place), sizes[place]))];
    }

    private DateOnly? FirstPrice(PricedAsset asset) => book.Market.Find(asset.SeriesName) is { } own ? book.Market.Sources(own).First().Dates.Span[0] : null;

    private string? NoPrices(PricedAsset asset) =>
        asset.Proxy is not null && !(FirstPrice(asset) <= book.Calendar[today]) ? $"{asset.Proxy} stands in on every day" : null;

    private string? LateStart(PricedAsset asset) =>
        (asset.Proxy ?? asset.Index) is { } standIn && FirstPrice(asset) is { } first && first > book.Calendar[window.Start - 1]
            && first <= book.Calendar[today]
            ? $"{standIn} stands in until {first:O}"
            : null;

    private FilledCloses Closes(List<Held> held, double gross)
    {
        var sizes = new Dictionary<FactorId, double>();
        foreach (var (_, unit, size) in held)
        {
            foreach (var exposure in unit.Exposures)
                CollectionsMarshal.GetValueRefOrAddDefault(sizes, exposure.Factor, out _) += size;
        }

        var missing = sizes.Keys.Where(factor => window[factor].IsFilled(today)).OrderByDescending(factor => sizes[factor]).ToList();
        var missingSize = missing.Count == 0 ? 0 : SizeExposedTo([.. missing], held);
        var filled = sizes.Keys.SelectMany(factor => window[factor].FilledDays).Where(day => day >= window.Start && day <= today).Distinct().Count();
        return new(sizes.Count, missing.Count, gross > 0 ? missingSize / gross : 0, window.Count, filled)
        {
            LargestMissing = [.. missing.Take(MostNames).Select(factor => factor.Name)],
        };
    }

    private static double SizeExposedTo(HashSet<FactorId> factors, List<Held> held) =>
        held.Where(holding => Array.Exists(holding.Unit.Exposures, exposure => factors.Contains(exposure.Factor))).Sum(holding => holding.Size);

    private string NoClose(FilledCloses closes) =>
        $"{closes.MissingSeries:N0} of {closes.HeldSeries:N0} held series, with {Coverage.Share(closes.MissingShare)} of the gross value, had no close on "
        + $"{book.Calendar[today]:O}: {string.Join(", ", closes.LargestMissing.Take(5))}{(closes.MissingSeries > 5 ? ", …" : "")}. "
        + "They are taken as unchanged on that day. Add their closes, or choose an earlier --as-of.";

    // A market that trades on all seven days loses nothing but the timing of its weekend's move. One that rests on Fridays loses a day in five.
    private IEnumerable<string> SundayMarkets(List<Held> held)
    {
        bool TradesOnSundays(Series series)
        {
            var recent = series.Dates.Span[..(series.OnOrBefore(book.Calendar[today]) + 1)];
            Span<int> closes = stackalloc int[7];
            foreach (var date in recent[Math.Max(recent.Length - 50, 0)..])
                closes[(int)date.DayOfWeek]++;
            return closes[(int)DayOfWeek.Sunday] > 4 + (2 * closes[(int)DayOfWeek.Friday]);
        }

        var prices = held.Select(holding => holding.Asset?.SeriesName).OfType<string>().Distinct().Select(book.Market.Find).OfType<FactorId>();
        string[] names = [.. prices.SelectMany(book.Market.Sources).Where(TradesOnSundays).Select(series => series.Id)];
        if (book.Days == CalendarDays.Weekdays && names.Length > 0)
            yield return $"The closes of {Spelling.List(names, 5)} are from Sunday to Thursday, and the book's calendar leaves Sundays out. {CountWeekends}";
    }

    private sealed record Held(Instrument Instrument, MappedInstrument Unit, double Size)
    {
        public PricedAsset? Asset { get; } = Instrument.Asset;
    }
}
