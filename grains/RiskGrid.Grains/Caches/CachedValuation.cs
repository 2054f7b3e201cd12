using RiskGrid.Analytics.Analysis;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Hedging;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Services;

namespace RiskGrid.Grains.Caches;

/// <summary>A silo's copy of what instrument and factor grains answered for one valuation.</summary>
internal sealed class CachedValuation
{
    private readonly Addresses addresses;
    private readonly GridMetrics metrics;
    private readonly MappedInstrument?[] mapped;
    private readonly OnceEach<int, MappedBlock> blocks;
    private readonly OnceEach<FactorId, FactorHistory> factors;
    private readonly OnceEach<(string? Portfolio, int Days), DataQuality> qualities;
    private readonly ConcurrentDictionary<FactorId, FactorHistory> histories = [];

    public CachedValuation(Addresses addresses, GridMetrics metrics, CachedBook book, Valuation key)
    {
        this.addresses = addresses;
        this.metrics = metrics;
        Book = book;
        Key = key;
        mapped = new MappedInstrument?[Catalog.Book.Instruments.Count];
        blocks = new(FetchBlock);
        factors = new(FetchFactor);
        qualities = new(of => Survey(of.Portfolio, of.Days));
    }

    public CachedBook Book { get; }

    public BookCatalog Catalog => Book.Catalog;

    public Valuation Key { get; }

    /// <summary>Whether any instrument that has been mapped is not linear.</summary>
    public bool HasNonlinear { get; private set; }

    /// <summary>Every day up to and including <paramref name="lastDay"/>, for the factors that have been loaded.</summary>
    public MarketHistory History(int lastDay) => new(Catalog, histories, 1, lastDay + 1);

    /// <summary>A factor's history, with its stand-in where it has one.</summary>
    public ValueTask<FactorHistory> Factor(FactorId factor) => histories.TryGetValue(factor, out var known) ? new(known) : new(factors.Get(factor));

    public Task<FactorHistory[]> Load(IEnumerable<FactorId> wanted) => Task.WhenAll(wanted.Select(factor => Factor(factor).AsTask()));

    /// <summary>The coverage of a portfolio, or of the whole book, and its filled closes over the last so many days.</summary>
    public Task<DataQuality> Quality(string? portfolio, int days) => qualities.Get((portfolio is null ? null : Catalog.Tree.Find(portfolio)!.Id, days));

    /// <summary>The instruments of a block. Null stands for one that can't be mapped.</summary>
    public async Task<MappedInstrument?[]> Block(int block) => (await blocks.Get(block)).Units;

    /// <summary>Maps the instruments, all at once, and reports every one that can't be mapped.</summary>
    public async ValueTask<MappedInstrument[]> Units(int[] places)
    {
        await MapMissing(places);
        return Array.ConvertAll(places, place => mapped[place]!);
    }

    /// <summary>A mapped instrument, or why there is none.</summary>
    public async Task<(MappedInstrument? Unit, IReadOnlyList<Problem> Faults)> TryUnit(int place)
    {
        var block = await blocks.Get(Book.Blocks.Of(place));
        var within = place % Book.Blocks.Size;
        return block.Units[within] is { Faults: null } unit ? (unit, []) : (null, block.Faults[within]);
    }

    public async ValueTask<Holding[]> Map(NetPositions positions)
    {
        if (Mapped(positions) is { } known)
        {
            metrics.LookedUp("instrument", known.Length, 0);
            return known;
        }

        await MapMissing(positions.Instruments);
        return Mapped(positions)!;
    }

    public async ValueTask<PortfolioHoldings> Map(PositionParts parts, bool withChildren)
    {
        var all = await Map(parts.All);
        var own = parts.Children.Length == 0 ? all : await Map(parts.Own);
        List<(string, Holding[])> children = [];
        foreach (var (child, positions) in withChildren ? parts.Children : [])
            children.Add((child, await Map(positions)));
        return new(parts.Portfolio, parts.All, all, own, children);
    }

    public bool HasMapped(int[] places)
    {
        foreach (var place in places)
        {
            if (mapped[place] is null)
                return false;
        }

        return true;
    }

    public async Task<MappedInstrument> Unit(Tradable tradable) => tradable.Kind == TradeKind.Factor
        ? Tradable.FactorUnit(await Factor(new(tradable.Id)), Key.Basis.Day)
        : Measurable((await Units([Catalog.IndexOfInstrument(tradable.Id)]))[0]);

    public async Task<Holding[]> Map(TradeList trades) =>
        [.. (await Answers.All(Array.ConvertAll(trades.Items, Unit))).Zip(trades.Amounts, (unit, amount) => new Holding(unit, amount))];

