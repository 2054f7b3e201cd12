using RiskGrid.Cli.Views;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid price</c>.</summary>
internal sealed class PriceVerb : BookVerb<PriceResult>
{
    private const int MostShown = 25;

    private readonly Option<string[]> instruments;

    public PriceVerb()
        : base("price", "How each instrument is valued: prices, yields, durations, spreads and greeks", Uses.None) =>
        instruments = Values("--instrument", "ID", "Only this one. Repeats");

    protected override RiskRequest Request(Arguments given, Output target) => new PriceRequest { Instruments = given[instruments] };

    protected override void Show(PriceResult result, Screen screen, Suggest suggest)
    {
        screen.Title($"Prices as of {result.AsOf:O}, for one unit in its own currency · bonds and swaps per 100", result.Description);

        // Each kind has its own columns.
        foreach (var kind in result.Instruments.GroupBy(price => (price.CleanPrice is null, price.Delta is null)))
        {
            var shown = kind.Take(MostShown).ToList();
            var table = PriceTables.Instruments(result with { Instruments = shown }).Without("settlement", "dirtyPrice");
            table = shown[0].Delta is null ? table : table.Without("type", "pv01");
            var hasCalls = shown.Exists(price => price.YieldToWorst != price.Yield);
            screen.Table((hasCalls ? table : table.Without("yieldToWorst")).WithoutEmptyColumns());
            if (kind.Count() > MostShown)
                screen.Note($"{MostShown} of {kind.Count():N0} are shown. --format csv gives them all, and --instrument picks others.");
        }
    }
}
