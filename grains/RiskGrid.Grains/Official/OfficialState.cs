namespace RiskGrid.Grains.Official;

/// <summary>Something that webhooks are told of.</summary>
/// <param name="Type">Such as <c>breach.opened</c>.</param>
internal sealed record OfficialEvent(string Type, OfficialRun? Run = null, OfficialAlert? Alert = null, Breach? Breach = null);

/// <summary>A notification that has not been accepted yet.</summary>
/// <param name="Webhook">Its name in the server's settings.</param>
internal sealed record Notification(string Id, string Webhook, string Body, DateTimeOffset Made, DateTimeOffset Due, int Attempts = 0);

/// <summary>A book's stored record.</summary>
/// <param name="Days">In the order in which they were entered.</param>
internal sealed record OfficialState(OfficialDay[] Days, Breach[] Breaches, OfficialAlert? Alert, Notification[] Outbox)
{
    public static OfficialState Empty { get; } = new([], [], null, []);

    /// <param name="events">Receives what happened.</param>
    public OfficialState With(OfficialEntry entry, string piece, List<OfficialEvent> events)
    {
        var run = entry.Run;
        var earlier = Days.Select(day => day.Run.AsOf == run.AsOf ? day with { Run = day.Run with { Superseded = true } } : day);
        events.Add(new(Array.Exists(Days, day => day.Run.AsOf == run.AsOf) ? "run.restated" : "run.completed", run));

        // A run for an earlier day fills in history, and says nothing about where the limits stand.
        var isLatest = Array.TrueForAll(Days, day => day.Run.AsOf <= run.AsOf);
        return this with
        {
            Days = [.. earlier, new(run, piece)],
            Alert = Alert?.Date > run.AsOf ? Alert : null,
            Breaches = isLatest ? After(entry, events) : Breaches,
        };
    }

    private static (string, LimitMeasure, string?) Key(string portfolio, LimitMeasure measure, string? subject) =>
        new RiskLimit(portfolio, measure) { Subject = subject }.Key;

    private Breach[] After(OfficialEntry entry, List<OfficialEvent> events)
    {
        var run = entry.Run;
        var checks = new OrderedDictionary<(string, LimitMeasure, string?), (OfficialFigures Of, LimitCheck Limit)>(entry.Portfolios
            .SelectMany(figures => figures.Limits, (figures, limit) => KeyValuePair.Create(Key(figures.Id, limit.Measure, limit.Subject), (figures, limit))));
        var breaches = Breaches.ToList();
        foreach (var (i, breach) in Breaches.Index().Where(known => known.Item.Closed is null))
        {
            // A figure that is missing or incomplete closes nothing.
            var hasLimit = checks.Remove(Key(breach.Portfolio, breach.Measure, breach.Subject), out var check);
            if (hasLimit && check.Limit.State == LimitState.Over)
            {
                var days = breach.Days + (run.AsOf > breach.Until ? 1 : 0);
                breaches[i] = breach with { Value = check.Limit.Value!.Value, Limit = check.Limit.Limit, Until = run.AsOf, Days = days };
            }
            else if (!hasLimit || (check.Limit.State != LimitState.Unknown && check.Of.Complete))
            {
                var why = hasLimit ? $"{check.Limit.Value:N0} was within {check.Limit.Limit:N0} on {run.AsOf:O}." : $"The limit was gone on {run.AsOf:O}.";
                breaches[i] = breach with { Closed = new(run.At, run.By, why) };
                events.Add(new("breach.closed", Breach: breaches[i]));
            }
        }

        foreach (var (of, limit) in checks.Values.Where(check => check.Limit.State == LimitState.Over))
        {
            breaches.Add(new($"{breaches.Count + 1}", of.Id, limit.Measure, limit.Subject, run.AsOf, limit.Value!.Value, limit.Limit, new(run.At, run.By))
            {
                Until = run.AsOf,
            });
            events.Add(new("breach.opened", Breach: breaches[^1]));
        }

        return [.. breaches];
    }
}