    // Null if one of them has not been mapped.
    private Holding[]? Mapped(NetPositions positions)
    {
        var (places, quantities) = positions;
        var holdings = new Holding[places.Length];
        for (var i = 0; i < holdings.Length; i++)
        {
            if (mapped[places[i]] is not { } unit)
                return null;
            holdings[i] = new(unit, quantities[i]);
        }

        return holdings;
    }

    private HashSet<int>? BlocksOfMissing(int[] places)
    {
        HashSet<int>? wanted = null;
        var missing = 0;
        foreach (var place in places)
        {
            if (mapped[place] is not null)
                continue;
            missing++;
            (wanted ??= []).Add(Book.Blocks.Of(place));
        }

        metrics.LookedUp("instrument", places.Length - missing, missing);
        return wanted;
    }

    private async ValueTask MapMissing(int[] places)
    {
        if (BlocksOfMissing(places) is not { } wanted)
            return;
        await Task.WhenAll(wanted.Select(blocks.Get));
        var problems = new ProblemList();
        foreach (var place in places.Where(place => mapped[place] is null))
            problems.Add(new InputException((await blocks.Get(Book.Blocks.Of(place))).Faults[place % Book.Blocks.Size]));
        problems.ThrowIfAny();
    }

    // The histories come with the mapping, so whoever holds a mapped instrument can compute without waiting again.
    private async Task<MappedBlock> FetchBlock(int number)
    {
        var block = await Retry.Call(() => addresses.Instruments(Key.Book, number).Map(Key));
        if (MissingFactors(block) is { Count: > 0 } missing)
            await Load(missing);
        if (Key.Basis.LeavesOutFrom is { } firstDay)
            block = WithFaultsLeftOut(block, Book.Blocks[number].Start.Value, firstDay);
        if (Array.Exists(block.Units, unit => unit?.Nonlinear is not null))
            HasNonlinear = true;
        block.Units.CopyTo(mapped.AsSpan(Book.Blocks[number]));
        return block;
    }

    private static MappedInstrument Measurable(MappedInstrument unit) => unit.Faults is { } faults ? throw new InputException(faults) : unit;

    private MappedBlock WithFaultsLeftOut(MappedBlock block, int firstPlace, int firstDay)
    {
        var faults = new Dictionary<int, IReadOnlyList<Problem>>(block.Faults);
        Predicate<Exposure> startsLate = exposure => histories[exposure.Factor].FirstChange > firstDay;
        for (var i = 0; i < block.Units.Length && firstDay < Key.Basis.Day; i++)
        {
            if (block.Units[i] is { } unit && Array.Exists(unit.Exposures, startsLate) && MissingHistory(unit, firstDay) is [_, ..] problems)
                faults[i] = problems;
        }

        MappedInstrument? Unit(MappedInstrument? unit, int i) =>
            faults.TryGetValue(i, out var why) ? new(Catalog.Book.Instruments[firstPlace + i].Id, 0, 0, []) { Place = firstPlace + i, Faults = why } : unit;
        return faults.Count == 0 ? block : new([.. block.Units.Select(Unit)], faults);
    }

    private IReadOnlyList<Problem> MissingHistory(MappedInstrument unit, int firstDay)
    {
        var problems = new ProblemList();
        problems.Try(() => History(Key.Basis.Day).Check(Array.ConvertAll(unit.Exposures, exposure => exposure.Factor), firstDay));
        return problems.All;
    }

    private HashSet<FactorId> MissingFactors(MappedBlock block)
    {
        HashSet<FactorId> wanted = [];
        foreach (var unit in block.Units)
        {
            foreach (var exposure in unit?.Exposures ?? [])
                wanted.Add(exposure.Factor);
            if (unit?.Link is { } link)
                wanted.UnionWith([link.Own, link.Index]);
        }

        wanted.RemoveWhere(histories.ContainsKey);
        return wanted;
    }

    private async Task<FactorHistory> FetchFactor(FactorId factor)
    {
        var history = await Book.Histories.Get(factor);
        if (Catalog.StandInOf(factor) is { } standIn)
            history = Catalog.WithStandIn(history, await Book.Histories.Get(standIn), Key.Basis.Day);
        return histories[factor] = history;
    }

    private async Task<DataQuality> Survey(string? portfolio, int days)
    {
        var portfolios = Catalog.Tree.Scope(portfolio, new Place("--portfolio"));
        await MapMissing(Catalog.HeldBy(portfolios));
        return new CoverageSurvey(portfolios, History(Key.Basis.Day).Last(days), place => mapped[place]!).Run();
    }
}
