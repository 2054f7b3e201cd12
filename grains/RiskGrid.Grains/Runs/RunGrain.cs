using System.Text.Json.Serialization;
using Microsoft.Extensions.Logging;
using RiskGrid.Grains.Calculations;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Serialization;
using RiskGrid.Grains.Services;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Runs;

/// <summary>A run's stored state.</summary>
internal sealed record RunRecord(RunStatus Status, BookRef Book, RunPieces Pieces)
{
    /// <summary>The request as it was sent. Only its fingerprint is stored.</summary>
    [JsonIgnore]
    public RiskRequest? Asked { get; init; }

    /// <summary>So that an id can't be used again for another request. It is taken on demand, since that costs a twelfth of a command's time.</summary>
    public string Fingerprint { get => field ??= CompactJson.Fingerprint([Asked!]); init; }

    public bool WasStartedBy(RiskRequest request) => CompactJson.Fingerprint([request]) == Fingerprint;
}

/// <inheritdoc cref="IRunGrain"/>
/// <remarks>A run is stored when it starts and when it ends. It is deterministic, so one that was interrupted simply starts again.</remarks>
[GrainType("run")]
[CollectionAgeLimit(Minutes = 5)]
internal sealed partial class RunGrain(Grid grid, ILogger<RunGrain> logger) : Grain, IRunGrain, IDisposable
{
    private readonly CancellationTokenSource cancellation = new();
    private Calculation? calculation;
    private Task? working;
    private bool leaving;

    private Durable<RunRecord> Record => field ??= new(grid.Store, Store.Run, this.GetPrimaryKeyString());

    private IRunLogGrain Log => grid.Addresses.RunLog(Addresses.Split(this).Book);

    public async Task<RunStatus> Start(RiskRequest request, string by, string? owner)
    {
        var known = await Record.Get();
        var isScheduled = Addresses.Split(this).Name.StartsWith(DailyRun.Prefix, StringComparison.Ordinal);
        if (isScheduled != (by == RunSummary.Scheduler))
        {
            throw new InputException(
                null, $"Ids that start with {DailyRun.Prefix}, and the user name {RunSummary.Scheduler}, are kept for the schedule. Use another.");
        }

        if (known is not null && !isScheduled && !known.WasStartedBy(request))
            throw new InputException(null, $"That idempotency key started run {known.Status.Id}, by a different request. Use a new key.");
        if (known is null)
        {
            var (book, id) = Addresses.Split(this);
            var pinned = await grid.Pin(book, request.Version);
            var prepared = await Calculation.Prepare(grid, pinned, request, cancellation.Token);
            var settings = prepared.Request;
            var model = settings.Model ?? prepared.Model.Name;
            var now = grid.Clock.GetUtcNow();
            var status = new RunStatus(id, request.Kind, pinned.Version, prepared.AsOf, model, settings.Confidence!.Value, RunState.Running, now, by, settings)
            {
                Official = request is RunRequest { Official: true },
                Owner = owner,
                Portfolio = settings.Portfolio,
                Horizon = settings.Horizon!.Value,
                Mapping = settings.Mapping!.Value,
                Revaluation = settings.Revaluation ?? Revaluation.Full,
            };
            await Retry.Call(() => Log.Record(status.Summary(), restates: request is RunRequest { Restate: not null }));
            calculation = prepared;
            await Record.Set(new(status, pinned, new(Store.NewId(), 0)) { Asked = request });
        }

        return await Status(TimeSpan.Zero);
    }

    public async Task<RunStatus> Status(TimeSpan wait)
    {
        var record = await Existing();
        if (record.Status.State != RunState.Running)
            return record.Status;
        if (working is not { IsCompleted: false })
            working = Work(record);
        if (wait > TimeSpan.Zero)
            await working.WaitAsync(wait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        var status = (await Existing()).Status;
        return status.State == RunState.Running ? status with { Done = calculation?.Done ?? 0, Total = calculation?.Total ?? 0 } : status;
    }

    public async Task<RunStatus> Cancel()
    {
        if ((await Existing()).Status.State == RunState.Running)
            await cancellation.CancelAsync();
        return await Status(Retry.ResponseTimeout / 2);
    }

    public async Task<RunPieces> Pieces() => await Existing() is { Status.State: RunState.Completed } record
        ? record.Pieces
        : throw new InputException(null, "The run has no result, because it has not completed. Look at its state.", Refusal.NotFound);

    public async Task Delete()
    {
        if (await Record.Get() is not { Status.State: not RunState.Running } record)
            return;
        await grid.Store.Remove(record.Pieces.All);
        await Record.Clear();
        DeactivateOnIdle();
    }

    // The run stays stored as running, and whichever silo is asked next resumes it.
    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        leaving = true;
        return cancellation.CancelAsync();
    }

