namespace RiskGrid.Grains.Messages;

/// <summary>A new version: a whole book whose pieces are already stored, a change to the latest, or an earlier version again.</summary>
/// <param name="Fingerprint">Of its content.</param>
internal sealed record Commit(string By, string Key, string Fingerprint, int? IfVersion, BookManifest? Load, BookChange? Change)
{
    public int? Restore { get; init; }

    public bool Strict { get; init; }

    public bool DryRun { get; init; }
}
