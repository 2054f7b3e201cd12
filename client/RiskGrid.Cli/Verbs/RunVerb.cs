using RiskGrid.Analytics.Analysis;
using RiskGrid.Cli.Views;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid run</c>.</summary>
internal class RunVerb : BookVerb<RunResult>
{
    private readonly Option<string[]> by;
    private readonly Option<bool> standAlone, incremental;
    private readonly Option<string?> attribution;

    public RunVerb()
        : this("run", "Every portfolio's value, VaR, ES, limit use and what drives them", null)
    {
    }

    protected RunVerb(string name, string description, Func<Verb, Argument<string?>>? ownArgument)
        : base(name, description, Uses.Risk | Uses.Limit, ownArgument)
    {
        by = Values("--by", "GROUP", $"Splits VaR by {string.Join(", ", Grouping.Names)}, or a tag. Repeats");
        standAlone = Flag("--stand-alone", "Gives each group's VaR on its own");
        incremental = Flag("--incremental", "Gives what each group adds to the VaR of the rest");
        attribution = Choice<Attribution>("--attribution", "smooth averages components over the days next to the quantile [default: exact]");
    }

    protected override RiskRequest Request(Arguments given, Output target) => new RunRequest
    {
        By = given.Names(by),
        StandAlone = given[standAlone],
        Incremental = given[incremental],
        Attribution = given.Choice<Attribution>(attribution) ?? default,
    };

    protected override void Show(RunResult result, Screen screen, Suggest suggest) => RunView.Show(result, screen, suggest);

    protected override IEnumerable<string> Failures(RunResult result) =>
        result.Portfolios.Where(portfolio => portfolio.Error is not null).Select(portfolio => $"{portfolio.Id}: {portfolio.Error}");

    protected override bool IsOverLimit(RunResult result) => result.Portfolios.Any(portfolio => portfolio.OverLimit);
}
