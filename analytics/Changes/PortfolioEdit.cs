using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Changes;

/// <summary>Changes a book's portfolios. Those that it leaves alone stay the same objects.</summary>
internal sealed class PortfolioEdit(IEnumerable<Portfolio> portfolios, ProblemList problems)
{
    private readonly OrderedDictionary<string, Portfolio> all =
        new(portfolios.Select(portfolio => KeyValuePair.Create(portfolio.Id, portfolio)), StringComparer.OrdinalIgnoreCase);

    private readonly HashSet<string> replaced = [];

    public Portfolio[] Result => [.. all.Values];

    public Portfolio? Find(string id, Place place)
    {
        if ((all.GetValueOrDefault(id.Trim()) ?? all.GetValueOrDefault(NameForms.Composed(id.Trim()))) is { } found)
            return found;
        problems.Add(place, $"no portfolio \"{id}\". {Spelling.Remedy(id, all.Keys)}");
        return null;
    }

    /// <param name="warnings">Receives one if the portfolio loses its parent or its limit.</param>
    public void Set(PortfolioTerms terms, List<string> warnings)
    {
        var known = all.GetValueOrDefault(terms.Id) ?? new(terms.Id, null, null, []);
        if (known.Parent is not null && terms.Parent is null)
            warnings.Add($"{known.Id} loses its parent, so {known.Parent} no longer counts its risk. To keep it, give the parent again.");
        if (known.Limit is not null && terms.Limit is null)
            warnings.Add($"{known.Id} loses its limit of {known.Limit:N0}. To keep it, give the limit again.");
        all[terms.Id] = known with { Parent = terms.Parent, Limit = terms.Limit, Nav = terms.Nav, Benchmark = terms.Benchmark, Source = null };
    }

    public void Set(PositionSnapshot snapshot)
    {
        var place = new Place("positions");
        if (Find(snapshot.Portfolio, place) is not { } portfolio)
            return;
        if (!replaced.Add(portfolio.Id))
            problems.Add(place, $"those of \"{portfolio.Id}\" are given twice, and the second would replace the first. Give them all in one list or file.");
        if (snapshot.Positions.FirstOrDefault(position => position.Quantity != 0 && position.Value != 0) is { Instrument: { } both })
            problems.Add(place, $"\"{both}\" in \"{portfolio.Id}\" has a quantity and a value, which would be added up. Give one.");
        all[portfolio.Id] = portfolio with { Positions = snapshot.Positions, LeftOut = snapshot.LeftOut, PositionsFile = null };
    }

    public void SetLimit(string id, double? limit)
    {
        if (Find(id, new Place("limits")) is { } portfolio)
            all[portfolio.Id] = portfolio with { Limit = limit, Source = null };
    }

    /// <summary>Nets them, so that a portfolio doesn't grow with each trade, and a position that is closed is gone.</summary>
    /// <param name="trades">With the book's own names for portfolios and instruments.</param>
    public void Book(IEnumerable<BookedTrade> trades, Func<string, string> idOfInstrument)
    {
        foreach (var own in trades.GroupBy(trade => trade.Portfolio))
        {
            var positions = all[own.Key].Positions.Concat(own.Select(trade => new Position(trade.Instrument, trade.Quantity)))
                .GroupBy(position => idOfInstrument(position.Instrument))
                .Select(same => new Position(same.Key, same.Sum(position => position.Quantity), same.Sum(position => position.Value), same.First().Line));
            all[own.Key] = all[own.Key] with { Positions = [.. positions.Where(position => position.Quantity != 0 || position.Value != 0)] };
        }
    }
}
