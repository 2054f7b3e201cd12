using RiskGrid.Grains.Messages;

namespace RiskGrid.Silo.Security;

/// <summary>A client that does only what a caller's roles allow, and shows one with roles on some portfolios only those.</summary>
internal sealed class GuardedClient(RiskGridClient grid, Access caller) : RiskGridClient
{
    private const string Hidden = "The details are for those who may read the whole book.";

    public override Task<BookVersion> LoadAsync(string book, Book content, ChangeOptions? options = null, CancellationToken cancellation = default) =>
        As(Need.Writer, book).LoadAsync(book, content, options, cancellation);

    public override async Task<BookVersion> ChangeAsync(string book, BookChange change, ChangeOptions? options = null, CancellationToken cancellation = default)
    {
        if (change.ChangesData || change.Notes.Count > 0)
            caller.Demand(Need.Writer, book);
        await Demand(Need.Trader, book, change.Trades.Select(trade => trade.Portfolio));
        await Demand(Need.Limits, book, change.Limits.Keys.Concat(change.RiskLimits.Select(limit => limit.Portfolio)));
        return await grid.ChangeAsync(book, change, options, cancellation);
    }

    public override Task<BookVersion> RestoreAsync(string book, int version, ChangeOptions? options = null, CancellationToken cancellation = default) =>
        As(Need.Writer, book).RestoreAsync(book, version, options, cancellation);

    public override Task<Book> ExportAsync(string book, int? version = null, CancellationToken cancellation = default) =>
        As(Need.Reader, book).ExportAsync(book, version, cancellation);

    public override Task ArchiveAsync(string book, bool archived = true, CancellationToken cancellation = default) =>
        As(Need.Writer, book).ArchiveAsync(book, archived, cancellation);

    public override Task DeleteAsync(string book, CancellationToken cancellation = default) => As(Need.Writer, book).DeleteAsync(book, cancellation);

    public override Task<Schedule?> GetScheduleAsync(string book, CancellationToken cancellation = default) =>
        As(Need.Reader, book).GetScheduleAsync(book, cancellation);

    public override Task SetScheduleAsync(string book, Schedule? schedule, CancellationToken cancellation = default) =>
        As(Need.Writer, book).SetScheduleAsync(book, schedule, cancellation);

    public override async Task<IReadOnlyList<BookVersion>> ListBooksAsync(CancellationToken cancellation = default) =>
        [.. (await grid.ListBooksAsync(cancellation)).Where(latest => caller.MayOnSome(Need.Reader, latest.Book)).Select(Filtered)];

    public override async Task<IReadOnlyList<BookVersion>> ListVersionsAsync(
        string book, int? before = null, int count = 100, CancellationToken cancellation = default) =>
        [.. (await grid.ListVersionsAsync(book, before, count, cancellation)).Select(Filtered)];

    public override async Task<BookSummary> DescribeAsync(string book, int? version = null, CancellationToken cancellation = default) =>
        (await DesksOf(book, version))?.Summary ?? await grid.DescribeAsync(book, version, cancellation);

    public override async Task<IReadOnlyList<TradeRecord>> ListTradesAsync(string book, int count = 1000, CancellationToken cancellation = default) =>
        await DesksOf(book) is { } desks
            ? [.. (await grid.ListTradesAsync(book, int.MaxValue, cancellation)).Where(trade => desks.Has(trade.Portfolio)).Take(count)]
            : await grid.ListTradesAsync(book, count, cancellation);

    public override async Task<OfficialRecord> GetOfficialAsync(string book, CancellationToken cancellation = default)
    {
        var record = await grid.GetOfficialAsync(book, cancellation);
        return caller.May(Need.Reader, book) ? record : new(
            [.. record.Runs.Select(run => run with { Restatement = run.Restatement is null ? null : Hidden })],
            record.Alert is { IsLate: false } failed ? failed with { Message = $"The official run for {failed.Date:O} failed. {Hidden}" } : record.Alert);
    }

    public override async Task<RiskHistory> HistoryAsync(string book, HistoryQuery? query = null, CancellationToken cancellation = default)
    {
        await Demand(Need.Reader, book, query?.Portfolio is { } named ? [named] : []);
        var desks = await DesksOf(book);
        return new([.. (await grid.HistoryAsync(book, query, cancellation)).Days.Where(day => desks?.Has(day.Portfolio) ?? true)]);
    }

    public override async Task<BreachList> ListBreachesAsync(string book, CancellationToken cancellation = default)
    {
        var desks = await DesksOf(book);
        return new([.. (await grid.ListBreachesAsync(book, cancellation)).Breaches.Where(breach => desks?.Has(breach.Portfolio) ?? true)]);
    }

