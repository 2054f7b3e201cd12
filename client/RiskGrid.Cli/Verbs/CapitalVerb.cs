using RiskGrid.Cli.Views;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid capital</c>.</summary>
internal sealed class CapitalVerb : BookVerb<CapitalResult>
{
    private readonly Option<string?> specificRisk;

    public CapitalVerb()
        : base("capital", "The Basel 2.5 charge: ten-day VaR and stressed VaR, times the multiplier", Uses.Model) =>
        specificRisk = Value("--specific-risk", "AMOUNT", "Added to the top portfolio's charge [default: 0]");

    protected override RiskRequest Request(Arguments given, Output target) => new CapitalRequest { SpecificRisk = given.Number(specificRisk) ?? 0 };

    protected override void Show(CapitalResult result, Screen screen, Suggest suggest)
    {
        var top = result.Portfolios[0];
        screen.Title("Capital", result);
        screen.Line($"The charge for {top.Id} is {top.Charge:N0}: "
            + $"{top.VarCharge:N0} for VaR, {top.StressedCharge:N0} for stressed VaR and {top.SpecificRisk:N0} for specific risk.");
        screen.Line(
            $"Its stressed window is {top.StressedFrom:O} to {top.StressedTo:O}. Its 97.5% ES is {top.Es:N0} now, and {top.StressedEs:N0} in that window.");
        screen.Line();
        screen.Tree(
            ResultTables.Of(result)[0].Select("id", "var", "meanVar", "stressedVar", "breaches", "zone", "multiplier", "charge"),
            [.. result.Portfolios.Select(portfolio => (portfolio.Id, portfolio.Parent))]);
        screen.Note(CapitalResult.Omissions);
    }
}
