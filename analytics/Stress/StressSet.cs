using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Stress;

/// <summary>Some stress scenarios side by side, so that an instrument is revalued in all of them at once, and only once.</summary>
internal sealed class StressSet
{
    private const int WorstPositions = 5;
    private const long MostRepricedBytes = 64 << 20;

    private readonly StressMoves[] moves;
    private readonly ExplicitScenarios scenarios;

    public StressSet(StressMoves[] moves)
    {
        this.moves = moves;
        Dictionary<FactorId, double[]> changes = [];
        foreach (var (place, scenario) in moves.Index())
        {
            foreach (var (factor, change) in scenario.Factors.Zip(scenario.Changes))
            {
                if (!changes.TryGetValue(factor, out var row))
                {
                    row = new double[moves.Length];
                    changes[factor] = row;
                }

                row[place] = change;
            }
        }

        scenarios = new(moves.Length, changes) { Repriced = { MostBytes = MostRepricedBytes } };
    }

    /// <summary>One outcome for each scenario.</summary>
    public PortfolioStress[] Apply(Portfolio portfolio, Holdings holdings)
    {
        var totals = new double[moves.Length];
        var worst = Array.ConvertAll(moves, _ => new List<PositionStress>(WorstPositions + 1));
        var pnl = new double[moves.Length];
        foreach (var (unit, quantity) in holdings.Positions)
        {
            unit.Pnl(scenarios, pnl);
            for (var i = 0; i < moves.Length; i++)
            {
                totals[i] += quantity * pnl[i];
                KeepIfAmongWorst(worst[i], unit.Id, quantity * pnl[i]);
            }
        }

        string[] Missing(StressMoves scenario) =>
            scenario.Missing.Length == 0 ? [] : [.. scenario.Missing.Intersect(holdings.Factors).Select(factor => factor.Name)];
        return [.. moves.Select((scenario, i) => new PortfolioStress(portfolio.Id, portfolio.Parent, holdings.Value, totals[i], worst[i], Missing(scenario)))];
    }

    private static void KeepIfAmongWorst(List<PositionStress> worst, string instrument, double pnl)
    {
        var place = worst.Count;
        while (place > 0 && worst[place - 1].Pnl > pnl)
            place--;
        if (pnl >= 0 || place == WorstPositions)
            return;
        worst.Insert(place, new(instrument, pnl));
        if (worst.Count > WorstPositions)
            worst.RemoveAt(WorstPositions);
    }
}