    public void Dispose() => cancellation.Dispose();

    private async Task<RunRecord> Existing() =>
        await Record.Get() ?? throw new InputException(null, $"There is no run \"{Addresses.Split(this).Name}\". It may have expired.", Refusal.NotFound);

    private async Task Work(RunRecord record)
    {
        DelayDeactivation(TimeSpan.FromDays(1));
        try
        {
            var ended = await Attempt(record);
            if (leaving)
                return;
            var status = ended.Status with { FinishedAt = grid.Clock.GetUtcNow(), Done = calculation?.Done ?? 0, Total = calculation?.Total ?? 0 };
            status = status with { ComputedBy = grid.Releases };
            if (status.Official)
                await Report(status, ended.Pieces);
            await Record.Set(ended with { Status = status });
            grid.Metrics.RunFinished(status.Kind, status.State, status.FinishedAt.Value - status.StartedAt);
            await Retry.Call(() => Log.Record(status.Summary(), restates: false));
        }
        catch (Exception failure) when (failure is UnavailableException or Orleans.Storage.InconsistentStateException)
        {
            LogInterrupted(this.GetPrimaryKeyString(), failure.Message);
            await Task.Delay(TimeSpan.FromSeconds(1));
        }
        finally
        {
            calculation = null;
            DelayDeactivation(TimeSpan.Zero);
        }
    }

    // Before the run shows as ended, so that whoever waited for it finds it in the record.
    private async Task Report(RunStatus status, RunPieces pieces)
    {
        var record = grid.Addresses.Official(Addresses.Split(this).Book);
        if (status.State != RunState.Completed)
        {
            var why = status.Error ?? (status.Problems.Count > 0 ? string.Join(' ', status.Problems.Take(3)) : "It was cancelled.");
            await Retry.Call(
                () => record.Alert(new(status.AsOf, IsLate: false, $"The official run for {status.AsOf:O} failed. {why}", status.FinishedAt!.Value)));
            return;
        }

        var run = OfficialRun.Of(status.Summary()) with { Restatement = (status.Request as RunRequest)?.Restate };
        var result = (RunResult)await grid.Results.Result(pieces);
        await Retry.Call(() => record.Enter(new(run, [.. result.Portfolios.Select(OfficialFigures.Of)])));
    }

    private async Task<RunRecord> Attempt(RunRecord record)
    {
        try
        {
            var prepared = calculation ??= await Calculation.Prepare(grid, record.Book, record.Status.Request, cancellation.Token);
            if (prepared is FirmRun run)
                record = record with { Pieces = run.StoreAs(record.Pieces.Result) };
            var result = await Task.Run(prepared.Execute);
            var parts = await Task.Run(() => grid.Results.Write(record.Pieces, result));
            return record with { Status = record.Status with { State = RunState.Completed }, Pieces = record.Pieces with { ResultParts = parts } };
        }
        catch (Exception failure) when (failure is not (UnavailableException or Orleans.Storage.InconsistentStateException))
        {
            if (failure is not (InputException or ComputationException) && !cancellation.IsCancellationRequested)
                LogFault(this.GetPrimaryKeyString(), failure);
            return record with
            {
                Status = failure switch
                {
                    _ when cancellation.IsCancellationRequested => record.Status with { State = RunState.Cancelled },
                    InputException refusal => record.Status with { State = RunState.Failed, Problems = refusal.Problems },
                    _ => record.Status with { State = RunState.Failed, Error = failure.Message },
                },
            };
        }
    }

    [LoggerMessage(LogLevel.Warning, "Run {Run} was interrupted and will be resumed: {Reason}")]
    private partial void LogInterrupted(string run, string reason);

    [LoggerMessage(LogLevel.Error, "Run {Run} failed")]
    private partial void LogFault(string run, Exception failure);
}
