using System.Runtime.CompilerServices;
using RiskGrid.Grains;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Serialization;

namespace RiskGrid.Client;

/// <summary>The client that calls grains, from within a silo or through a gateway.</summary>
internal sealed class GrainClient(IGrainFactory grains, string user, string? owner = null) : RiskGridClient
{
    // A server makes a client for each request, and a reference costs more to make than to call.
    private static readonly ConditionalWeakTable<IGrainFactory, IRequestGrain[]> Entries = [];

    private IRequestGrain Entry => Entries.GetValue(grains, OneForEachCore)[Environment.CurrentManagedThreadId % Environment.ProcessorCount];

    public override async Task<BookVersion> LoadAsync(string book, Book content, ChangeOptions? options = null, CancellationToken cancellation = default)
    {
        Names.Book(book);
        List<string> stored = [];
        async Task<string[]> Store(IEnumerable<BookPiece> pieces)
        {
            var first = stored.Count;
            foreach (var batch in pieces.Chunk(4))
                stored.AddRange(await Task.WhenAll(batch.Select(piece => Retry.Call(() => Entry.Store(piece), cancellation))).ConfigureAwait(false));
            return [.. stored[first..]];
        }

        var id = Guid.NewGuid().ToString("N");
        var market = await Store(BookPiece.OfMarket(content.Market)).ConfigureAwait(false);
        var instruments = await Store(BookPiece.OfInstruments(content.Instruments)).ConfigureAwait(false);
        var portfolios = await Store(BookPiece.OfPortfolios(content.Portfolios)).ConfigureAwait(false);
        var manifest = new BookManifest(content.Settings, id, id, market, instruments, portfolios);

        // A key that is made here is never used again, so a large book needn't be hashed for it.
        var fingerprint = options?.IdempotencyKey is null
            ? id
            : CompactJson.Fingerprint<object>([content.Settings, .. content.Market, content.Instruments, .. content.Portfolios]);
        try
        {
            return await Commit(book, fingerprint, manifest, null, options, cancellation).ConfigureAwait(false);
        }
        catch (InputException)
        {
            await Entry.Discard([.. stored]).ConfigureAwait(false);
            throw;
        }
    }

    public override Task<BookVersion> ChangeAsync(string book, BookChange change, ChangeOptions? options = null, CancellationToken cancellation = default) =>
        Commit(book, CompactJson.Fingerprint([change]), null, change, options, cancellation);

    public override Task<BookVersion> RestoreAsync(string book, int version, ChangeOptions? options = null, CancellationToken cancellation = default) =>
        Commit(book, $"restore {version}", null, null, options, cancellation, version);

    public override async Task<Book> ExportAsync(string book, int? version = null, CancellationToken cancellation = default)
    {
        var manifest = await Retry.Call(() => Entry.Manifest(book, version), cancellation).ConfigureAwait(false) with { Trades = [] };
        Dictionary<string, BookPiece> pieces = [];
        foreach (var id in manifest.Pieces)
            pieces[id] = await Retry.Call(() => Entry.Piece(id), cancellation).ConfigureAwait(false);
        return BookPiece.Join(manifest, pieces);
    }

    public override Task ArchiveAsync(string book, bool archived = true, CancellationToken cancellation = default) =>
        Retry.Call(() => Book(book).Archive(archived), cancellation);

    public override Task DeleteAsync(string book, CancellationToken cancellation = default) => Retry.Call(Book(book).Delete, cancellation);

    public override async Task<IReadOnlyList<TradeRecord>> ListTradesAsync(string book, int count = 1000, CancellationToken cancellation = default) =>
        await Retry.Call(() => Entry.Trades(book, Math.Clamp(count, 1, 100_000)), cancellation).ConfigureAwait(false);

    public override async Task<OfficialRecord> GetOfficialAsync(string book, CancellationToken cancellation = default)
    {
        var record = await Official(book, cancellation).ConfigureAwait(false);
        return await Retry.Call(record.Record, cancellation).ConfigureAwait(false);
    }

    public override Task<RiskHistory> HistoryAsync(string book, HistoryQuery? query = null, CancellationToken cancellation = default) =>
        Retry.Call(() => Entry.History(book, query ?? new()), cancellation);

    public override async Task<BreachList> ListBreachesAsync(string book, CancellationToken cancellation = default)
    {
        var record = await Official(book, cancellation).ConfigureAwait(false);
        return await Retry.Call(record.Breaches, cancellation).ConfigureAwait(false);
    }

    public override async Task<Breach> AcknowledgeAsync(string book, string breach, string comment, CancellationToken cancellation = default)
    {
        var record = await Official(book, cancellation).ConfigureAwait(false);
        return await Retry.Call(() => record.Acknowledge(breach, user, comment), cancellation).ConfigureAwait(false);
    }

    public override async Task<IReadOnlyList<BookVersion>> ListBooksAsync(CancellationToken cancellation = default)
    {
        List<BookVersion> books = [];
        foreach (var name in await Retry.Call(() => grains.GetGrain<IBookListGrain>(0).Books(), cancellation).ConfigureAwait(false))
        {
            try
            {
                books.AddRange(await ListVersionsAsync(name, null, 1, cancellation).ConfigureAwait(false));
            }
            catch (InputException refusal) when (refusal.Reason == Refusal.NotFound)
            {
                // A name is listed just before its first version is committed, and that commit may have been cut short.
            }
        }

        return books;
    }

