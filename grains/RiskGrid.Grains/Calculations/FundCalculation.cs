using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Capital;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Caches;

namespace RiskGrid.Grains.Calculations;

/// <summary>Measures each fund and its benchmark at 99% over 20 days.</summary>
internal sealed class FundCalculation : Calculation
{
    private const int Horizon = 20;
    private const int MostNamed = 5;
    private const double Alpha = 0.01;

    // A year for UCITS, and three for Rule 18f-4.
    private static readonly Dictionary<string, int> DaysOfHistory = new() { ["ucits"] = 250, ["18f-4"] = 756 };

    private readonly string rule;

    public FundCalculation(ResolvedRequest resolved, FundRequest request, RiskRequest asked)
        : base(resolved)
    {
        rule = DaysOfHistory.Keys.FirstOrDefault(known => known.Equals(request.Rule, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(new Place("--rule"), $"no rule \"{request.Rule}\". Write ucits or 18f-4.");
        if (asked.Horizon is not (null or Horizon) || (asked.Confidence ?? Confidence.Default) != Confidence.Default)
            throw new InputException(null, "The rules fix VaR at 99% for 20 days. Leave the confidence and the horizon out.");
        Request = request with { Confidence = Confidence.Default, Horizon = Horizon };
        Context = Context with { Level = new(Alpha, Horizon) };
        Admit(Model, Context.LastDay);

        var needed = DaysOfHistory[rule];
        var available = Math.Min(Model.Need.Window, Context.LastDay);
        if (available < needed)
        {
            throw new InputException(
                new Place("--model"),
                $"{rule} asks for {needed} days of history, and {Model.Name} has {available} here. "
                + $"Use one such as hs:window={needed}, with prices for that long.");
        }
    }

    protected override async Task<RiskResult> Compute()
    {
        var cached = await Grid.Cache.Forecast(Context);
        var funds = Scope().Where(portfolio => portfolio is not { Nav: null, Benchmark: null }).ToList();
        var tests = await InSlots(funds.Count > 0 ? funds : Tops(), _ => Grid.Options.Parallelism, (fund, _) => Test(fund, cached));
        Caveats(tests.SelectMany(one => one.Fund.Assumed));
        return new FundResult(rule, Keep(Array.ConvertAll(tests, one => one.Test)));
    }

    private async Task<(Benchmarked Fund, WithWarnings<FundTest> Test)> Test(Portfolio portfolio, CachedForecast cached)
    {
        var fund = await Benchmarked.Of(portfolio, Grid, cached.Valuation);
        var sale = await cached.Valuation.Map(fund.Sale);
        var benchmark = new Holdings([.. sale.Select(sold => sold with { Quantity = -sold.Quantity })]);
        var warnings = cached.Forecast.Check([.. fund.Holdings.Factors.Union(benchmark.Factors)]);
        var notionals = fund.Holdings.Positions.Where(position => Catalog.Instrument(position.Unit.Id) is Derivative or { IsUnfunded: true })
            .Sum(position => Math.Abs(position.Quantity * position.Unit.Notional));
        var leftOut = Catalog.Tree.Subtree(portfolio).SelectMany(part => part.LeftOut ?? [], (_, row) => row.Name).Distinct().Take(MostNamed).ToList();
        double Var(Holdings holdings) => cached.Forecast.Fit(holdings).Measure(holdings).Var;
        FundTest Measure()
        {
            var ownVar = Var(fund.Holdings);
            double? benchmarkVar = portfolio.Benchmark is null ? null : Var(benchmark);
            var history = cached.Valuation.History(Context.LastDay);
            var breaches = InternalModel.Breaches(Grid.Cache.Model(Context.Model), history, fund.Holdings, Alpha, Cancellation);
            return new(portfolio.Id, fund.Nav, ownVar, portfolio.Benchmark, benchmarkVar, notionals / fund.Nav, breaches)
            {
                Unmeasured = fund.Holdings.Unmeasured ?? benchmark.Unmeasured,
                LeftOut = leftOut.Count > 0 ? leftOut : null,
            };
        }

        var test = await Grid.Queue.Compute(Measure, Cancellation);
        if (test.Breaches is null)
            warnings.Add($"{portfolio.Id} has no count of breaches, which takes 250 days more than {Model.Name} needs. Add earlier prices.");
        return (fund, new(test, warnings));
    }
}
