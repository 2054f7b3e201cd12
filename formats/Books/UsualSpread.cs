using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Market;

namespace RiskGrid.Formats.Books;

/// <summary>Gives one spread series to every bond that names none, unless a tag says that it is a government's.</summary>
internal static class UsualSpread
{
    public static List<Instrument> Apply(List<Instrument> instruments, BookSources sources, List<string> notes)
    {
        if (sources.Spread is not var (given, place))
            return instruments;
        var name = FredNames.Of(SeriesKind.Spread, FactorId.Of(SeriesKind.Spread, given).Subject);
        if (!sources.Market.Has(SeriesKind.Spread, name))
            throw new InputException(place, $"the market has no spread \"{name}\". {sources.Market.RemedyForMissing(SeriesKind.Spread, name)}");

        bool Lacks(Instrument instrument) =>
            instrument is Bond { Spread: null } && !(instrument.Tag("rating") is { } rating && sources.Market.Has(SeriesKind.Spread, rating));
        var governments = instruments.Count(instrument => Lacks(instrument) && Issuers.IsGovernments(instrument));
        if (governments > 0)
            notes.Add($"The spread {name} is not applied to {Spelling.Count(governments, "government bond")}.");
        return instruments.ConvertAll(instrument =>
            Lacks(instrument) && !Issuers.IsGovernments(instrument) ? (Bond)instrument with { Spread = name } : instrument);
    }
}
