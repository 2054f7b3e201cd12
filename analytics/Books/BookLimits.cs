using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Books;

/// <summary>A book's limits by portfolio, with the scenarios that they may name.</summary>
internal sealed class BookLimits(BookSettings settings)
{
    private readonly ILookup<string, RiskLimit> byPortfolio = settings.Limits.ToLookup(limit => limit.Portfolio, StringComparer.OrdinalIgnoreCase);

    /// <summary>The built-in episodes, and then the book's own scenarios.</summary>
    public IReadOnlyList<StressScenario> Scenarios { get; } = [.. StressScenario.Episodes, .. settings.Scenarios];

    /// <summary>The net exposure to a type of factor, without sign.</summary>
    public static double Exposure(Holdings holdings, string type, BookCatalog book)
    {
        var wanted = Keyword.Parse<FactorType>(type, null);
        var amounts = holdings.Exposures.Where((_, i) => book.TypeOf(holdings.Factors[i]) == wanted);
        return wanted == FactorType.Fx ? amounts.Sum(Math.Abs) : Math.Abs(amounts.Sum());
    }

    /// <summary>Whether it has more than a plain limit on VaR.</summary>
    public bool HasOwn(Portfolio portfolio) => byPortfolio.Count > 0 && byPortfolio.Contains(portfolio.Id);

    /// <summary>A portfolio's limits on a day, still without their figures. That on VaR is first.</summary>
    public IEnumerable<LimitCheck> On(Portfolio portfolio, DateOnly day)
    {
        var limits = byPortfolio[portfolio.Id].Append(new(portfolio.Id)).DistinctBy(limit => limit.Key).OrderBy(limit => limit.Measure);
        foreach (var limit in limits)
        {
            var raise = day <= limit.Raise?.Until ? limit.Raise : null;
            if ((raise?.Amount ?? AmountOf(limit, portfolio)) is { } amount)
                yield return new(limit.Measure, limit.Subject, null, amount) { Warning = limit.Warning, RaisedUntil = raise?.Until };
        }
    }

    /// <summary>The amount of its limit on VaR or on ES.</summary>
    public double? Of(Portfolio portfolio, LimitMeasure measure, DateOnly day) =>
        On(portfolio, day).FirstOrDefault(limit => limit.Measure == measure)?.Limit;

    public StressScenario? Scenario(string? name) => Scenarios.FirstOrDefault(scenario => scenario.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public void Check(PortfolioTree tree, MarketData? market, ProblemList problems)
    {
        foreach (var twins in Scenarios.GroupBy(scenario => scenario.Name, StringComparer.OrdinalIgnoreCase).Where(same => same.Count() > 1))
            problems.Add(new Place("scenarios"), $"there are two scenarios named \"{twins.Key}\". Rename one.");
        foreach (var scenario in settings.Scenarios)
        {
            if (!scenario.IsWhole)
                problems.Add(new Place("scenarios"), scenario.NotWhole);
            foreach (var name in (scenario.Shocks?.Keys ?? []).Where(name => market?.FindCurve(name) is null))
                problems.Try(() => market?.Factor(name, new Place("scenarios")));
        }

        var place = new Place("limits");
        foreach (var same in settings.Limits.GroupBy(limit => limit.Key))
        {
            var limit = same.First();
            if (problems.Try(() => tree.Resolve(limit.Portfolio, place)) is not { } portfolio)
                continue;
            var fault = same.Count() > 1 ? "is given twice. Keep one." : Fault(limit, AmountOf(limit, portfolio));
            if (fault is not null)
                problems.Add(place, $"the {RiskLimit.Name(limit.Measure, limit.Subject)} limit of \"{portfolio.Id}\" {fault}");
        }
    }

    private static double? AmountOf(RiskLimit limit, Portfolio portfolio) => limit.Amount ?? (limit.Measure == LimitMeasure.Var ? portfolio.Limit : null);

    private string? Fault(RiskLimit limit, double? amount) => limit switch
    {
        _ when amount is not (>= 0 and <= Limits.Amount) => "needs an amount that is not negative.",
        { Warning: not (null or (> 0 and <= 1)) } => "has a warning level that is no share of it. Write one like 0.8.",
        { Raise: { } raise } when !(raise.Amount >= amount && raise.Amount <= Limits.Amount) => $"is {amount:N0}, so {raise.Amount:N0} is no raise.",
        { Measure: not (LimitMeasure.Stress or LimitMeasure.Exposure), Subject: not null } => "takes no subject. Remove it.",
        { Measure: LimitMeasure.Stress } when Scenario(limit.Subject) is null =>
            $"names no scenario. {Spelling.Remedy(limit.Subject ?? "", Scenarios.Select(scenario => scenario.Name))}",
        { Measure: LimitMeasure.Exposure } when !Keyword.All<FactorType>().Contains(limit.Subject, StringComparer.OrdinalIgnoreCase) =>
            $"names no type of factor. {Spelling.Remedy(limit.Subject ?? "", Keyword.All<FactorType>())}",
        _ => null,
    };
}