    public override async Task<Breach> AcknowledgeAsync(string book, string breach, string comment, CancellationToken cancellation = default)
    {
        var known = (await ListBreachesAsync(book, cancellation)).Breaches.FirstOrDefault(one => one.Id == breach)
            ?? throw new InputException(null, $"There is no breach \"{breach}\". riskgrid breaches lists them.", Refusal.NotFound);
        await Demand(Need.Limits, book, [known.Portfolio]);
        return await grid.AcknowledgeAsync(book, breach, comment, cancellation);
    }

    public override async Task<RunStatus> StartAsync(string book, RiskRequest request, string? id = null, CancellationToken cancellation = default)
    {
        if (request is RunRequest { Official: true })
            caller.Demand(Need.Writer, book);
        return await grid.StartAsync(book, await Confined(book, request), id, cancellation);
    }

    public override async Task<RunStatus> GetRunAsync(string book, string run, TimeSpan wait = default, CancellationToken cancellation = default)
    {
        var status = await grid.GetRunAsync(book, run, wait, cancellation);
        if (await DesksOf(book) is not { } desks || desks.Has(status.Portfolio))
            return status;
        return desks.Shows(status) && status.Request is RunRequest request
            ? status with { Problems = [], Error = status.State == RunState.Failed ? Hidden : null, Request = request with { Restate = null } }
            : throw caller.Denied(Need.Reader, book);
    }

    public override async Task<RiskResult> GetResultAsync(string book, string run, bool totalsOnly = false, CancellationToken cancellation = default)
    {
        if (caller.May(Need.Reader, book))
            return await grid.GetResultAsync(book, run, totalsOnly, cancellation);
        var status = await GetRunAsync(book, run, default, cancellation);
        var result = await grid.GetResultAsync(book, run, totalsOnly, cancellation);
        return await Filtered(book, result, isTheirs: status.Portfolio is not null);
    }

    public override async Task<PortfolioRisk> GetPortfolioAsync(string book, string run, string portfolio, CancellationToken cancellation = default)
    {
        if (await DesksOf(book) is not { } desks)
            return await grid.GetPortfolioAsync(book, run, portfolio, cancellation);

        // Looked up among their own, since the remedy for a wrong name lists the run's portfolios.
        var own = (await GetResultAsync(book, run, totalsOnly: true, cancellation) as RunResult)?.Portfolios ?? [];
        return own.Any(risk => risk.Id.Equals(portfolio, StringComparison.OrdinalIgnoreCase))
            ? desks.Filtered(await grid.GetPortfolioAsync(book, run, portfolio, cancellation))
            : throw caller.Denied(Need.Reader, book);
    }

    public override Task<RunStatus> CancelAsync(string book, string run, CancellationToken cancellation = default) => grid.CancelAsync(book, run, cancellation);

    public override async Task<IReadOnlyList<RunSummary>> ListRunsAsync(string book, CancellationToken cancellation = default)
    {
        var desks = await DesksOf(book);
        return [.. (await grid.ListRunsAsync(book, cancellation)).Where(run => desks?.Shows(run) ?? true)];
    }

    internal override async Task<RiskResult> Ask(string book, RiskRequest request, CancellationToken cancellation)
    {
        if (caller.May(Need.Reader, book))
            return await grid.Ask(book, request, cancellation);
        var confined = await Confined(book, request);
        var result = await grid.Ask(book, confined, cancellation);
        return await Filtered(book, result, isTheirs: true);
    }

    private RiskGridClient As(Need need, string book)
    {
        caller.Demand(need, Names.Book(book));
        return grid;
    }

    // Null for a caller who has that role on the whole book.
    private async ValueTask<Desks?> DesksOf(string book, int? version = null, Need need = Need.Reader) =>
        caller.May(need, book) ? null : new(await grid.DescribeAsync(book, version), caller.Portfolios(need, book));

    private async Task Demand(Need need, string book, IEnumerable<string> portfolios)
    {
        if (portfolios.Any() && await DesksOf(book, null, need) is { } desks && portfolios.FirstOrDefault(id => !desks.Has(id)) is { } other)
            throw caller.Denied(need, $"{book}/{Uri.EscapeDataString(other)}");
    }

    private async Task<RiskRequest> Confined(string book, RiskRequest request)
    {
        if (await DesksOf(book, request.Version) is not { } desks)
            return request;
        var portfolio = request.Portfolio ?? desks.OnlyTop ?? throw new InputException(new Place("--portfolio"), "name one of your portfolios.");
        return desks.Has(portfolio) ? request with { Portfolio = portfolio } : throw caller.Denied(Need.Reader, $"{book}/{Uri.EscapeDataString(portfolio)}");
    }

    private async Task<RiskResult> Filtered(string book, RiskResult result, bool isTheirs)
    {
        var summary = await grid.DescribeAsync(book, result.Version);
        return new Desks(summary, caller.Portfolios(Need.Reader, book)).Filtered(result, isTheirs, summary.Settings.Notes);
    }

    private BookVersion Filtered(BookVersion version) => caller.May(Need.Reader, version.Book) ? version : version with { Change = Hidden, Warnings = null };
}
