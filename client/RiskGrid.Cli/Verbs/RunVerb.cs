using RiskGrid.Analytics.Analysis;
using RiskGrid.Cli.Views;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid run</c>.</summary>
internal class RunVerb : BookVerb<RunResult>
{
    private readonly Option<string[]> by;
    private readonly Option<bool> standAlone, incremental, official;
    private readonly Option<string?> attribution, restate;

    public RunVerb()
        : this("run", "Every portfolio's value, VaR, ES, limit use and what drives them", null)
    {
    }

    protected RunVerb(string name, string description, Func<Verb, Argument<string?>>? ownArgument)
        : base(name, description, Uses.Risk | Uses.Limit | Uses.TimeDecay, ownArgument)
    {
        by = Values("--by", "GROUP", $"Splits VaR by {string.Join(", ", Grouping.Names)}, or a tag. Repeats");
        standAlone = Flag("--stand-alone", "Gives each group's VaR on its own");
        incremental = Flag("--incremental", "Gives what each group adds to the VaR of the rest");
        attribution = Choice<Attribution>(
            "--attribution", "smooth averages components over the days next to the quantile [default: smooth, but exact for JSON and CSV]");
        official = Flag("--official", "With --server, makes it the day's run of record");
        restate = Value("--restate", "REASON", "With --official, takes the place of the day's run. Both are kept");
    }

    protected override RiskRequest Request(Arguments given, Output target) => new RunRequest
    {
        By = given.Names(by),
        StandAlone = given[standAlone],
        Incremental = given[incremental],
        Attribution = given.Choice<Attribution>(attribution) ?? (target.Format == OutputFormat.Table ? Attribution.Smooth : Attribution.Exact),
        Official = given[official],
        Restate = given[restate],
    };

    protected override Task<RiskRequest> Complete(RiskRequest request, Connection connection, CancellationToken cancellation) =>
        request is RunRequest { Official: true } && !connection.IsRemote
            ? throw new InputException(new Place("--official"), "only a server keeps a record. Publish the book with riskgrid load, and pass --server.")
            : Task.FromResult(request);

    protected override void Show(RunResult result, Screen screen, Suggest suggest) => RunView.Show(result, screen, suggest);

    protected override IEnumerable<string> Failures(RunResult result) => result.Portfolios
        .Where(portfolio => portfolio.Error is not null || portfolio.Unmeasured is not null)
        .Select(portfolio => $"{portfolio.Id}: {portfolio.Error ?? $"its figures leave out {string.Join(", ", portfolio.Unmeasured!)}."}");

    protected override bool IsOverLimit(RunResult result) =>
        result.Portfolios.Any(portfolio => portfolio.AllLimits.Any(limit => limit.State == LimitState.Over));
}
