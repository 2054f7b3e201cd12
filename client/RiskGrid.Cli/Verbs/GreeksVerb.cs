using RiskGrid.Cli.Views;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid greeks</c>.</summary>
internal sealed class GreeksVerb : BookVerb<GreeksResult>
{
    private const int MostShown = 15;

    private readonly Option<string?> underlying;
    private readonly Option<string[]> spots, volatilities;

    public GreeksVerb()
        : base("greeks", "A portfolio's greeks, its vega ladder, and its P&L by spot and volatility shock", Uses.None)
    {
        underlying = Value("--underlying", "ID", "Only this one [default: all, moving together]");
        spots = Values("--spot-shocks", "SIZE,SIZE", "Returns, as in -10%,0,10% [default: from -20% to 20%]");
        volatilities = Values("--volatility-shocks", "POINTS,POINTS", "Percentage points, as in -5,0,5 [default: from -10 to 10]");
    }

    protected override RiskRequest Request(Arguments given, Output target) => new GreeksRequest
    {
        Underlying = given[underlying],
        SpotShocks = [.. given.Names(spots).Select(text => Arguments.Share(text, new Place(spots.Name)))],
        VolatilityShocks = [.. given.Names(volatilities).Select(text => Arguments.Number(text.TrimEnd('%'), new Place(volatilities.Name)))],
    };

    protected override void Show(GreeksResult result, Screen screen, Suggest suggest)
    {
        screen.Title($"Greeks of {result.Portfolio} as of {result.AsOf:O}, in {result.BaseCurrency}", result.Description);
        if (result.Options is null)
        {
            screen.Line("It holds no options.");
            return;
        }

        screen.Table(OptionTables.Underlyings(result with { Underlyings = [.. result.Underlyings.Take(MostShown)] }));
        if (result.Underlyings.Count > MostShown)
            screen.Note($"{MostShown} of {result.Underlyings.Count:N0} underlyings are shown. --format csv gives them all.");
        screen.Note("Net delta counts stocks and futures too. Gamma is for 1% of spot, vega and rho for a point, and theta for a day.");
        screen.Line();
        screen.Heading("Vega ladder");
        screen.Table(OptionTables.VegaLadder(result));
        screen.Heading("P&L by spot and volatility shock");
        screen.Table(OptionTables.Grid(result));
    }
}
