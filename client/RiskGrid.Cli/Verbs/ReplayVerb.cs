using RiskGrid.Cli.Views;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid replay</c>.</summary>
internal sealed class ReplayVerb : BookVerb<ReplayResult>
{
    private readonly Option<string?> from, to;
    private readonly HedgeOptions terms;

    public ReplayVerb()
        : base("replay", "The policy of hedging whenever VaR is over the limit, day by day against no hedge", Uses.Model | Uses.Confidence | Uses.TimeDecay)
    {
        from = Value("--from", "DATE", "The first evening [default: the as-of date, or a year before the end]");
        to = Value("--to", "DATE", "The last day [default: the market's last]");
        terms = new(this);
    }

    protected override RiskRequest Request(Arguments given, Output target) =>
        terms.Fill(new ReplayRequest { From = given.Date(from), To = given.Date(to) }, given);

    protected override void Show(ReplayResult result, Screen screen, Suggest suggest)
    {
        var period = $"from the close of {result.From:O} to {result.To:O}";
        screen.Title($"Replay of {result.Portfolio} {period}: {result.Days:N0} days, with a limit of {result.Limit:N0}", result, dated: false);
        screen.Table(ResultTables.Table(result, "totals"));
        var hedged = result.Hedged;
        var notional = $"a gross notional of {hedged.MeanNotional:N0} on average and {hedged.MaxNotional:N0} at most";
        screen.Line(hedged.DaysHedged == 0 ? "No evening had a hedge." : $"It hedged on {hedged.DaysHedged:N0} evenings, with {notional}.");
        if (hedged.DaysOverLimit > 0)
            screen.Alert($"On {hedged.DaysOverLimit:N0} evenings the candidates could not reach the limit, and it held the hedge with the lowest VaR.");
        screen.Note("--table daily gives each day, and --table trades each hedge.");
    }
}
