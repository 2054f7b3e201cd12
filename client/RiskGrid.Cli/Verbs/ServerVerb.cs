using RiskGrid.Cli.Views;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary>A command about a book that only a server has.</summary>
internal abstract class ServerVerb : Verb
{
    private readonly Argument<string?> book;
    private readonly Option<string?> server, format;

    protected ServerVerb(string name, string description)
        : base(name, description)
    {
        book = Argument("BOOK", "The book's name on the server");
        server = Connection.ServerOption(this);
        server.Required = true;
        format = Choice<OutputFormat>("--format", "How the result is printed [default: table]");
    }

    public static void Print(BookVersion version, OutputFormat? format, Terminal terminal)
    {
        if (format == OutputFormat.Json)
            OutputOptions.WriteJson(version, terminal);
        else if (format == OutputFormat.Csv)
            CsvOutput.Write(new("version", [new("book", "", Shown.Text), new("version", "", Shown.Whole)], [[version.Book, version.Version]]), terminal.Output);
        else
            new Screen(terminal).Line($"{version.Book} is at version {version.Version}: {version.Change}.");
    }

    public override async Task<ExitCode> Execute(Arguments given, Terminal terminal, CancellationToken cancellation)
    {
        var chosen = given.Choice<OutputFormat>(format) ?? OutputFormat.Table;
        var client = given.Problems.Try(() => Connection.Remote(given[server]!));
        given.Problems.ThrowIfAny();
        await Execute(given, new(client!, given[book]!, chosen, terminal, cancellation));
        return ExitCode.Done;
    }

    protected abstract Task Execute(Arguments given, ServedBook served);
}
