using RiskGrid.Formats.Updates;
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

        var versions = await served.Client.ListVersionsAsync(served.Name, null, served.Format == OutputFormat.Table ? 40 : int.MaxValue, served.Cancellation);
        served.Print(versions, RecordTables.Of(versions), "");
    }
}

/// <summary><c>riskgrid remove</c>.</summary>
internal sealed class RemoveVerb : ServerVerb
{
    private readonly Option<string?> date;
    private readonly Option<string[]> series;

    public RemoveVerb()
        : base("remove", "Takes a date's values out of a book's market, as a new version")
    {
        date = Value("--date", "DATE", "The date");
        date.Required = true;
        series = Values("--series", "NAME", "Only this one, as in MSFT, EURUSD or RATE:EUR:5Y [default: all]. Repeats");
    }

    protected override Task Execute(Arguments given, ServedBook served)
    {
        var day = given.Date(date);
        given.Problems.ThrowIfAny();
        return served.Change(new() { Removals = [new(day!.Value) { Series = given[series] }] });
    }
}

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

/// <summary><c>riskgrid delete</c>.</summary>
internal sealed class DeleteVerb() : ServerVerb("delete", "Removes an archived book for good, with its versions, runs and record")
{
    protected override async Task Execute(Arguments given, ServedBook served)
    {
        await served.Client.DeleteAsync(served.Name, served.Cancellation);
        served.Terminal.Say($"{served.Name} is deleted.");
    }
}
