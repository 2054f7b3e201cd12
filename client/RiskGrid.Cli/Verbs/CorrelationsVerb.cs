using RiskGrid.Analytics.Market;
using RiskGrid.Cli.Views;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid correlations</c>.</summary>
internal sealed class CorrelationsVerb : BookVerb<CorrelationResult>
{
    private const int MostShown = 10;

    private readonly Option<string[]> factors;

    public CorrelationsVerb()
        : base("correlations", "The EWMA correlations of a portfolio's factors", Uses.None) =>
        factors = Values("--factors", "ID,ID", "Other factors than those that the portfolio is exposed to");

    protected override RiskRequest Request(Arguments given, Output target) => new CorrelationRequest { Factors = given.Names(factors) };

    protected override void Show(CorrelationResult result, Screen screen, Suggest suggest)
    {
        screen.Title($"EWMA correlations as of {result.AsOf:O}, with decay 0.94", result.Description);
        double Risk(int factor) => Math.Abs(result.Exposures[factor]) * result.Volatilities[factor];
        int[] shown = [.. Enumerable.Range(0, result.Factors.Count).OrderByDescending(Risk).Take(MostShown).Order()];
        string Daily(int i) => new FactorId(result.Factors[i]).IsYield ? $"{result.Volatilities[i]:0.0} bp" : $"{result.Volatilities[i]:0.00%}";

        // The lower triangle, with each column headed by the number of its factor's row.
        object?[] Row(int i, int n) =>
            [n + 1, result.Factors[i], Daily(i), .. shown.Select((j, m) => m <= n ? $"{result.Correlations[i][j]:0.00}" : null)];
        var numbered = shown.Select((_, n) => new ResultColumn("", $"{n + 1}", Shown.Number));
        ResultColumn[] columns = [new("", "", Shown.Whole), new("", "Factor", Shown.Text), new("", "Daily vol", Shown.Number), .. numbered];
        screen.Table(new("correlations", columns, shown.Select(Row)));
        if (result.Factors.Count > shown.Length)
        {
            screen.Note(
                $"These are the {shown.Length} riskiest of {result.Factors.Count:N0} factors. --format csv gives them all, and --factors picks others.");
        }
    }
}
