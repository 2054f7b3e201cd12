namespace RiskGrid.Analytics;

/// <summary>What a run reports beyond each portfolio's factors and positions.</summary>
internal sealed record AnalysisOptions(IReadOnlyList<Grouping> Groupings, Mapping Mapping = Mapping.Own, Attribution Attribution = Attribution.Exact)
{
    public bool StandAlone { get; init; }

    public bool Incremental { get; init; }

    /// <summary>Whether each group lists its positions.</summary>
    public bool Members { get; init; }

    public bool HasShortfall { get; init; } = true;
}

/// <summary>Measures one portfolio and lays out what drives its risk.</summary>
internal sealed class PortfolioAnalysis(BookCatalog book, PortfolioHoldings held, Decomposition parts, AnalysisOptions options)
{
    private readonly FittedModel model = parts.Model;

    /// <summary>What has come up so far.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>A portfolio before it is measured.</summary>
    public static PortfolioRisk Outline(Portfolio portfolio, double value) =>
        new() { Id = portfolio.Id, Parent = portfolio.Parent, Limit = portfolio.Limit, Value = value };

    /// <summary>Completes each parent's gross VaR, which covers only its own positions until its children have been measured.</summary>
    public static PortfolioRisk[] AddChildrenToGross(IReadOnlyList<PortfolioRisk> portfolios, PortfolioTree tree)
    {
        var vars = portfolios.ToDictionary(portfolio => portfolio.Id, portfolio => portfolio.Var);
        return [.. portfolios.Select(parent => tree.Children(tree[parent.Id]) is var children && children.Any()
            ? parent with { GrossVar = children.Aggregate(parent.GrossVar, (sum, child) => sum + vars.GetValueOrDefault(child.Id)) }
            : parent)];
    }

    /// <summary>They are whole once <paramref name="later"/> has been filled.</summary>
    /// <param name="quantities">Those of the holdings, which the drivers then share.</param>
    public Drivers Drivers(double[] quantities, BatchMarginals later) => Analytics.Drivers.Of(held.All, quantities, parts, options.HasShortfall, later);

    public GroupRisk[] Groups() => [.. options.Groupings.SelectMany(Groups)];

    public QuantileDay[] QuantileDays() => model.Scenarios is not MarketHistory days ? [] : [.. parts.Gradient.Behind
        .OrderByDescending(day => day.Weight)
        .Select(day => new QuantileDay(days.DateOf(day.Scenario), parts.Pnl[day.Scenario], day.Weight))];

    public PortfolioRisk Totals()
    {
        var risk = Outline(held.Portfolio, held.All.Value) with
        {
            Var = parts.Figures.Var,
            Es = Shortfall(parts.Figures),
            GrossVar = IfItFits("gross VaR", () => model.GrossVar(held.Own)),
            SpecificVar = options.Mapping == Mapping.Index ? IfItFits("specific VaR", () => model.Measure(held.All.Specific()).Var) : null,
            StandardError = model.StandardError(parts.Pnl),
            ChosenModel = model.Choice,
        };
        if (risk.Var <= 0 && Array.Exists(parts.Pnl, pnl => pnl != 0))
            Warnings.Add($"The VaR of {risk.Id} is at or below zero: the model forecasts no loss at this confidence. Compare it with a simpler model.");
        if (risk.TotalVar > risk.Limit && !risk.OverLimit)
            Warnings.Add($"{risk.Id} is within its limit on systematic VaR, but not with its specific risk.");
        if (model.Scenarios is MarketHistory days && BrokenHedges.Warning(risk.Id, held.All, days, parts.Pnl, parts.Gradient.Behind) is { } warning)
            Warnings.Add(warning);
        return risk;
    }

    private double? Shortfall(RiskFigures figures) => options.HasShortfall ? figures.Es : null;

    // A side figure that the model can't give must not cost the portfolio its VaR.
    private double? IfItFits(string figure, Func<double> measure)
    {
        try
        {
            return measure();
        }
        catch (ComputationException failure)
        {
            Warnings.Add($"{held.Portfolio.Id} has no {figure}. {failure.Message}");
            return null;
        }
    }

    private IEnumerable<GroupRisk> Groups(Grouping grouping) =>
        grouping.Split(book, held).GroupBy(part => part.Group).Select(group =>
        {
            var component = parts.Component(group.Select(part => part.Holding));
            var pnl = options.StandAlone || options.Incremental ? new Holdings([.. group.Select(part => part.Holding)]).Pnl(model.Scenarios) : [];
            return new GroupRisk(
                grouping.Name,
                group.Key,
                component.Var,
                Shortfall(component),
                options.StandAlone ? IfItFits($"stand-alone VaR for {group.Key}", () => model.Measure(pnl).Var) : null,
                options.Incremental ? IfItFits($"incremental VaR for {group.Key}", () => parts.Figures.Var - model.Measure(Without(pnl)).Var) : null)
            {
                Positions = !options.Members ? null : [.. group
                    .GroupBy(part => part.Instrument, part => part.Holding)
                    .Select(same => new GroupMember(same.Key, parts.Component(same).Var))
                    .OrderByDescending(member => member.ComponentVar)],
            };
        }).OrderByDescending(group => group.ComponentVar);

    // Taking everything out leaves rounding noise, which no model should be fitted to.
    private double[] Without(double[] pnl)
    {
        var rest = new double[pnl.Length];
        TensorPrimitives.Subtract<double>(parts.Pnl, pnl, rest);
        return Kernels.Dot(rest, rest) > 1e-24 * Kernels.Dot(pnl, pnl) ? rest : new double[pnl.Length];
    }
}
