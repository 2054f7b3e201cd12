using RiskGrid.Cli.Views;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid hedge</c>.</summary>
internal sealed class HedgeVerb : BookVerb<HedgeResult>
{
    private readonly HedgeOptions terms;
    private readonly Option<string?> target;
    private readonly Option<bool> minimise;

    public HedgeVerb()
        : base("hedge", "The smallest hedge that brings a portfolio to its limit", Uses.Risk | Uses.Limit)
    {
        terms = new(this);
        target = Choice<HedgeTarget>("--target", "The figure to bring down [default: var]");
        minimise = Flag("--minimise", "Seeks the lowest risk instead of the smallest hedge", "--minimize");
    }

    protected override RiskRequest Request(Arguments given, Output target) =>
        terms.Fill(new HedgeRequest { Target = given.Choice<HedgeTarget>(this.target) ?? default, Minimise = given[minimise] }, given);

    protected override void Show(HedgeResult result, Screen screen, Suggest suggest) => TradeViews.Hedge(result, screen, suggest);

    protected override bool IsOverLimit(HedgeResult result) => !result.Reached;
}
