using RiskGrid.Formats.Files;
using RiskGrid.Formats.Requests;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid limit</c>.</summary>
internal sealed class LimitVerb : ServerVerb
{
    private readonly Option<string?> portfolio, measure, subject, amount, warning, raise, until;
    private readonly Option<bool> remove;

    public LimitVerb()
        : base("limit", "Sets, raises or removes a limit. What is not given stays as it is")
    {
        portfolio = Value("--portfolio", "NAME", "Whose it is");
        portfolio.Required = true;
        measure = Choice<LimitMeasure>("--measure", "What it is on [default: var]");
        subject = Value("--of", "NAME", "For stress, the scenario. For exposure, the factor type, such as equity");
        amount = Value("--amount", "AMOUNT", "In base currency, as in 1.5m");
        warning = Value("--warning", "SHARE", "The use from which it warns, as in 80%");
        raise = Value("--raise", "AMOUNT", "A higher limit, for a while");
        until = Value("--until", "DATE", "The last as-of date of the raise");
        remove = Flag("--remove", "Removes the limit");
    }

    protected override async Task Execute(Arguments given, ServedBook served)
    {
        var named = new RiskLimit(given[portfolio]!, given.Choice<LimitMeasure>(measure) ?? default) { Subject = given[subject] };
        var known = (await served.Client.DescribeAsync(served.Name, null, served.Cancellation)).Settings.Limits.FirstOrDefault(limit => limit.Key == named.Key);
        var limit = named with
        {
            Amount = given.Number(amount) ?? known?.Amount,
            Warning = given.Share(warning) ?? known?.Warning,
            Raise = (given.Number(raise), given.Date(until)) is ({ } higher, { } last) ? new(higher, last) : known?.Raise,
        };
        if ((given[raise] is null) != (given[until] is null))
            given.Problems.Add(new Place("--until"), "it goes with --raise, which needs one.");
        if (given[remove] == (given[amount] ?? given[warning] ?? given[raise]) is not null)
            given.Problems.Add(null, "Give --amount, --warning or --raise, or else --remove.");
        given.Problems.ThrowIfAny();
        await served.Change(given[remove] && named.Measure == LimitMeasure.Var
            ? new() { Limits = new Dictionary<string, double?> { [named.Portfolio] = null } }
            : new() { RiskLimits = [given[remove] ? named : limit] });
    }
}

/// <summary><c>riskgrid scenarios</c>.</summary>
internal sealed class ScenariosVerb : ServerVerb
{
    private readonly Option<string[]> add, remove;
    private readonly ReadingOptions reading;

    public ScenariosVerb()
        : base("scenarios", "The stress scenarios that are kept with a book")
    {
        add = Values("--add", "FILE", "Adds or replaces those of a file, as stress --scenarios reads it. Repeats");
        remove = Values("--remove", "NAME", "Removes one. Repeats");
        reading = new(this);
    }

    protected override async Task Execute(Arguments given, ServedBook served)
    {
        var settings = reading.Read(given);
        given.Problems.ThrowIfAny();
        StressScenario[] changed =
            [.. given[add].SelectMany(path => ScenarioFile.Read(SourceFile.OnDisk(path), settings)), .. given[remove].Select(name => new StressScenario(name))];
        if (changed.Length > 0)
            await served.Client.ChangeAsync(served.Name, new() { Scenarios = changed }, null, served.Cancellation);
        var kept = (await served.Client.DescribeAsync(served.Name, null, served.Cancellation)).Settings.Scenarios;
        var table = ResultTable.Of(
            "scenarios", kept,
            new("scenario", "Scenario", Shown.Text, scenario => scenario.Name),
            new("from", "From", Shown.Date, scenario => scenario.From),
            new("to", "To", Shown.Date, scenario => scenario.To),
            new("shocks", "Shocks", Shown.Text, scenario =>
                scenario.Shocks is { } shocks ? string.Join(", ", shocks.Select(shock => $"{shock.Key}={shock.Value}")) : null));
        served.Print(kept, table, "The book has no scenarios of its own.");
    }
}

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
