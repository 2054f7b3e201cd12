namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid archive</c>.</summary>
internal sealed class ArchiveVerb : ServerVerb
{
    private readonly Option<bool> undo;

    public ArchiveVerb()
        : base("archive", "Stops a book's changes and scheduled runs. It can still be read") =>
        undo = Flag("--undo", "Brings it back");

    protected override async Task Execute(Arguments given, ServedBook served)
    {
        await served.Client.ArchiveAsync(served.Name, !given[undo], served.Cancellation);
        served.Terminal.Say($"{served.Name} is {(given[undo] ? "in use again" : "archived")}.");
    }
}
