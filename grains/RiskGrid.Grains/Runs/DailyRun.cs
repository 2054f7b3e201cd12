using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Grains.Calculations;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using TimeZoneConverter;

namespace RiskGrid.Grains.Runs;

/// <summary>Starts a schedule's run for today. Its id is the date, so it is started once however often this is tried.</summary>
internal sealed class DailyRun(Grid grid, string book, Schedule schedule, RunLog log)
{
    public const string Prefix = "daily-";

    /// <summary>By its IANA or its Windows name. Without ICU, .NET itself knows only the names of the system that it runs on.</summary>
    public static bool IsTimeZone(string name) => TZConvert.TryGetTimeZoneInfo(name, out _);

    /// <summary>Today's date once nothing more is to be done on it, and until then null.</summary>
    public async Task<DateOnly?> StartIfDue()
    {
        var now = TimeZoneInfo.ConvertTime(grid.Clock.GetUtcNow(), TZConvert.GetTimeZoneInfo(schedule.TimeZone)).DateTime;
        var today = DateOnly.FromDateTime(now);
        if (TimeOnly.FromDateTime(now) < schedule.At || log.LastScheduled >= today
            || (await Retry.Call(() => grid.Addresses.Book(book).Versions(null, 1)))[0].Archived)
            return null;
        var pinned = await grid.Pin(book, null);
        var catalog = (await grid.Cache.Book(pinned)).Catalog;
        var asOf = catalog.LastDate;
        if (schedule.Deadline is { } deadline)
        {
            if (IsDayOff(today, catalog))
                return today;
            asOf = schedule.PreviousDay ? Enumerable.Range(1, 3).Select(back => today.AddDays(-back)).First(day => !IsDayOff(day, catalog)) : today;
            if (!await HasCloses(asOf, catalog, TimeOnly.FromDateTime(now) >= deadline))
                return null;
        }

        try
        {
            await Start($"{Prefix}{today:O}", (schedule.Request ?? new()) with { Version = pinned.Version, AsOf = asOf, Restate = null }, catalog);
        }
        catch (InputException refusal) when (refusal.Reason != Refusal.Busy)
        {
            await Alert(asOf, isLate: false, $"The official run for {asOf:O} could not start. {refusal.Message}");
            return null;
        }

        return today;
    }

    private static bool IsDayOff(DateOnly day, BookCatalog catalog) => catalog.Days != CalendarDays.All && TradingCalendar.IsWeekend(day);

    // At the deadline, it makes do with some closes, and the run warns of the rest.
    private async Task<bool> HasCloses(DateOnly day, BookCatalog catalog, bool isPastDeadline)
    {
        var (missing, of) = catalog.WithoutClose(day);
        if (missing.Count == 0 || missing.Count < CoverageSurvey.MaterialMissingShare * of || (isPastDeadline && missing.Count < of))
            return true;
        if (isPastDeadline)
            await Alert(
                day, isLate: true, $"The official run for {day:O} is late: that day's closes had not come by {schedule.Deadline}, {schedule.TimeZone} time.");
        return false;
    }

    private async Task Start(string id, RunRequest request, BookCatalog catalog)
    {
        var day = catalog.Calendar[catalog.Day(request.AsOf, new Place("schedule"))];
        var isTaken = Array.Exists(log.Runs, run => run is { Official: true, State: RunState.Running or RunState.Completed } && run.AsOf == day);
        var hasOwnSettings = ResolvedRequest.HasOwnSettings(request, catalog.Book.Settings);
        if (!hasOwnSettings && !isTaken)
            await Start($"{id}-official", new RunRequest { Version = request.Version, AsOf = request.AsOf, Official = true });
        await Start(id, request with { Official = hasOwnSettings && !isTaken });
    }

    private Task<RunStatus> Start(string id, RunRequest request) =>
        Retry.Call(() => grid.Grains.GetGrain<IRunGrain>(Names.Run(book, id)).Start(request, RunSummary.Scheduler, null));

    private Task Alert(DateOnly day, bool isLate, string message) =>
        Retry.Call(() => grid.Addresses.Official(book).Alert(new(day, isLate, message, grid.Clock.GetUtcNow())));
}
