namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid delete</c>.</summary>
internal sealed class DeleteVerb() : ServerVerb("delete", "Removes an archived book for good, with its versions, runs and record")
{
    protected override async Task Execute(Arguments given, ServedBook served)
    {
        await served.Client.DeleteAsync(served.Name, served.Cancellation);
        served.Terminal.Say($"{served.Name} is deleted.");
    }
}
