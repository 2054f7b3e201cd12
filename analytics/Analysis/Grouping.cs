using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Analysis;

/// <summary>Some of a position, and the group that it belongs to.</summary>
internal readonly record struct GroupPart(string Group, string Instrument, Holding Holding);

/// <summary>A way to cut holdings into named parts whose P&amp;Ls add up to the whole.</summary>
internal sealed record Grouping(string Name, Func<BookCatalog, PortfolioHoldings, IEnumerable<GroupPart>> Split)
{
    public const string ByPortfolio = "portfolio";
    public const string ByPosition = "position";

    private const string TagPrefix = "tag:";

    private static readonly Grouping[] BuiltIn =
    [
        new("factor-type", (book, held) => ByFactor(held.All.Positions, factor => Keyword.Of(book.TypeOf(factor)))),
        new("factor", (_, held) => ByFactor(held.All.Positions, factor => factor.Name)),
        new("index", (_, held) => ByIndex(held.All.Positions)),
        ByInstrument("asset-class", instrument => instrument.AssetClass),
        ByInstrument("currency", instrument => instrument.Currency.Major.Code),
        ByInstrument(ByPosition, instrument => instrument.Id),
        new(ByPortfolio, (_, held) => held.Children.Append((Id: "(own positions)", Positions: held.Own))
            .SelectMany(child => child.Positions.Select(part => new GroupPart(child.Id, part.Unit.Id, part)))),
    ];

    private static readonly Dictionary<string, string> Synonyms = new(StringComparer.OrdinalIgnoreCase)
    {
        ["type"] = "asset-class",
        ["curve"] = "index",
        ["instrument"] = ByPosition,
        ["child"] = ByPortfolio,
    };

    public static IEnumerable<string> Names => BuiltIn.Select(grouping => grouping.Name);

    /// <summary>A built-in grouping, or a tag. <c>tag:NAME</c> reaches a tag that is named like a built-in one.</summary>
    public static Grouping Parse(string name, BookCatalog book)
    {
        bool Is(string other, string typed) => other.Equals(typed.Trim(), StringComparison.OrdinalIgnoreCase);
        var tagName = name.StartsWith(TagPrefix, StringComparison.OrdinalIgnoreCase) ? name[TagPrefix.Length..] : name;
        if (Array.Find(BuiltIn, grouping => Is(grouping.Name, name)) is { } builtIn)
            return builtIn;
        if (book.Tags.FirstOrDefault(known => Is(known, tagName)) is { } tag)
            return ByInstrument(tag, instrument => instrument.Tags.FirstOrDefault(pair => Is(pair.Key, tag)).Value ?? "(none)");
        return Array.Find(BuiltIn, grouping => grouping.Name == Synonyms.GetValueOrDefault(name))
            ?? throw new InputException(new Place("--by"), $"no grouping \"{name}\". {Spelling.Remedy(name, Names.Concat(book.Tags))}");
    }

    /// <summary>Repriced positions without their exposures: what is left is gamma, convexity and cross terms.</summary>
    public static IEnumerable<Holding> NonlinearParts(IEnumerable<Holding> positions) =>
        positions.Where(position => position.Unit.Nonlinear is not null).Select(position => position with { Unit = position.Unit with { Exposures = [] } });

    private static Grouping ByInstrument(string name, Func<Instrument, string> group) =>
        new(name, (book, held) => held.All.Positions.Select(position => new GroupPart(group(book.Instrument(position.Unit.Id)), position.Unit.Id, position)));

    private static IEnumerable<GroupPart> ByFactor(Holding[] positions, Func<FactorId, string> group) =>
        positions.SelectMany(
                position => position.Unit.Exposures,
                (position, exposure) => new GroupPart(group(exposure.Factor), position.Unit.Id, Part(exposure.Factor, position.Quantity * exposure.Amount)))
            .Concat(NonlinearParts(positions).Select(part => new GroupPart(FactorRisk.Nonlinear, part.Unit.Id, part)));

    // A curve's vertices go together. A stock goes to its index by its beta, and the rest of it is specific.
    private static IEnumerable<GroupPart> ByIndex(Holding[] positions)
    {
        foreach (var position in positions)
        {
            var unit = position.Unit;
            var link = LinkOfOwnPrice(unit);
            var rest = link is null ? unit : unit with { Exposures = Array.FindAll(unit.Exposures, exposure => exposure.Factor != link.Own) };
            foreach (var part in ByFactor([position with { Unit = rest }], factor => factor.Curve))
                yield return part;
            if (link is null)
                continue;
            yield return new(link.Index.Name, unit.Id, Part(link.Index, position.Quantity * link.Amount * link.Beta));
            foreach (var part in Holdings.SpecificPart(position))
                yield return new("(specific)", unit.Id, part);
        }
    }

    // Null for an index itself, and for a stock that is mapped to its index already.
    private static IndexLink? LinkOfOwnPrice(MappedInstrument unit) =>
        unit.Link is { } link && link.Own != link.Index && Array.Exists(unit.Exposures, exposure => exposure.Factor == link.Own) ? link : null;

    private static Holding Part(FactorId factor, double exposure) => new(MappedInstrument.OfFactor(factor), exposure);
}
