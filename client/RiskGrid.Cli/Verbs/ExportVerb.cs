using RiskGrid.Formats.Updates;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid export</c>.</summary>
internal sealed class ExportVerb : ServerVerb
{
    private readonly Argument<string?> folder;
    private readonly Option<string?> version;

    public ExportVerb()
        : base("export", "Writes a server's book as a folder that gives the same digits")
    {
        folder = Argument("DIR", "A new or empty folder");
        version = Value("--book-version", "N", "A version other than the latest");
    }

    protected override async Task Execute(Arguments given, ServedBook served)
    {
        var root = given[folder]!;
        var wanted = given.Whole(version);
        if (root.Length == 0 || File.Exists(root) || (Directory.Exists(root) && Directory.EnumerateFileSystemEntries(root).Any()))
            given.Problems.Add(new Place(root), "it is not an empty folder, and nothing is written over. Name a new one.");
        given.Problems.ThrowIfAny();
        BookExport.Write(await served.Client.ExportAsync(served.Name, wanted, served.Cancellation), path =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(root, path))!);
            return File.Create(Path.Combine(root, path));
        });
        served.Terminal.Say($"Wrote {served.Name} to {root}.");
    }
}
