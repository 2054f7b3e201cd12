using RiskGrid.Cli.Views;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid hedge</c>.</summary>
internal sealed class HedgeVerb : BookVerb<HedgeResult>
{
    private readonly HedgeOptions terms;
    private readonly Option<string?> target, margin;
    private readonly Option<bool> minimise, round, active;

    public HedgeVerb()
        : base("hedge", "The smallest hedge that brings a portfolio to its limit", Uses.Risk | Uses.Limit | Uses.TimeDecay)
    {
        terms = new(this);
        target = Choice<HedgeTarget>("--target", "The figure to bring down [default: var]");
        minimise = Flag("--minimise", "Seeks the lowest risk instead of the smallest hedge", "--minimize");
        margin = Value("--margin", "SHARE", "Of the limit, to stay under it by, as in 5% [default: 0]");
        active = Flag("--active", "Measures the portfolio less its benchmark");
        round = Flag("--round", "Gives round amounts in JSON and CSV too, as on the screen");
    }

    protected override string LimitFails => "the hedge can't reach its own limit";

    protected override RiskRequest Request(Arguments given, Output target) => terms.Fill(new HedgeRequest(), given) with
    {
        Target = given.Choice<HedgeTarget>(this.target) ?? default,
        Active = given[active],
        Minimise = given[minimise],
        Margin = given.Share(margin) ?? 0,
        Round = given[round] || target.Format == OutputFormat.Table,
    };

    protected override void Show(HedgeResult result, Screen screen, Suggest suggest) => TradeViews.Hedge(result, screen, suggest);

    protected override bool IsOverLimit(HedgeResult result) => !result.Reached;
}
