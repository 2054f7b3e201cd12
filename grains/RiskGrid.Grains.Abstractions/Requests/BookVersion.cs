namespace RiskGrid.Requests;

/// <summary>One immutable version of a book: who made it, when, and by what change.</summary>
/// <param name="Version">Counted from 1. Over HTTP it is also the book's ETag.</param>
public sealed record BookVersion(string Book, int Version, DateTimeOffset At, string By, string Change)
{
    /// <summary>What was doubtful in the change. For a load or a restore, the changes that it supersedes.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Warnings { get; init; }

    /// <summary>Whether the book is archived now.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Archived { get; init; }
}

/// <summary>A trade, with the version that booked it.</summary>
public sealed record TradeRecord(string? Id, DateOnly Date, string Portfolio, string Instrument, double Quantity, int Version, string By)
{
    /// <summary>Whether a maturity or an expiry made it.</summary>
    public bool IsSettlement { get; init; }
}

/// <summary>Conditions on a change to a book.</summary>
public sealed record ChangeOptions
{
    /// <summary>The change is refused unless this is still the latest version. Zero means that the book must not exist yet.</summary>
    public int? IfVersion { get; init; }

    /// <summary>Names the change, so that sending it again returns its version instead of making another.</summary>
    public string? IdempotencyKey { get; init; }

    /// <summary>Whether a change that has warnings is refused.</summary>
    public bool Strict { get; init; }

    /// <summary>Whether only to check it: the answer is the version that it would make, with its warnings.</summary>
    public bool DryRun { get; init; }
}
