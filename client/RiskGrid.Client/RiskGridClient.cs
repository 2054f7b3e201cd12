namespace RiskGrid.Client;

/// <summary>
/// The one way to every number. The command line, the HTTP API and .NET programs all go through it, and it always asks the grains.
/// Every method throws <see cref="InputException"/> for bad input, <see cref="ComputationException"/> where a model gives no figure,
/// and <see cref="UnavailableException"/> where the grid or its storage is down.
/// </summary>
public abstract class RiskGridClient
{
    private static readonly TimeSpan PollingWait = TimeSpan.FromMilliseconds(250);

    internal RiskGridClient()
    {
    }

    /// <summary>
    /// A client of the grid that an Orleans client or silo belongs to. Set an Orleans client up with <see cref="OrleansClientSetup.AddRiskGrid"/>.
    /// </summary>
    /// <param name="user">Who the history of changes and runs names. By default, the account that the process runs under.</param>
    public static RiskGridClient OverOrleans(IGrainFactory grains, string? user = null) => new GrainClient(grains, user ?? Environment.UserName);

    /// <summary>A client of a server's HTTP API.</summary>
    /// <param name="token">An API key or a JWT, if the server asks for one.</param>
    public static RiskGridClient OverHttp(Uri server, string? token = null) => new HttpGridClient(server, token);

    /// <summary>A client of a server's HTTP API, through the caller's own connection, which has the server's address and any credentials.</summary>
    public static RiskGridClient OverHttp(HttpClient connection) =>
        new HttpGridClient(connection.BaseAddress ?? throw new ArgumentException("It needs a base address.", nameof(connection)), null, connection);

    /// <summary>Publishes a whole book as a new version.</summary>
    public abstract Task<BookVersion> LoadAsync(string book, Book content, ChangeOptions? options = null, CancellationToken cancellation = default);

    /// <summary>Changes the market, instruments, portfolios, positions, limits or scenarios, or books trades, as one new version.</summary>
    public abstract Task<BookVersion> ChangeAsync(string book, BookChange change, ChangeOptions? options = null, CancellationToken cancellation = default);

    /// <summary>Makes an earlier version the latest again, as a new one.</summary>
    public abstract Task<BookVersion> RestoreAsync(string book, int version, ChangeOptions? options = null, CancellationToken cancellation = default);

    /// <summary>All that a version holds. Loading it gives the same figures.</summary>
    public abstract Task<Book> ExportAsync(string book, int? version = null, CancellationToken cancellation = default);

    /// <summary>An archived book can be read, but takes no changes and has no scheduled runs.</summary>
    /// <param name="archived">False brings it back.</param>
    public abstract Task ArchiveAsync(string book, bool archived = true, CancellationToken cancellation = default);

    /// <summary>Removes an archived book for good, with its versions, runs and official record.</summary>
    public abstract Task DeleteAsync(string book, CancellationToken cancellation = default);

    /// <summary>The trades since the last load, newest first, with the settlements of what matured.</summary>
    public abstract Task<IReadOnlyList<TradeRecord>> ListTradesAsync(string book, int count = 1000, CancellationToken cancellation = default);

    public abstract Task<OfficialRecord> GetOfficialAsync(string book, CancellationToken cancellation = default);

    public abstract Task<RiskHistory> HistoryAsync(string book, HistoryQuery? query = null, CancellationToken cancellation = default);

    public abstract Task<BreachList> ListBreachesAsync(string book, CancellationToken cancellation = default);

    public abstract Task<Breach> AcknowledgeAsync(string book, string breach, string comment, CancellationToken cancellation = default);

    /// <summary>The latest version of each book, archived ones too.</summary>
    public abstract Task<IReadOnlyList<BookVersion>> ListBooksAsync(CancellationToken cancellation = default);

    /// <summary>A book's versions, newest first.</summary>
    /// <param name="before">Only versions below this number.</param>
    public abstract Task<IReadOnlyList<BookVersion>> ListVersionsAsync(
        string book, int? before = null, int count = 100, CancellationToken cancellation = default);

    public abstract Task<BookSummary> DescribeAsync(string book, int? version = null, CancellationToken cancellation = default);

