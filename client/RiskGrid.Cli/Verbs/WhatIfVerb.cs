using RiskGrid.Cli.Views;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Requests;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid whatif</c>.</summary>
internal sealed class WhatIfVerb : BookVerb<WhatIfResult>
{
    private readonly Option<string[]> trade, exposure, files;
    private readonly Option<bool> active;

    public WhatIfVerb()
        : base("whatif", "Risk before and after some trades, for the portfolio and all above it", Uses.Risk | Uses.Limit | Uses.TimeDecay)
    {
        trade = Values("--trade", "ID=QUANTITY", "Buys, or sells if negative, as in MSFT=-1000. Repeats");
        exposure = Values("--exposure", "FACTOR=AMOUNT", "Takes an exposure, as in GSPC=-2000000. Repeats");
        files = Values("--trades", "FILE", "A file of instrument,quantity, or the CSV that hedge prints. Repeats");
        active = Flag("--active", "Measures the portfolio less its benchmark");
    }

    protected override RiskRequest Request(Arguments given, Output target)
    {
        if (given[trade].Length + given[exposure].Length + given[files].Length == 0)
            throw new InputException(null, "There is no trade to try. Give one, as in --trade MSFT=-1000, --exposure GSPC=-2000000 or --trades FILE.");
        Dictionary<string, double> Amounts(Option<string[]> option, string example) =>
            given.Pairs(option, example, (_, text, place) => Arguments.Number(text, place), (a, b) => a + b);
        static Dictionary<string, double> Sum(IEnumerable<Dictionary<string, double>> parts) =>
            parts.SelectMany(part => part).AggregateBy(pair => pair.Key, 0.0, (sum, pair) => sum + pair.Value).ToDictionary();

        TradeFile[] all =
        [
            new(null, Amounts(trade, "MSFT=-1000"), Amounts(exposure, "GSPC=-2000000"), []),
            .. given[files].Select(path => TradeFile.Read(SourceFile.OnDisk(path), Reading.Read(given))),
        ];
        var owners = all.Select(file => file.Portfolio).OfType<string>().Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        if (owners.Count > 1)
            throw new InputException(new Place("--trades"), $"the files are for {string.Join(" and ", owners)}. A what-if is for one portfolio.");
        return new WhatIfRequest
        {
            Portfolio = owners.FirstOrDefault(),
            Active = given[active],
            Trades = Sum(all.Select(file => file.Quantities)),
            Exposures = Sum(all.Select(file => file.Exposures)),
            Amounts = Sum(all.Select(file => file.Amounts)),
        };
    }

    protected override void Show(WhatIfResult result, Screen screen, Suggest suggest)
    {
        screen.Title($"What-if for {result.Portfolios[0].Id}", result);
        TradeViews.Effects(result, screen);
    }

    protected override bool IsOverLimit(WhatIfResult result) => result.OverAnyLimit;
}
