using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models.Catalogue;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Market;

namespace RiskGrid.Formats.Books;

/// <summary>Joins a book to its market. A series that could not be read stops the book only if something that is held needs it.</summary>
/// <param name="book">Without its market.</param>
internal sealed class BookAssembly(Book book, MarketFolder market, BookReading reading)
{
    /// <summary>The checked book, or null with its faults among the reading's problems.</summary>
    /// <param name="marketIsWhole">False if some file could not be read at all. Then a series that seems to be missing may only be in that file.</param>
    public BookCatalog? Check(bool marketIsWhole, DateOnly? asOf)
    {
        var all = WithOnlyCurvesAsMain(Renamed());
        var positions = book.Portfolios.SelectMany(portfolio => portfolio.Positions);
        var held = positions.Select(position => position.Instrument).Distinct().Select(Series.Key).ToHashSet();
        var instruments = book.Instruments.Where(instrument => held.Contains(Series.Key(instrument.Id))).ToList();
        var broken = all.FindAll(found => found.Problems.Count > 0);
        var needed = broken.Count == 0 ? [] : Needed(all, instruments);
        foreach (var (series, problems, _) in broken)
        {
            if (needed.Contains((series.Kind, series.Id)))
                reading.Problems.Add(new InputException(problems));
            else
                reading.Harmless.AddRange(problems);
        }

        var kept = all.Where(found => found.Problems.Count == 0 || needed.Contains((found.Series.Kind, found.Series.Id)));
        var whole = book with { Market = [.. kept.Select(Usable)] };
        var catalog = reading.Problems.Try(() => BookCheck.Catalog(whole, checksMarket: marketIsWhole));
        if (reading.Problems.Count == 0)
            return catalog;

        reading.Problems.Add(new InputException(market.SkippedFaults));
        var valuedOn = asOf ?? book.Settings.AsOf ?? market.LastDate;
        if (valuedOn is { } date)
        {
            foreach (var instrument in instruments.Where(instrument => instrument.Expiry <= date))
                reading.Problems.Add(instrument.Matured(date));
        }

        return catalog;
    }

    // So that a series whose every cell is faulty still counts as being there.
    private static Series Usable(FoundSeries found) =>
        found.Series.Dates.IsEmpty ? found.Series with { Dates = new[] { new DateOnly(2000, 1, 3) }, Values = new[] { 1.0 } } : found.Series;

    private static (SeriesKind, string) Key(Series series) => (series.Kind, Series.Key(series.Id));

    private static (SeriesKind, string) ShortKey(Series series) => (series.Kind, Series.Key(SeriesNames.Short(series.Id)));

    private static string?[] NamedSeries(Instrument instrument) =>
        [instrument.Asset?.SeriesName, instrument.Asset?.Index, instrument.Asset?.Proxy, (instrument as OptionContract)?.VolatilitySeries];

    private HashSet<(SeriesKind, string)> Needed(List<FoundSeries> all, List<Instrument> instruments)
    {
        var ignored = new ProblemList();
        var data = ignored.Try(() => new MarketData(all.ConvertAll(Usable), book.Settings.BaseCurrency.Major));
        if (data is null)
            return [.. all.Select(found => (found.Series.Kind, found.Series.Id))];
        var factors = instruments.SelectMany(instrument => ignored.Try(() => instrument.Factors(data)) ?? []);
        return [.. factors.SelectMany(data.Sources).Select(series => (series.Kind, series.Id))];
    }

    // A currency's only curve is its main one, whatever its file is called.
    private List<FoundSeries> WithOnlyCurvesAsMain(List<FoundSeries> all)
    {
        var only = all.Where(found => found.Series.Kind == SeriesKind.Rate).Select(found => CurvePoint.Of(found.Series.Id)!.Value)
            .GroupBy(point => point.Currency, point => point.Curve)
            .Where(curves => curves.Distinct().Count() == 1)
            .ToDictionary(curves => curves.First(), curves => curves.Key!.Value.Code, StringComparer.OrdinalIgnoreCase);
        bool NamesOnlyCurve(FixedRateInstrument terms) => only.ContainsKey(terms.Curve!) || only.ContainsKey($"{terms.Currency.Major}-{terms.Curve}");
        book = book with
        {
            Instruments = [.. book.Instruments.Select(listed =>
                listed is FixedRateInstrument { Curve: not null } terms && NamesOnlyCurve(terms) ? terms with { Curve = null } : listed)],
        };
        return all.ConvertAll(found =>
            found.Series.Kind == SeriesKind.Rate && CurvePoint.Of(found.Series.Id) is { } point && only.TryGetValue(point.Curve, out var currency)
                ? found with { Series = found.Series with { Id = $"{currency}:{point.Tenor}" } }
                : found);
    }

    // A series takes the spelling that the instruments use for it, also where a download's name only holds that name.
    private List<FoundSeries> Renamed()
    {
        var wanted = book.Instruments
            .SelectMany(NamedSeries)
            .OfType<string>()
            .Select(name => new FactorId(name))
            .DistinctBy(factor => (factor.Kind, Series.Key(factor.Subject)))
            .ToDictionary(factor => (factor.Kind, Series.Key(factor.Subject)), factor => SeriesNames.Price(factor.Subject));
        var taken = market.Series.Select(found => Key(found.Series)).ToHashSet();
        var ambiguous = market.Series.Select(found => found.Series).Where(series => !wanted.ContainsKey(Key(series)))
            .GroupBy(ShortKey)
            .Where(same => wanted.ContainsKey(same.Key) && !taken.Contains(same.Key) && same.Count() > 1);
        foreach (var same in ambiguous)
        {
            var names = string.Join(" or ", same.Select(series => $"\"{series.Id}\""));
            reading.Problems.Add(same.Last().Source, $"{wanted[same.Key]} could be {names}. Name the right one in the column series of instruments.csv.");
        }

        return market.Series.ConvertAll(found =>
        {
            var name = wanted.GetValueOrDefault(Key(found.Series));
            if (found.Heading is { } heading && !taken.Contains((found.Series.Kind, Series.Key(heading))))
                name ??= wanted.GetValueOrDefault((found.Series.Kind, Series.Key(heading)));
            var shortened = ShortKey(found.Series);
            if (name is null && wanted.TryGetValue(shortened, out var alias) && taken.Add(shortened))
                name = alias;
            return name is null || name == found.Series.Id ? found : found with { Series = found.Series with { Id = name } };
        });
    }
}