    /// <summary>Starts a run, backtest, replay, stress, capital, fund, FRTB or explain job, and returns at once.</summary>
    /// <param name="id">Names the run, so that sending the request again doesn't start another. By default, a new name.</param>
    public abstract Task<RunStatus> StartAsync(string book, RiskRequest request, string? id = null, CancellationToken cancellation = default);

    /// <param name="wait">How long to wait for it to finish before answering: two seconds at most.</param>
    public abstract Task<RunStatus> GetRunAsync(string book, string run, TimeSpan wait = default, CancellationToken cancellation = default);

    /// <summary>A completed run's result.</summary>
    /// <param name="totalsOnly">Whether to leave out each portfolio's decomposition.</param>
    public abstract Task<RiskResult> GetResultAsync(string book, string run, bool totalsOnly = false, CancellationToken cancellation = default);

    /// <summary>One portfolio's decomposition in a completed run.</summary>
    public abstract Task<PortfolioRisk> GetPortfolioAsync(string book, string run, string portfolio, CancellationToken cancellation = default);

    public abstract Task<RunStatus> CancelAsync(string book, string run, CancellationToken cancellation = default);

    /// <summary>A book's runs, newest first.</summary>
    public abstract Task<IReadOnlyList<RunSummary>> ListRunsAsync(string book, CancellationToken cancellation = default);

    public abstract Task<Schedule?> GetScheduleAsync(string book, CancellationToken cancellation = default);

    /// <param name="schedule">Null for none.</param>
    public abstract Task SetScheduleAsync(string book, Schedule? schedule, CancellationToken cancellation = default);

    /// <inheritdoc cref="RunRequest"/>
    public Task<RunResult> RunAsync(string book, RunRequest? request = null, IProgress<RunStatus>? progress = null, CancellationToken cancellation = default) =>
        Calculate<RunResult>(book, request ?? new(), progress, cancellation);

    /// <inheritdoc cref="WhatIfRequest"/>
    public Task<WhatIfResult> WhatIfAsync(string book, WhatIfRequest request, CancellationToken cancellation = default) =>
        Calculate<WhatIfResult>(book, request, null, cancellation);

    /// <inheritdoc cref="HedgeRequest"/>
    public Task<HedgeResult> HedgeAsync(string book, HedgeRequest? request = null, CancellationToken cancellation = default) =>
        Calculate<HedgeResult>(book, request ?? new(), null, cancellation);

    /// <inheritdoc cref="PriceRequest"/>
    public Task<PriceResult> PriceAsync(string book, PriceRequest? request = null, CancellationToken cancellation = default) =>
        Calculate<PriceResult>(book, request ?? new(), null, cancellation);

    /// <inheritdoc cref="GreeksRequest"/>
    public Task<GreeksResult> GreeksAsync(string book, GreeksRequest? request = null, CancellationToken cancellation = default) =>
        Calculate<GreeksResult>(book, request ?? new(), null, cancellation);

    /// <inheritdoc cref="CorrelationRequest"/>
    public Task<CorrelationResult> CorrelationsAsync(string book, CorrelationRequest? request = null, CancellationToken cancellation = default) =>
        Calculate<CorrelationResult>(book, request ?? new(), null, cancellation);

    /// <inheritdoc cref="PnlHistoryRequest"/>
    public Task<PnlHistoryResult> PnlHistoryAsync(string book, PnlHistoryRequest? request = null, CancellationToken cancellation = default) =>
        Calculate<PnlHistoryResult>(book, request ?? new(), null, cancellation);

    /// <inheritdoc cref="BacktestRequest"/>
    public Task<BacktestResult> BacktestAsync(
        string book, BacktestRequest? request = null, IProgress<RunStatus>? progress = null, CancellationToken cancellation = default) =>
        Calculate<BacktestResult>(book, request ?? new(), progress, cancellation);

    /// <inheritdoc cref="ReplayRequest"/>
    public Task<ReplayResult> ReplayAsync(
        string book, ReplayRequest? request = null, IProgress<RunStatus>? progress = null, CancellationToken cancellation = default) =>
        Calculate<ReplayResult>(book, request ?? new(), progress, cancellation);

    /// <inheritdoc cref="StressRequest"/>
    public Task<StressResult> StressAsync(
        string book, StressRequest? request = null, IProgress<RunStatus>? progress = null, CancellationToken cancellation = default) =>
        Calculate<StressResult>(book, request ?? new(), progress, cancellation);

