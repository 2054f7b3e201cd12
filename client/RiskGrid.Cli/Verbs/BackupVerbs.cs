using RiskGrid.Analytics.Problems;
using RiskGrid.Silo.Storage;

namespace RiskGrid.Cli.Verbs;

/// <summary>A command that moves a whole server's content to or from a file.</summary>
internal abstract class BackupFileVerb : Verb
{
    private readonly Argument<string?> file;
    private readonly Option<string?> server;

    protected BackupFileVerb(string name, string description)
        : base(name, description)
    {
        file = Argument("FILE", "The backup");
        server = Connection.ServerOption(this);
        server.Required = true;
    }

    public override async Task<ExitCode> Execute(Arguments given, Terminal terminal, CancellationToken cancellation)
    {
        terminal.Output.WriteLine(await Execute(given[file]!, Connection.Remote(given[server]!), cancellation));
        return ExitCode.Done;
    }

    /// <summary>Returns what it did, in a line.</summary>
    protected abstract Task<string> Execute(string path, HttpGridClient client, CancellationToken cancellation);
}

/// <summary><c>riskgrid backup</c>.</summary>
internal sealed class BackupVerb() : BackupFileVerb("backup", "Copies every book of a running server, with its versions and runs, to one file")
{
    // The file gets its name only once it has proved whole, so a failure never costs the last good backup.
    protected override async Task<string> Execute(string path, HttpGridClient client, CancellationToken cancellation)
    {
        var partial = $"{path}.{Environment.ProcessId}.partial";
        try
        {
            await File.WriteAllBytesAsync(partial, [], cancellation);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(new Place(path), "it can't be written. Check its folder.");
        }

        try
        {
            await client.Backup(() => File.Create(partial), cancellation);
            var books = await BackupFile.Check(partial, cancellation);
            File.Move(partial, path, overwrite: true);
            return $"Wrote {Spelling.Count(books, "book")} to {path}: {new FileInfo(path).Length / 1e6:N1} MB.";
        }
        finally
        {
            File.Delete(partial);
        }
    }
}

/// <summary><c>riskgrid restore</c>.</summary>
internal sealed class RestoreVerb() : BackupFileVerb("restore", "Adds the books of a backup to a running server, whatever its storage")
{
    protected override async Task<string> Execute(string path, HttpGridClient client, CancellationToken cancellation)
    {
        await BackupFile.Check(path, cancellation);
        var books = await client.Restore(() => File.OpenRead(path), cancellation);
        return books.Length == 0 ? "The backup holds no book." : $"Restored {Spelling.List(books, 10)}.";
    }
}
