using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Books;
using RiskGrid.Formats.Demo;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid demo</c>: writes a made-up firm, and runs it.</summary>
internal sealed class DemoVerb : RunVerb
{
    private const string DefaultFolder = "riskgrid-demo";
    private const string Name = "demo";

    private readonly Option<string?> portfolios, positions, factors, urls;
    private readonly Option<bool> serve;

    public DemoVerb()
        : base("demo", "Writes a made-up firm with a simulated market, and runs it", FolderArgument)
    {
        portfolios = Value("--portfolios", "N", "Writes a firm of so many stock portfolios instead [default with any size: 100]");
        positions = Value("--positions", "N", "Its positions in all [default: 100 for each portfolio]");
        factors = Value("--factors", "N", "Its stocks [default: 500]");
        serve = Flag("--serve", "Opens the dashboard on it instead, on a server that stores nothing");
        urls = Value("--urls", "URL", $"With --serve, where to listen [default: {Silo.Hosting.GridServer.DefaultUrl}]");
    }

    public override async Task<ExitCode> Execute(Arguments given, Terminal terminal, CancellationToken cancellation)
    {
        if (!given[serve])
            return await base.Execute(given, terminal, cancellation);
        var folder = Write(given, given[Book], terminal);
        return await ServeVerb.Serve(new(InMemory: true) { Urls = given[urls] }, terminal, cancellation, async (client, address) =>
        {
            await client.LoadAsync(Name, BookFolder.Read(folder).Book, null, cancellation);
            await client.RunAsync(Name, new() { Official = true }, null, cancellation);
            if (terminal.OutputIsScreen)
                ServeVerb.OpenBrowser(address);
        });
    }

    // A book of the user's that happens to be called demo must not get a made-up version.
    protected override async Task<string> Source(Arguments given, string? argument, Connection connection, Terminal terminal, CancellationToken cancellation)
    {
        var folder = Write(given, argument, terminal);
        if (!connection.IsRemote)
            return folder;
        var client = await connection.Client;
        var existing = (await client.ListBooksAsync(cancellation)).FirstOrDefault(book => book.Book == Name);
        if (existing is not null && (await client.DescribeAsync(Name, null, cancellation)).Settings.Description != DemoBook.Description)
        {
            throw new InputException(
                new Place("--server"), $"it has a book named {Name} that is not the demo. Publish {folder} under another name with riskgrid load.");
        }

        return (await connection.Load(folder, Name, null, new() { IfVersion = existing?.Version ?? 0 }, cancellation)).Book;
    }

    private static Argument<string?> FolderArgument(Verb verb) => verb.Argument("DIR", $"A new or empty folder [default: {DefaultFolder}]", required: false);

    private string Write(Arguments given, string? argument, Terminal terminal)
    {
        var folder = argument ?? DefaultFolder;
        var size = Size(given);
        var settings = Path.Combine(folder, "book.json");

        // The user may have edited an earlier demo, so nothing is ever written over.
        if (size is null && File.Exists(settings) && File.ReadAllText(settings).Contains(DemoBook.Description, StringComparison.Ordinal))
        {
            terminal.Say($"Using the demo that is already in {folder}.");
            return folder;
        }

        if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
            throw new InputException(new Place(folder), "it exists and is not an empty folder. Name a new one.");
        try
        {
            if (size is null)
                DemoBook.Write(folder);
            else
                DemoBook.Write(folder, size);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(new Place(folder), $"it can't be written: {failure.Message} Name another folder.");
        }

        terminal.Say($"Wrote a made-up firm with a simulated market to {folder}.");
        return folder;
    }

    private DemoSize? Size(Arguments given)
    {
        var count = given.Whole(portfolios);
        var held = given.Whole(positions);
        var stocks = given.Whole(factors);
        given.Problems.ThrowIfAny();
        if ((count ?? held ?? stocks) is null)
            return null;

        var usualPositions = (long)(count ?? 100) * Math.Min(stocks ?? 100, 100);
        var size = new DemoSize(count ?? 100, held ?? (int)Math.Min(usualPositions, int.MaxValue), stocks ?? 500);
        var fits = size is { Portfolios: >= 1 and <= 90_000, Factors: >= 1 and <= 20_000, Positions: <= Limits.Positions }
            && size.Positions >= size.Portfolios
            && size.Positions <= (long)size.Portfolios * size.Factors;
        return fits ? size : throw new InputException(
            null, "A demo has 1 to 90,000 portfolios and 1 to 20,000 factors, and each portfolio holds from one position to one for each factor.");
    }
}
