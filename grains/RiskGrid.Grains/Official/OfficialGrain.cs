using Microsoft.Extensions.Logging;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Official;

/// <inheritdoc cref="IOfficialGrain"/>
/// <remarks>A change and its notifications are one write, so none is lost. One may be sent twice, with the same id.</remarks>
[Reentrant]
[GrainType("official")]
internal sealed partial class OfficialGrain(Grid grid, ILogger<OfficialGrain> logger) : Grain, IOfficialGrain, IDisposable
{
    public const string PiecePrefix = "official-";

    private const int LongestComment = 2000;

    private static readonly TimeSpan LongestPause = TimeSpan.FromHours(1);
    private static readonly TimeSpan LongestRetried = TimeSpan.FromDays(3);

    private readonly SemaphoreSlim writing = new(1);
    private Task<OfficialState>? earlier;
    private bool notifying;

    private string Book => this.GetPrimaryKeyString();

    private Durable<OfficialState> State => field ??= new(grid.Store, Store.Official, Book);

    public async Task Enter(OfficialEntry entry)
    {
        var piece = PieceOf(entry.Run);
        await grid.Store.Put(piece, entry);
        await Update((state, events) => Array.Exists(state.Days, day => day.Run.Run == entry.Run.Run) ? state : state.With(entry, piece, events));
    }

    public Task Alert(OfficialAlert alert) => Update((state, events) =>
    {
        if (state.Alert?.Message == alert.Message || (alert.IsLate && Array.Exists(state.Days, day => day.Run.AsOf >= alert.Date)))
            return state;
        LogAlert(Book, alert.Message);
        events.Add(new(alert.IsLate ? "run.late" : "run.failed", Alert: alert));
        return state with { Alert = alert };
    });

    public async Task<OfficialRecord> Record()
    {
        var state = await Current();
        return new([.. state.Days.Select(day => day.Run).Reverse().OrderByDescending(run => run.AsOf)], state.Alert);
    }

    public async Task<OfficialDay[]> Days() => [.. (await Current()).Days.Where(day => !day.Run.Superseded).OrderBy(day => day.Run.AsOf)];

    public async Task<BreachList> Breaches() => new([.. (await Current()).Breaches.Reverse().OrderBy(breach => breach.Closed is not null)]);

    public async Task<Breach> Acknowledge(string breach, string by, string comment)
    {
        if (comment.Trim().Length is 0 or > LongestComment)
            throw new InputException(new Place("comment"), $"say what is being done about the breach, in up to {LongestComment:N0} characters.");
        await Update((state, events) =>
        {
            var known = Array.Find(state.Breaches, one => one.Id == breach)
                ?? throw new InputException(null, $"There is no breach \"{breach}\". riskgrid breaches lists them.", Refusal.NotFound);
            if (known.Acknowledged is { } step)
            {
                var isRepeated = step.By == by && step.Comment == comment;
                return isRepeated ? state : throw new InputException(null, $"{step.By} has acknowledged it already: {step.Comment}");
            }

            var acknowledged = known with { Acknowledged = new(grid.Clock.GetUtcNow(), by, comment) };
            events.Add(new("breach.acknowledged", Breach: acknowledged));
            return state with { Breaches = Array.ConvertAll(state.Breaches, one => one.Id == breach ? acknowledged : one) };
        });
        return (await Current()).Breaches.First(one => one.Id == breach);
    }

    // Each address gets its notifications in order, so one that fails holds back those behind it.
    public async Task Notify()
    {
        if (notifying)
            return;
        notifying = true;
        try
        {
            while ((await State.Get())?.Outbox.DistinctBy(one => one.Webhook).FirstOrDefault(one => one.Due <= grid.Clock.GetUtcNow()) is { } next)
            {
                var retry = await Send(next);

                // The book may have been deleted meanwhile, and then nothing may be stored for it.
                await Update((state, _) => state.Outbox.Contains(next)
                    ? state with { Outbox = [.. state.Outbox.Select(one => one == next ? retry : one).OfType<Notification>()] }
                    : state);
            }
        }
        finally
        {
            notifying = false;
        }
    }

    public async Task Delete()
    {
        await writing.WaitAsync();
        try
        {
            earlier = null;
            if (await State.Get() is not { } state)
                return;
            await grid.Store.Remove(state.Days.Select(day => day.Piece));
            await State.Clear();
        }
        finally
        {
            writing.Release();
        }
    }

    public void Dispose() => writing.Dispose();

    // Silos keep these pieces, so a run of a deleted book's namesake must get another.
    private string PieceOf(OfficialRun run) =>
        $"{PiecePrefix}{Serialization.CompactJson.Fingerprint([Book, run.Run, $"{run.AsOf:O} {run.Version} {run.At:O}"])}";

    // The notification as it is to be tried again, or null.
    private async Task<Notification?> Send(Notification notification)
    {
        var now = grid.Clock.GetUtcNow();
        if (!grid.Options.Webhooks.TryGetValue(notification.Webhook, out var hook) || await Webhooks.Post(notification, hook, now) is not { } why)
            return null;
        var givesUp = now - notification.Made > LongestRetried;
        LogNotNotified(notification.Webhook, Book, why, givesUp ? "It is given up" : "It will be tried again");
        var pause = grid.Options.ReminderPeriod * Math.Pow(2, Math.Min(notification.Attempts, 12));
        return givesUp ? null : notification with { Attempts = notification.Attempts + 1, Due = now + (pause < LongestPause ? pause : LongestPause) };
    }

    private async Task<OfficialState> Current()
    {
        if (await State.Get() is { } stored)
            return stored;
        if (earlier is null || earlier.IsFaulted)
            earlier = FromScheduledRuns();
        return await earlier;
    }

    private async Task Update(Func<OfficialState, List<OfficialEvent>, OfficialState> change)
    {
        List<OfficialEvent> events = [];
        await writing.WaitAsync();
        try
        {
            var state = await Current();
            var changed = change(state, events);
            var notifications = events.SelectMany(happened => Webhooks.For(happened, Book, grid.Options, grid.Clock.GetUtcNow()));
            if (!ReferenceEquals(changed, state))
                await State.Set(changed with { Outbox = [.. changed.Outbox, .. notifications] });
        }
        finally
        {
            writing.Release();
        }

        if (events.Count > 0)
            Notify().Ignore();
    }

    // Release 1.0 kept no record. Its scheduled runs make one, which is stored with the next change.
    private async Task<OfficialState> FromScheduledRuns()
    {
        var state = OfficialState.Empty;
        var runs = await Retry.Call(grid.Addresses.RunLog(Book).Runs);
        foreach (var stored in runs.Reverse().Where(run => run is { Official: true, State: RunState.Completed, Horizon: 1 }))
        {
            var run = OfficialRun.Of(stored);
            var pieces = await grid.PiecesOf(Book, stored.Id);
            var result = (RunResult)await grid.Results.Result(pieces);
            var entry = new OfficialEntry(run, [.. result.Portfolios.Select(OfficialFigures.Of)]);
            var piece = PieceOf(run);
            await grid.Store.Put(piece, entry);
            state = state.With(entry, piece, []);
        }

        return state;
    }

    [LoggerMessage(LogLevel.Error, "{Book}: {Message}")]
    private partial void LogAlert(string book, string message);

    [LoggerMessage(LogLevel.Warning, "The webhook {Webhook} was not notified about {Book}: {Reason}. {Next}.")]
    private partial void LogNotNotified(string webhook, string book, string reason, string next);
}
