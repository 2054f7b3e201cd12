using RiskGrid.Formats.Files;
using RiskGrid.Formats.Requests;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid scenarios</c>.</summary>
internal sealed class ScenariosVerb : ServerVerb
{
    private readonly Option<string[]> add, remove;
    private readonly ReadingOptions reading;

    public ScenariosVerb()
        : base("scenarios", "The stress scenarios that are kept with a book")
    {
        add = Values("--add", "FILE", "Adds or replaces those of a file, as stress --scenarios reads it. Repeats");
        remove = Values("--remove", "NAME", "Removes one. Repeats");
        reading = new(this);
    }

    protected override async Task Execute(Arguments given, ServedBook served)
    {
        var settings = reading.Read(given);
        given.Problems.ThrowIfAny();
        var added = given[add].SelectMany(path => ScenarioFile.Read(SourceFile.OnDisk(path), settings));
        var removed = given[remove].Select(name => new StressScenario(name));
        StressScenario[] changed = [.. added, .. removed];
        if (changed.Length > 0)
            await served.Client.ChangeAsync(served.Name, new() { Scenarios = changed }, null, served.Cancellation);
        var kept = (await served.Client.DescribeAsync(served.Name, null, served.Cancellation)).Settings.Scenarios;
        var table = ResultTable.Of(
            "scenarios", kept,
            new("scenario", "Scenario", Shown.Text, scenario => scenario.Name),
            new("from", "From", Shown.Date, scenario => scenario.From),
            new("to", "To", Shown.Date, scenario => scenario.To),
            new("shocks", "Shocks", Shown.Text, scenario =>
                scenario.Shocks is { } shocks ? string.Join(", ", shocks.Select(shock => $"{shock.Key}={shock.Value}")) : null));
        served.Print(kept, table, "The book has no scenarios of its own.");
    }
}
