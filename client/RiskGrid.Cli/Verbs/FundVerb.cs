using RiskGrid.Cli.Views;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid fund</c>.</summary>
internal sealed class FundVerb : BookVerb<FundResult>
{
    private const int MostVerdicts = 10;

    private readonly Option<string?> rule;

    public FundVerb()
        : base("fund", "A fund's VaR tests under UCITS or the SEC's Rule 18f-4", Uses.Model | Uses.Limit) =>
        rule = Value("--rule", "ucits|18f-4", "The rule [default: ucits]");

    protected override RiskRequest Request(Arguments given, Output target) => new FundRequest { Rule = given[rule] ?? "ucits" };

    protected override void Show(FundResult result, Screen screen, Suggest suggest)
    {
        screen.Title($"VaR tests under {result.Rule}", result);
        foreach (var fund in result.Portfolios.OrderBy(fund => fund.Compliant).Take(MostVerdicts))
        {
            if (fund.Compliant)
                screen.Line(fund.Verdict());
            else
                screen.Alert(fund.Verdict());
        }

        screen.Line();
        screen.Table(RuleTables.Of(result)[0].WithoutEmptyColumns(), row => row[^1] is false);
        screen.Note("--table breaches gives the dates, and --report board.html a page for the board.");
    }

    protected override bool IsOverLimit(FundResult result) => result.Portfolios.Any(fund => !fund.Compliant);
}
