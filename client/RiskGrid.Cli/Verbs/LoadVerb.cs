using RiskGrid.Formats.Books;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid load</c>.</summary>
internal sealed class LoadVerb : Verb
{
    private readonly Argument<string?> folder;
    private readonly Option<string?> server, name, ifVersion, format;
    private readonly Option<bool> strict;
    private readonly HoldingsOptions reading;

    public LoadVerb()
        : base("load", "Publishes a new version of a book to a server")
    {
        folder = Argument("FOLDER", "The book's folder, or a file of holdings");
        server = Connection.ServerOption(this);
        server.Required = true;
        name = Value("--name", "NAME", "The book's name on the server [default: the folder's or the file's]");
        ifVersion = Value("--if-version", "N", "Publishes only if this is still the latest version. 0 is for a new book");
        strict = Flag("--strict", "Publishes only if nothing in the data is doubtful");
        format = Choice<OutputFormat>("--format", "How the new version is printed [default: table]");
        reading = new(this);
    }

    public override async Task<ExitCode> Execute(Arguments given, Terminal terminal, CancellationToken cancellation)
    {
        var settings = reading.Read(given);
        var expected = given.Whole(ifVersion);
        var chosen = given.Choice<OutputFormat>(format);
        var client = given.Problems.Try(() => Connection.Remote(given[server]!));
        given.Problems.ThrowIfAny();
        var read = BookFolder.Read(given[folder]!, settings);
        var doubts = DataCheck.Book(read, listsAll: false).Warnings;
        InputException.ThrowIfStrict(given[strict], doubts);

        var version = await client!.LoadAsync(given[name] ?? NameOf(given[folder]!), read.Book, new() { IfVersion = expected }, cancellation);
        ServerVerb.Print(version, chosen, terminal);
        terminal.Warn([.. version.Warnings ?? [], .. doubts]);
        return ExitCode.Done;
    }

    /// <summary>A download's name may have spaces and brackets, which a book's can't.</summary>
    public static string NameOf(string path)
    {
        if (Directory.Exists(path) || path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase))
            return new DirectoryInfo(path).Name;
        static char Allowed(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '.' ? letter : '-';
        return string.Concat(Path.GetFileNameWithoutExtension(path).Select(Allowed)).Trim('-');
    }
}
