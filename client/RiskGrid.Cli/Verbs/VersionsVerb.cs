using RiskGrid.Silo.Api;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid versions</c>.</summary>
internal sealed class VersionsVerb : ServerVerb
{
    private readonly Option<string?> restore;

    public VersionsVerb()
        : base("versions", "Who changed a book, and when") =>
        restore = Value("--restore", "N", "Makes this version the latest again, as a new one");

    protected override async Task Execute(Arguments given, ServedBook served)
    {
        var earlier = given.Whole(restore);
        given.Problems.ThrowIfAny();
        if (earlier is { } number)
        {
            var restored = await served.Client.RestoreAsync(served.Name, number, null, served.Cancellation);
            served.Print(restored);
            served.Terminal.Warn(restored.Warnings ?? []);
            return;
        }

        var versions = await served.Client.ListVersionsAsync(served.Name, null, served.MostRows, served.Cancellation);
        served.Print(versions, RecordTables.Of(versions), "");
    }
}