    /// <inheritdoc cref="FundRequest"/>
    public Task<FundResult> FundAsync(
        string book, FundRequest? request = null, IProgress<RunStatus>? progress = null, CancellationToken cancellation = default) =>
        Calculate<FundResult>(book, request ?? new(), progress, cancellation);

    /// <inheritdoc cref="FrtbRequest"/>
    public Task<FrtbResult> FrtbAsync(
        string book, FrtbRequest? request = null, IProgress<RunStatus>? progress = null, CancellationToken cancellation = default) =>
        Calculate<FrtbResult>(book, request ?? new(), progress, cancellation);

    /// <inheritdoc cref="CapitalRequest"/>
    public Task<CapitalResult> CapitalAsync(
        string book, CapitalRequest? request = null, IProgress<RunStatus>? progress = null, CancellationToken cancellation = default) =>
        Calculate<CapitalResult>(book, request ?? new(), progress, cancellation);

    /// <inheritdoc cref="ExplainRequest"/>
    public Task<ExplainResult> ExplainAsync(
        string book, ExplainRequest request, IProgress<RunStatus>? progress = null, CancellationToken cancellation = default) =>
        Calculate<ExplainResult>(book, request, progress, cancellation);

    /// <summary>Waits until a run has completed, or throws why it did not.</summary>
    public async Task<RunStatus> WaitAsync(string book, string run, IProgress<RunStatus>? progress = null, CancellationToken cancellation = default)
    {
        while (true)
        {
            var status = await GetRunAsync(book, run, PollingWait, cancellation).ConfigureAwait(false);
            progress?.Report(status);
            switch (status.State)
            {
                case RunState.Completed:
                    return status;
                case RunState.Cancelled:
                    throw new OperationCanceledException("The run was cancelled.");
                case RunState.Failed:
                    throw status.Error is { } error ? new ComputationException(error) : new InputException(status.Problems);
            }
        }
    }

    /// <summary>Computes any request. Cancelling also cancels a run that it started.</summary>
    internal async Task<T> Calculate<T>(string book, RiskRequest request, IProgress<RunStatus>? progress, CancellationToken cancellation) where T : RiskResult
    {
        if (!request.IsRun)
            return (T)await Ask(book, request, cancellation).ConfigureAwait(false);

        var run = await StartAsync(book, request, null, cancellation).ConfigureAwait(false);
        try
        {
            await WaitAsync(book, run.Id, progress, cancellation).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(3));
            await CancelAsync(book, run.Id, patience.Token).ConfigureAwait(false);
            throw;
        }

        return (T)await GetResultAsync(book, run.Id, totalsOnly: false, cancellation).ConfigureAwait(false);
    }

    /// <summary>
    /// The P&amp;L history that a report of a result shows. A backtest and a replay hold their own. A large firm's has only its top portfolios.
    /// </summary>
    internal async Task<PnlHistoryResult?> HistoryBehind(string book, RiskRequest request, RiskResult result, CancellationToken cancellation)
    {
        if (result is not (RunResult or CapitalResult or StressResult))
            return null;
        var history = new PnlHistoryRequest
        {
            Version = result.Version,
            AsOf = result.AsOf,
            Mapping = result.Mapping,
            Revaluation = request.Revaluation,
            Portfolio = request.Portfolio,
            Model = result.Model,
            AllPortfolios = true,
            AllDays = result is not RunResult,
        };
        try
        {
            return await PnlHistoryAsync(book, history, cancellation).ConfigureAwait(false);
        }
        catch (InputException refusal) when (refusal.Reason == Refusal.TooLarge)
        {
            return await PnlHistoryAsync(book, history with { AllPortfolios = false }, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>Computes a request that is not stored as a run.</summary>
    internal abstract Task<RiskResult> Ask(string book, RiskRequest request, CancellationToken cancellation);

    private protected static RiskRequest RequireRun(RiskRequest request) =>
        request.IsRun ? request : throw new InputException(null, $"A {request.Kind} is answered at once, and can't be started as a run.");

    private protected static string NewRunId() => Guid.CreateVersion7().ToString("N");
}
