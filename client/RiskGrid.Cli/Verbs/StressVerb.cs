using RiskGrid.Analytics.Problems;
using RiskGrid.Cli.Views;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Requests;
using RiskGrid.Formats.Results;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid stress</c>.</summary>
internal sealed class StressVerb : BookVerb<StressResult>
{
    private readonly Option<string[]> episodes, files, shocks;
    private readonly Option<string?> from, to, others, recovery;

    public StressVerb()
        : base("stress", "What every portfolio would lose in past crises, or in scenarios of your own", Uses.None)
    {
        episodes = Values("--episode", "NAME", $"One of {string.Join(", ", StressScenario.Episodes.Select(episode => episode.Name))} [default: all]. Repeats");
        from = Value("--from", "DATE", "Replays the market from this close");
        to = Value("--to", "DATE", "to this one");
        shocks = Values("--shock", "FACTOR=SIZE", "As in GSPC=-20%, RATE:EUR=100bp or SPREAD:HY=300bp. Repeats, within one scenario");
        others = Choice<OtherFactors>("--others", "What the factors do that --shock doesn't name [default: still]");
        files = Values("--scenarios", "FILE", "A file of scenario,factor,shock[,others] or scenario,from,to. Repeats");
        recovery = Value("--recovery", "SHARE", "Of face value, if an issuer defaults [default: 40%]");
    }

    protected override RiskRequest Request(Arguments given, Output target)
    {
        List<StressScenario> scenarios = [.. given.Names(episodes).Select(Episode)];
        foreach (var path in given[files])
            scenarios.AddRange(ScenarioFile.Read(SourceFile.OnDisk(path), Reading.Read(given)));
        if ((given[from] ?? given[to]) is not null)
            scenarios.Add(new($"{given[from]} to {given[to]}") { From = given.Date(from), To = given.Date(to), Source = new("--from and --to") });
        var sizes = given.Pairs(shocks, "GSPC=-20%", (factor, text, place) => (Size: ScenarioFile.Size(factor, text, place), Text: text));
        if (sizes.Count > 0)
        {
            scenarios.Add(new(string.Join(", ", given[shocks]))
            {
                Shocks = sizes.ToDictionary(shock => shock.Key, shock => shock.Value.Size),
                InPercent = [.. sizes.Where(shock => ScenarioFile.IsRelative(shock.Value.Text)).Select(shock => shock.Key)],
                Others = given.Choice<OtherFactors>(others) ?? default,
                Source = new("--shock"),
            });
        }
        else if (given[others] is not null)
        {
            given.Problems.Add(new Place("--others"), "it goes with --shock. In a file of scenarios, use a column named others.");
        }

        return new StressRequest { Scenarios = scenarios, Recovery = given.Share(recovery) };
    }

    protected override void Show(StressResult result, Screen screen, Suggest suggest)
    {
        screen.Title($"Stress P&L in {result.BaseCurrency}, with the positions of {result.AsOf:O}", result.Description);
        var covered = result.Scenarios.Where(scenario => scenario.Covered).ToList();
        foreach (var table in ResultTables.ByScenario(covered))
            screen.Tree(table, [.. covered[0].Portfolios.Select(portfolio => (portfolio.Id, portfolio.Parent))]);

        foreach (var scenario in covered.Where(scenario => scenario.Portfolios[0].Worst.Count > 0))
        {
            var needsDates = scenario.From is not null && !scenario.Name.Contains(" to ", StringComparison.Ordinal);
            var title = needsDates ? $"{scenario.Name} ({scenario.From:O} to {scenario.To:O})" : scenario.Name;
            screen.Line($"{title}. Worst in {scenario.Portfolios[0].Id}: {ResultTables.WorstPositions(scenario)}");
        }

        foreach (var scenario in result.Scenarios.Where(scenario => !scenario.Covered))
            screen.Alert($"{scenario.Name} is not covered. {scenario.NotCovered}");
        if (result.Defaults.Count == 0)
            return;
        screen.Line();
        screen.Heading($"If one issuer defaults, and {result.Recovery:0.#%} of face value is recovered");
        screen.Table(ResultTables.Table(result, "defaults"));
    }

    private static StressScenario Episode(string name)
    {
        var matches = StressScenario.Episodes.Where(episode => Heading.Key(episode.Name).Contains(Heading.Key(name), StringComparison.Ordinal)).ToList();
        if (matches.Count == 1)
            return matches[0];
        var remedy = Spelling.Remedy(name, StressScenario.Episodes.Select(episode => episode.Name));
        throw new InputException(new Place("--episode"), $"no episode \"{name}\". {remedy}");
    }
}
