using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>How the cells of an optional term are read.</summary>
internal enum TermForm
{
    Text,
    Number,
    Date,
}

/// <summary>A term whose column is a tag too. Books may have had a tag of its name, so it counts only where its cells make sense.</summary>
/// <param name="Types">Those that take it, with spaces between.</param>
/// <param name="Sense">What its cells should be, in words.</param>
/// <param name="MakesSense">Is given a cell, and the market if there is one.</param>
internal sealed record OptionalTerm(Heading Heading, string Types, TermForm Form, string Sense, Func<string, MarketFolder?, bool> MakesSense)
{
    private const string Bonds = "bond bill frn linker";

    public static IReadOnlyList<OptionalTerm> All { get; } =
    [
        Words(new("dayCount", "daycountconvention", "daycountbasis"), $"{Bonds} swap", "day counts", cell => BondText.DayCount(cell) is not null),
        Date(new("issue", "issuedate", "dateddate"), Bonds),
        Date(new("firstCoupon", "firstcoupondate"), "bond frn linker"),
        Date(new("priceDate"), $"{Bonds} equity commodity crypto option"),
        Words(new("exercise", "exercisestyle", "exercisetype"), "option", "styles like american", cell => IsAmerican(cell) is not null),
        new(new("volatilitySeries"), "option", TermForm.Text, "series in the market's vols folder", (_, _) => true),
        new(new("settlement", "settlementdate", "settlementdays"), Bonds, TermForm.Date, "dates or business days",
            (cell, _) => BondText.SettlementDays(cell) is not null || DateText.IsDate(cell)),
        Named(new("spread"), Bonds, SeriesKind.Spread),
        Number(new("spreadBeta"), Bonds),
        Words(new("calls", "callschedule"), "bond frn linker", "calls like 2026-06-15@101.5", cell => BondText.Calls(cell, DateOrder.Dmy) is not null),
        Date(new("callDate", "nextcalldate"), "bond frn linker"),
        Number(new("callPrice", "nextcallprice"), "bond frn linker"),
        Number(new("discount", "discountrate"), "bill"),
        Number(new("baseIndex", "basecpi"), "linker"),
        new(new("curve"), "bond bill frn swap", TermForm.Text, "curves of the market", (cell, market) => market is null || NamesCurve(cell, market)),
        Named(new("reference"), "frn linker swap", SeriesKind.Fixing),
        Number(new("margin"), "frn swap"),
        Number(new("fixing"), "frn swap"),
        Date(new("fixingDate"), "frn swap"),
        Date(new("start", "startdate", "effectivedate"), "swap"),
        new(new("floatFrequency", "floatingfrequency"), "swap", TermForm.Number, "payments a year",
            (cell, _) => NumberText.IsNumber(cell) || BondText.Frequency(cell) is not null),
        Words(new("floatDayCount", "floatingdaycount"), "swap", "day counts", cell => BondText.DayCount(cell) is not null),
    ];

    public string Name => Heading.Name;

    public static bool? IsAmerican(string cell) => cell.ToUpperInvariant() switch
    {
        "AMERICAN" or "AMER" or "A" => true,
        "EUROPEAN" or "EURO" or "E" => false,
        _ => null,
    };

    public bool IsTakenBy(string type) => Types.Split(' ').Contains(type);

    private static OptionalTerm Words(Heading heading, string types, string sense, Func<string, bool> fits) =>
        new(heading, types, TermForm.Text, sense, (cell, _) => fits(cell));

    private static OptionalTerm Date(Heading heading, string types) => new(heading, types, TermForm.Date, "dates", (cell, _) => DateText.IsDate(cell));

    private static OptionalTerm Number(Heading heading, string types) =>
        new(heading, types, TermForm.Number, "numbers", (cell, _) => NumberText.IsNumber(cell));

    private static OptionalTerm Named(Heading heading, string types, SeriesKind kind)
    {
        var sense = $"series in the market's {Keyword.Of(kind)}s folder";
        return new(heading, types, TermForm.Text, sense, (cell, market) => market?.Has(kind, FredNames.Of(kind, cell)) ?? true);
    }

    private static bool NamesCurve(string name, MarketFolder market) => market.Has(SeriesKind.Rate, name) || market.Series.Exists(found =>
        found.Series.Kind == SeriesKind.Rate && found.Series.Id.Contains($"-{name}:", StringComparison.OrdinalIgnoreCase));
}
