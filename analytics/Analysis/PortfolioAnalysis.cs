using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Analysis;

/// <summary>What a run reports beyond each portfolio's factors and positions.</summary>
internal sealed record AnalysisOptions(IReadOnlyList<Grouping> Groupings, Mapping Mapping = Mapping.Own, Attribution Attribution = Attribution.Exact)
{
    public bool StandAlone { get; init; }

    public bool Incremental { get; init; }

    /// <summary>Whether each group lists its positions.</summary>
    public bool Members { get; init; }

    public bool HasShortfall { get; init; } = true;

    /// <summary>Whether to measure each own position for gross VaR. Where portfolios share their scenarios, a run does that once for all.</summary>
    public bool GrossVar { get; init; }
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

    /// <summary>They are whole once <paramref name="later"/> has been filled.</summary>
    /// <param name="quantities">Those of the holdings, which the drivers then share.</param>
    public Drivers Drivers(double[] quantities, BatchMarginals later) => Analysis.Drivers.Of(held.All, quantities, parts, options.HasShortfall, later);

    public GroupRisk[] Groups() => [.. options.Groupings.SelectMany(Groups)];

    public QuantileDay[] QuantileDays() => model.Scenarios is not IDatedScenarios days ? [] : [.. parts.Gradient.Behind
        .OrderByDescending(day => day.Weight)
        .Select(day => new QuantileDay(days.DateOf(day.Scenario), parts.Pnl[day.Scenario], day.Weight))];

    public PortfolioRisk Totals()
    {
        var pv01 = Pv01.Of(held.All.Factors, held.All.Exposures);
        var risk = Outline(held.Portfolio, held.All.Value) with
        {
            Unmeasured = held.All.Unmeasured,
            Pv01 = pv01.Rates,
            SpreadPv01 = pv01.Spreads,
            Bonds = pv01.Rates is null ? null : BondTotals.Of(held.All.Positions),
            Options = held.All.HasOptions ? OptionTotals.Of(held.All.Positions) : null,
            Var = parts.Figures.Var,
            Es = Shortfall(parts.Figures),
            GrossVar = options.GrossVar ? IfItFits("gross VaR", () => held.Own.Sum(StandAloneVar)) : null,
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

    private double StandAloneVar(Holding position) =>
        position.Quantity == 0 ? 0 : Math.Abs(position.Quantity) * model.StandAloneVar(position.Unit, Math.Sign(position.Quantity));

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
            var alone = options.StandAlone || options.Incremental ? new Holdings([.. group.Select(part => part.Holding)]) : null;
            var pnl = alone?.Pnl(model.Scenarios) ?? [];
            return new GroupRisk(
                grouping.Name,
                group.Key,
                component.Var,
                Shortfall(component),
                options.StandAlone ? IfItFits($"stand-alone VaR for {group.Key}", () => model.For(alone!).Measure(pnl).Var) : null,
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
