using RiskGrid.Silo.Api;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid breaches</c>.</summary>
internal sealed class BreachesVerb : ServerVerb
{
    private readonly Option<string?> acknowledge, comment;

    public BreachesVerb()
        : base("breaches", "The limits that official runs have found exceeded")
    {
        acknowledge = Value("--acknowledge", "ID", "Acknowledges this breach first");
        comment = Value("--comment", "TEXT", "With --acknowledge, what is being done about it");
    }

    protected override async Task Execute(Arguments given, ServedBook served)
    {
        if ((given[acknowledge] is null) != (given[comment] is null))
            throw new InputException(new Place("--comment"), "it goes with --acknowledge, which needs one.");
        if (given[acknowledge] is { } id)
            await served.Client.AcknowledgeAsync(served.Name, id, given[comment]!, served.Cancellation);
        var breaches = await served.Client.ListBreachesAsync(served.Name, served.Cancellation);
        served.Print(breaches, RecordTables.Of(breaches), "No official run has found a limit exceeded.");
    }
}
