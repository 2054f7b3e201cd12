using RiskGrid.Embedded;
using RiskGrid.Formats.Books;

namespace RiskGrid.Cli.Verbs;

/// <summary>The grid that a command uses: a silo of its own, which it starts while the files are read, or a server.</summary>
internal sealed class Connection : IAsyncDisposable
{
    private readonly Task<EmbeddedGrid>? embedded;
    private readonly BookOptions settings;
    private readonly bool endsProcess;
    private int opened;

    public Connection(string? server, BookOptions settings, Terminal terminal)
    {
        this.settings = settings;
        endsProcess = terminal.EndsProcess;
        embedded = server is null ? Task.Run(() => EmbeddedGrid.StartAsync()) : null;
        Client = embedded is null ? Task.FromResult<RiskGridClient>(Remote(server!)) : ClientOf(embedded);

        static async Task<RiskGridClient> ClientOf(Task<EmbeddedGrid> starting) => (await starting).Client;
    }

    public Task<RiskGridClient> Client { get; }

    public bool IsRemote => embedded is null;

    public static Option<string?> ServerOption(Verb verb) => verb.Value("--server", "URL", "A running grid. Its token is taken from RISKGRID_TOKEN");

    public static HttpGridClient Remote(string server) =>
        Uri.TryCreate(server, UriKind.Absolute, out var address) && address is { Scheme: "http" or "https", UserInfo: "" }
            ? new(address, Environment.GetEnvironmentVariable("RISKGRID_TOKEN")) { NamesFlags = true }
            : throw new InputException(
                new Place("--server"), "that is not a server's address. Write it like http://localhost:5170, and put any token in RISKGRID_TOKEN.");

    /// <summary>Reads a folder and publishes it.</summary>
    public async Task<BookVersion> Load(string folder, string name, DateOnly? asOf, ChangeOptions? options, CancellationToken cancellation)
    {
        var content = BookFolder.Read(folder, settings with { AsOf = asOf }).Book;
        return await (await Client).LoadAsync(name, content, options, cancellation);
    }

    /// <summary>The name by which the grid knows a book. A folder is read and loaded first.</summary>
    public async Task<string> Open(string book, DateOnly? asOf, CancellationToken cancellation) =>
        embedded is null ? book : (await Load(book, opened++ == 0 ? "book" : "earlier", asOf, null, cancellation)).Book;

    public async ValueTask DisposeAsync()
    {
        if (embedded is not null && !endsProcess)
            await (await embedded).DisposeAsync();
    }
}
