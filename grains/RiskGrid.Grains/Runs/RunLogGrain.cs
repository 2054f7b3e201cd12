using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using RiskGrid.Grains.Calculations;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Runs;

/// <summary>A book's stored history of runs, oldest first, and its schedule.</summary>
/// <param name="LastScheduled">The local date of the last scheduled run.</param>
internal sealed record RunLog(RunSummary[] Runs, Schedule? Schedule, DateOnly? LastScheduled);

/// <inheritdoc cref="IRunLogGrain"/>
[GrainType("runlog")]
internal sealed partial class RunLogGrain(Grid grid, ILogger<RunLogGrain> logger) : Grain, IRunLogGrain, IRemindable, IDisposable
{
    private const string ReminderName = "tend";

    // Tending calls run grains, which call back, so it interleaves. This keeps its writes and theirs apart.
    private readonly SemaphoreSlim writing = new(1);
    private bool reminded, tending;

    private string Book => this.GetPrimaryKeyString();

    private Durable<RunLog> Log => field ??= new(grid.Store, Store.RunLog, Book);

    public async Task Record(RunSummary run, bool restates)
    {
        await Remind();
        await Update(log =>
        {
            var index = Array.FindIndex(log.Runs, known => known.Id == run.Id);
            if (index < 0 && run.State == RunState.Running && log.Runs.Count(known => known.State == RunState.Running) >= grid.Options.ConcurrentRuns)
            {
                throw new InputException(
                    null, $"{grid.Options.ConcurrentRuns} runs of \"{Book}\" are going already. Wait for one to finish, or cancel one.", Refusal.Busy);
            }

            if (index < 0 && run.Official)
                RefuseSecondOfficial(run, restates, log);
            return log with { Runs = index < 0 ? [.. log.Runs, run] : [.. log.Runs[..index], run, .. log.Runs[(index + 1)..]] };
        });
    }

    public async Task<RunSummary[]> Runs() => [.. (await Current()).Runs.Reverse()];

    public async Task<Schedule?> Schedule() => (await Current()).Schedule;

    public async Task SetSchedule(Schedule? schedule)
    {
        if (schedule is not null)
        {
            if (!DailyRun.IsTimeZone(schedule.TimeZone))
                throw new InputException(new Place("timeZone"), $"\"{schedule.TimeZone}\" is not a time zone. Write one such as UTC or Europe/Lisbon.");
            if (schedule.Deadline < schedule.At)
                throw new InputException(
                    new Place("deadline"), $"{schedule.Deadline} is before the run's time, {schedule.At}. Write a later time of the same day.");
            await Calculation.Prepare(grid, await grid.Pin(Book, null), (schedule.Request ?? new()) with { Official = false, Restate = null });
        }

        await Remind();
        await Update(log => log with { Schedule = schedule });
    }

    public Task ReceiveReminder(string reminderName, TickStatus status)
    {
        // Not awaited, so that this turn ends and the runs can report back.
        this.AsReference<IRunLogGrain>().Tend().Ignore();
        return Task.CompletedTask;
    }

    public async Task Tend()
    {
        if (tending)
            return;
        tending = true;
        try
        {
            await Remind();
            await Resume();
            await StartScheduled();
            await Expire();
            grid.Addresses.Official(Book).Notify().Ignore();
        }
        catch (Exception failure) when (failure is UnavailableException or InputException)
        {
            LogPostponed(Book, failure.Message);
        }
        finally
        {
            tending = false;
        }
    }

    public async Task Delete()
    {
        await Update(log => log with { Schedule = null });
        foreach (var run in (await Current()).Runs)
        {
            if (run.State == RunState.Running && (await Run(run.Id).Cancel()).State == RunState.Running)
                throw new InputException(null, $"The run {run.Id} has not stopped yet. Try again shortly.", Refusal.Busy);
            await Run(run.Id).Delete();
        }

        if (ServiceProvider.GetService<IReminderTable>() is not null && await this.GetReminder(ReminderName) is { } reminder)
            await this.UnregisterReminder(reminder);
        await Log.Clear();
        reminded = false;
    }

    public void Dispose() => writing.Dispose();

    private static void RefuseSecondOfficial(RunSummary run, bool restates, RunLog log)
    {
        var known = Array.FindLast(log.Runs, other => other is { Official: true, State: RunState.Running or RunState.Completed } && other.AsOf == run.AsOf);
        if (known?.State == RunState.Running)
            throw new InputException(null, $"The official run for {run.AsOf:O} is going already. Wait for it.", Refusal.Busy);
        if (known is not null && !restates)
        {
            throw new InputException(
                new Place("--official"), $"{run.AsOf:O} has its official run, by {known.StartedBy}. To take its place, give the reason with --restate.");
        }
    }

    private IRunGrain Run(string id) => grid.Grains.GetGrain<IRunGrain>(Names.Run(Book, id));

    private async Task<RunLog> Current() => await Log.Get() ?? new([], null, null);

    private async Task Update(Func<RunLog, RunLog> change)
    {
        await writing.WaitAsync();
        try
        {
            await Log.Set(change(await Current()));
        }
        finally
        {
            writing.Release();
        }
    }

    // A silo for one command has no reminders, and nothing to resume.
    private async Task Remind()
    {
        if (!reminded && ServiceProvider.GetService<IReminderTable>() is not null)
            await grid.Store.Guarded(() => this.RegisterOrUpdateReminder(ReminderName, grid.Options.ReminderPeriod, grid.Options.ReminderPeriod));
        reminded = true;
    }

    private async Task Resume()
    {
        foreach (var run in (await Current()).Runs.Where(run => run.State == RunState.Running))
        {
            try
            {
                if (await Retry.Call(() => Run(run.Id).Status(TimeSpan.Zero)) is { State: not RunState.Running } ended)
                    await Record(ended.Summary(), restates: false);
            }
            catch (InputException) when (grid.Clock.GetUtcNow() - run.StartedAt > grid.Options.ReminderPeriod)
            {
                // Its silo died between announcing the run and storing it, so nobody was told that it had started.
                await Update(log => log with { Runs = Array.FindAll(log.Runs, known => known.Id != run.Id) });
            }
        }
    }

    private async Task StartScheduled()
    {
        if (await Current() is { Schedule: { } schedule } log && await new DailyRun(grid, Book, schedule, log).StartIfDue() is { } today)
            await Update(latest => latest with { LastScheduled = today });
    }

    private async Task Expire()
    {
        var finished = Array.FindAll((await Current()).Runs, run => run.State != RunState.Running);
        var expired = finished.Where(run => grid.Clock.GetUtcNow() - run.FinishedAt > grid.Options.Retention)
            .Concat(finished.Where(run => !run.Official && run.StartedBy != RunSummary.Scheduler).SkipLast(grid.Options.KeptRuns))
            .Select(run => run.Id).ToHashSet();
        foreach (var id in expired)
            await Retry.Call(() => Run(id).Delete());
        if (expired.Count > 0)
            await Update(log => log with { Runs = Array.FindAll(log.Runs, run => !expired.Contains(run.Id)) });
    }

    [LoggerMessage(LogLevel.Warning, "The runs of {Book} will be looked after at the next reminder: {Reason}")]
    private partial void LogPostponed(string book, string reason);
}
