using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Books;

/// <summary>A book's portfolios, checked to form a forest.</summary>
internal sealed class PortfolioTree
{
    private readonly Dictionary<string, Portfolio> byId = new(StringComparer.OrdinalIgnoreCase);
    private readonly ILookup<string, Portfolio> children;

    public PortfolioTree(IReadOnlyList<Portfolio> portfolios)
    {
        if (portfolios.Count > Limits.Portfolios || portfolios.Sum(portfolio => (long)portfolio.Positions.Count) > Limits.Positions)
        {
            throw new InputException(
                null, $"A book holds at most {Limits.Portfolios:N0} portfolios and {Limits.Positions:N0} positions. Split it.", Refusal.TooLarge);
        }

        var problems = new ProblemList();
        if (portfolios.Count == 0)
            problems.Add(new Place("positions.csv"), "the book has no portfolio. Add a row with a portfolio, an instrument and a quantity.");
        foreach (var portfolio in portfolios)
        {
            if (!byId.TryAdd(portfolio.Id, portfolio))
                problems.Add(At(portfolio, "portfolio"), $"portfolio \"{portfolio.Id}\" is listed twice. Keep one line.");
            if (portfolio.Limit is not (null or (>= 0 and <= Limits.Amount)))
            {
                problems.Add(
                    At(portfolio, "limit"),
                    $"the limit of \"{portfolio.Id}\" is {portfolio.Limit}. Write a positive amount, or leave it blank for none.");
            }
        }

        foreach (var portfolio in portfolios)
            CheckAncestry(portfolio, problems);
        problems.ThrowIfAny();

        children = portfolios.Where(portfolio => portfolio.Parent is not null).ToLookup(portfolio => portfolio.Parent!, StringComparer.OrdinalIgnoreCase);
        Roots = [.. portfolios.Where(portfolio => portfolio.Parent is null)];
        All = [.. Roots.SelectMany(Subtree)];
    }

    public IReadOnlyList<Portfolio> Roots { get; }

    /// <summary>Each parent, followed by what is below it.</summary>
    public IReadOnlyList<Portfolio> All { get; }

    public Portfolio this[string id] => byId[id];

    /// <summary>How far each of a result's portfolios is below the result's top, given that parents come first.</summary>
    public static List<int> Depths(IEnumerable<(string Id, string? Parent)> nodes)
    {
        var byName = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        List<int> depths = [];
        foreach (var (id, parent) in nodes)
        {
            byName[id] = parent is not null && byName.TryGetValue(parent, out var above) ? above + 1 : 0;
            depths.Add(byName[id]);
        }

        return depths;
    }

    public Portfolio? Find(string id) => byId.GetValueOrDefault(id.Trim()) ?? byId.GetValueOrDefault(NameForms.Composed(id.Trim()));

    public IEnumerable<Portfolio> Children(Portfolio parent) => children[parent.Id];

    public IEnumerable<Portfolio> Subtree(Portfolio top) => Children(top).SelectMany(Subtree).Prepend(top);

    /// <summary>The portfolio, its parent, and so on to the root.</summary>
    public IEnumerable<Portfolio> Upwards(Portfolio start)
    {
        for (var portfolio = start; portfolio is not null; portfolio = portfolio.Parent is null ? null : byId[portfolio.Parent])
            yield return portfolio;
    }

    /// <summary>The portfolio that a user named, or the only root.</summary>
    public Portfolio Resolve(string? id, Place place)
    {
        if (id is not null)
            return Find(id) ?? throw new InputException(place, $"no portfolio \"{id}\". {Spelling.Remedy(id, byId.Keys)}");
        if (Roots.Count == 1)
            return Roots[0];
        var names = Spelling.List([.. Roots.Select(top => top.Id)], 20);
        throw new InputException(place, $"the book has {Roots.Count:N0} top-level portfolios. Name one: {names}.");
    }

    /// <summary>The named portfolio and all below it, or every portfolio.</summary>
    public IReadOnlyList<Portfolio> Scope(string? id, Place place) => id is null ? All : [.. Subtree(Resolve(id, place))];

    private static Place At(Portfolio portfolio, string column) => (portfolio.Source ?? new Place($"portfolio \"{portfolio.Id}\"")) with { Column = column };

    private void CheckAncestry(Portfolio start, ProblemList problems)
    {
        if (start.Parent is { } name && !byId.ContainsKey(name))
            problems.Add(At(start, "parent"), $"no portfolio \"{name}\". {Spelling.Remedy(name, byId.Keys, "Add a line for it.")}");

        List<Portfolio> path = [start];
        while (path[^1].Parent is { } parentId && byId.TryGetValue(parentId, out var parent))
        {
            if (path.Exists(visited => ReferenceEquals(visited, parent)))
            {
                // Every member of a cycle finds it. The first by name reports it.
                if (ReferenceEquals(parent, start) && path.TrueForAll(member => string.CompareOrdinal(start.Id, member.Id) <= 0))
                {
                    var cycle = string.Join(" → ", path.Append(start).Select(member => member.Id));
                    problems.Add(At(start, "parent"), $"the tree has a cycle: {cycle}. Clear the parent of one of them.");
                }

                return;
            }

            path.Add(parent);
            if (path.Count > Limits.TreeDepth)
            {
                var place = new Place(start.Source?.Source ?? "portfolios");
                problems.Add(place, $"the tree is more than {Limits.TreeDepth} levels deep, or has a cycle that long. Flatten it.");
                return;
            }
        }
    }
}