    public override async Task<IReadOnlyList<BookVersion>> ListVersionsAsync(
        string book, int? before = null, int count = 100, CancellationToken cancellation = default) =>
        await Retry.Call(() => Book(book).Versions(before, Math.Clamp(count, 1, 10_000)), cancellation).ConfigureAwait(false);

    public override Task<BookSummary> DescribeAsync(string book, int? version = null, CancellationToken cancellation = default) =>
        Retry.Call(() => Entry.Describe(book, version), cancellation);

    public override Task<RunStatus> StartAsync(string book, RiskRequest request, string? id = null, CancellationToken cancellation = default)
    {
        var run = Run(book, id ?? NewRunId());
        return Retry.Call(() => run.Start(RequireRun(request), user, owner), cancellation);
    }

    public override Task<RunStatus> GetRunAsync(string book, string run, TimeSpan wait = default, CancellationToken cancellation = default) =>
        Retry.Call(() => Run(book, run).Status(wait < Retry.ResponseTimeout / 2 ? wait : Retry.ResponseTimeout / 2), cancellation);

    public override async Task<RiskResult> GetResultAsync(string book, string run, bool totalsOnly = false, CancellationToken cancellation = default)
    {
        var (whole, parts, chunks) = await Retry.Call(() => Entry.Outcome(book, run), cancellation).ConfigureAwait(false);
        var result = whole
            ?? await JsonParts.Join<RiskResult>(parts, part => Retry.Call(() => Entry.Part(book, run, part), cancellation)).ConfigureAwait(false);
        if (totalsOnly || result is not RunResult totals)
            return result;
        List<PortfolioRisk> portfolios = [];
        for (var chunk = 0; chunk < chunks; chunk++)
            portfolios.AddRange((await Retry.Call(() => Entry.Chunk(book, run, chunk), cancellation).ConfigureAwait(false)).Portfolios);
        return totals with { Portfolios = portfolios };
    }

    public override Task<PortfolioRisk> GetPortfolioAsync(string book, string run, string portfolio, CancellationToken cancellation = default) =>
        Retry.Call(() => Entry.Portfolio(book, run, portfolio), cancellation);

    public override Task<RunStatus> CancelAsync(string book, string run, CancellationToken cancellation = default) =>
        Retry.Call(Run(book, run).Cancel, cancellation);

    public override async Task<IReadOnlyList<RunSummary>> ListRunsAsync(string book, CancellationToken cancellation = default)
    {
        var log = await Log(book, cancellation).ConfigureAwait(false);
        return await Retry.Call(log.Runs, cancellation).ConfigureAwait(false);
    }

    public override async Task<Schedule?> GetScheduleAsync(string book, CancellationToken cancellation = default)
    {
        var log = await Log(book, cancellation).ConfigureAwait(false);
        return await Retry.Call(log.Schedule, cancellation).ConfigureAwait(false);
    }

    public override async Task SetScheduleAsync(string book, Schedule? schedule, CancellationToken cancellation = default)
    {
        var log = await Log(book, cancellation).ConfigureAwait(false);
        await Retry.Call(() => log.SetSchedule(schedule), cancellation).ConfigureAwait(false);
    }

    // The call ends when the work has stopped, so that a caller who hangs up keeps its place on the server until then.
    internal override Task<RiskResult> Ask(string book, RiskRequest request, CancellationToken cancellation) =>
        Retry.UntilStopped(() => Entry.Calculate(book, request, cancellation), cancellation);

    private static IRequestGrain[] OneForEachCore(IGrainFactory grains) =>
        [.. Enumerable.Range(0, Environment.ProcessorCount).Select(key => grains.GetGrain<IRequestGrain>(key))];

    private IBookGrain Book(string book) => grains.GetGrain<IBookGrain>(Names.Book(book));

    private IRunGrain Run(string book, string run) => grains.GetGrain<IRunGrain>(Names.Run(book, run));

    private async Task<IRunLogGrain> Log(string book, CancellationToken cancellation) =>
        grains.GetGrain<IRunLogGrain>(await Existing(book, cancellation).ConfigureAwait(false));

    private async Task<IOfficialGrain> Official(string book, CancellationToken cancellation) =>
        grains.GetGrain<IOfficialGrain>(await Existing(book, cancellation).ConfigureAwait(false));

    // The book's name as a key. Only its own grain refuses a book that doesn't exist.
    private async Task<string> Existing(string book, CancellationToken cancellation) =>
        (await Retry.Call(() => Book(book).Pin(null), cancellation).ConfigureAwait(false)).Name;

    private Task<BookVersion> Commit(
        string book, string fingerprint, BookManifest? load, BookChange? change, ChangeOptions? options, CancellationToken cancellation, int? restore = null)
    {
        var commit = new Commit(user, Names.ChangeKey(options?.IdempotencyKey), fingerprint, options?.IfVersion, load, change)
        {
            Restore = restore,
            Strict = options?.Strict == true,
            DryRun = options?.DryRun == true,
        };
        return Retry.Call(() => Book(book).Commit(commit), cancellation);
    }
}
