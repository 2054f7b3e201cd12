using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid schedule</c>.</summary>
internal sealed class ScheduleVerb : ServerVerb
{
    private readonly Option<string?> at, deadline, zone;
    private readonly Option<bool> previousDay, off;

    public ScheduleVerb()
        : base("schedule", "Shows or sets when the official run is made")
    {
        at = Value("--at", "TIME", "As in 18:30");
        deadline = Value("--deadline", "TIME", "Until then it waits for the day's closes [default: it doesn't wait]");
        zone = Value("--zone", "ZONE", "As in Europe/Lisbon [default: UTC]");
        previousDay = Flag("--previous-day", "Waits for the closes of the trading day before");
        off = Flag("--off", "Ends the schedule");
    }

    protected override async Task Execute(Arguments given, ServedBook served)
    {
        var start = given.Parse(at, Time);
        var end = given.Parse(deadline, Time);
        if (given[at] is null && ((given[deadline] ?? given[zone]) is not null || given[previousDay]))
            given.Problems.Add(new Place("--at"), "a schedule needs its time.");
        given.Problems.ThrowIfAny();
        var wanted = start is { } time && !given[off] ? new Schedule(time, given[zone] ?? "UTC") { Deadline = end, PreviousDay = given[previousDay] } : null;
        if (wanted is not null || given[off])
            await served.Client.SetScheduleAsync(served.Name, wanted, served.Cancellation);

        var schedule = await served.Client.GetScheduleAsync(served.Name, served.Cancellation);
        var table = ResultTable.Of<Schedule>(
            "schedule", schedule is null ? [] : [schedule],
            new("at", "At", Shown.Text, one => $"{one.At:HH:mm}"),
            new("deadline", "Waits for closes until", Shown.Text, one => one.Deadline is { } last ? $"{last:HH:mm}" : null),
            new("timeZone", "Zone", Shown.Text, one => one.TimeZone),
            new("previousDay", "For the day before", Shown.YesNo, one => one.PreviousDay));
        served.Print(new { schedule }, table, "The book has no schedule.");
    }

    private static TimeOnly Time(string text, Place place) => TimeOnly.TryParseExact(text, "H:mm", CultureInfo.InvariantCulture, default, out var time)
        ? time
        : throw new InputException(place, $"\"{text}\" is not a time. Write it like 18:30.");
}
