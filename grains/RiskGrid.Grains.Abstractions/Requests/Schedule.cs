namespace RiskGrid.Requests;

/// <summary>Makes the official run once a day, on the book's latest version and the market's last day.</summary>
/// <param name="Request">Groupings for it. One with other settings than the book's is run beside it, as a trial.</param>
/// <param name="TimeZone">An IANA name, such as Europe/Lisbon.</param>
public sealed record Schedule(TimeOnly At, string TimeZone = "UTC", RunRequest? Request = null)
{
    /// <summary>Until this time, the run waits for the day's closes. After it, the run is reported as late. Without one, it doesn't wait.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TimeOnly? Deadline { get; init; }

    /// <summary>Whether it waits for the closes of the trading day before, as a morning's run does.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool PreviousDay { get; init; }
}
