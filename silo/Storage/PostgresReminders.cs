using RiskGrid.Grains.Storage;

namespace RiskGrid.Silo.Storage;

/// <summary>Orleans's reminder table in PostgreSQL.</summary>
internal sealed class PostgresReminders(PostgresDatabase database) : IReminderTable
{
    public Task StartAsync(CancellationToken cancellationToken = default) => Task.CompletedTask;

    public async Task<ReminderTableData> ReadRows(GrainId grainId) => new(await Where("grain = $2", grainId.ToString()));

    // A range that doesn't rise goes round the end of the ring.
    public async Task<ReminderTableData> ReadRows(uint begin, uint end) =>
        new(await Where($"(hash > $2 {(begin < end ? "AND" : "OR")} hash <= $3)", (long)begin, (long)end));

    public async Task<ReminderEntry?> ReadRow(GrainId grainId, string reminderName) =>
        (await Where("grain = $2 AND name = $3", grainId.ToString(), reminderName)).FirstOrDefault();

    public async Task<string?> UpsertRow(ReminderEntry entry)
    {
        var etag = Store.NewId();
        await database.Change(
            """
            INSERT INTO riskgrid.reminders VALUES ($1, $2, $3, $4, $5, $6, $7)
            ON CONFLICT (cluster, grain, name) DO UPDATE SET start_at = excluded.start_at, period = excluded.period, etag = excluded.etag
            """,
            entry.GrainId.ToString(), entry.ReminderName, (long)entry.GrainId.GetUniformHashCode(), DateTime.SpecifyKind(entry.StartAt, DateTimeKind.Utc),
            entry.Period, etag);
        return etag;
    }

    public async Task<bool> RemoveRow(GrainId grainId, string reminderName, string eTag) => 1 == await database.Change(
        "DELETE FROM riskgrid.reminders WHERE cluster = $1 AND grain = $2 AND name = $3 AND etag = $4", grainId.ToString(), reminderName, eTag);

    public Task TestOnlyClearTable() => database.Change("DELETE FROM riskgrid.reminders WHERE cluster = $1");

    private Task<List<ReminderEntry>> Where(string condition, params object[] values) => database.Query(
        $"SELECT grain, name, start_at, period, etag FROM riskgrid.reminders WHERE cluster = $1 AND {condition}",
        row => new ReminderEntry
        {
            GrainId = GrainId.Parse(row.GetString(0)),
            ReminderName = row.GetString(1),
            StartAt = row.GetDateTime(2),
            Period = row.GetTimeSpan(3),
            ETag = row.GetString(4),
        },
        values);
}
