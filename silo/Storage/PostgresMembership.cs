using System.Text.Json;
using Npgsql;

namespace RiskGrid.Silo.Storage;

/// <summary>Orleans's membership table in PostgreSQL. Every change but a heartbeat raises the cluster's version, which serves as each row's ETag too.</summary>
internal sealed class PostgresMembership(PostgresDatabase database) : IMembershipTable
{
    public Task InitializeMembershipTable(bool tryInitTableVersion) => database.Change("INSERT INTO riskgrid.clusters VALUES ($1, 0) ON CONFLICT DO NOTHING");

    public Task DeleteMembershipTableEntries(string clusterId) => database.Change("DELETE FROM riskgrid.silos WHERE cluster = $1 AND cluster = $2", clusterId);

    public Task CleanupDefunctSiloEntries(DateTimeOffset beforeDate) => database.Change(
        "DELETE FROM riskgrid.silos WHERE cluster = $1 AND status = 'Dead' AND greatest(alive_at, changed_at) < $2", beforeDate.UtcDateTime);

    public async Task<MembershipTableData> ReadRow(SiloAddress key)
    {
        var all = await ReadAll();
        return new([.. all.Members.Where(member => member.Item1.SiloAddress.Equals(key))], all.Version);
    }

    public async Task<MembershipTableData> ReadAll()
    {
        var rows = await database.Query(
            "SELECT version, address, status, alive_at, details FROM riskgrid.clusters LEFT JOIN riskgrid.silos USING (cluster) WHERE cluster = $1",
            row => (Version: row.GetInt32(0), Entry: row.IsDBNull(1) ? null : Entry(row)));
        var version = new TableVersion(rows[0].Version, $"{rows[0].Version}");
        return new([.. rows.Where(row => row.Entry is not null).Select(row => Tuple.Create(row.Entry!, version.VersionEtag))], version);
    }

    public Task<bool> InsertRow(MembershipEntry entry, TableVersion tableVersion) => Write(entry, tableVersion, exists: false);

    public Task<bool> UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion) => Write(entry, tableVersion, exists: true);

    public Task UpdateIAmAlive(MembershipEntry entry) => database.Change(
        "UPDATE riskgrid.silos SET alive_at = $3 WHERE cluster = $1 AND address = $2", entry.SiloAddress.ToParsableString(), Utc(entry.IAmAliveTime));

    private static DateTime Utc(DateTime time) => DateTime.SpecifyKind(time, DateTimeKind.Utc);

    private static MembershipEntry Entry(NpgsqlDataReader row)
    {
        var details = JsonSerializer.Deserialize<Details>(row.GetString(4))!;
        return new()
        {
            SiloAddress = SiloAddress.FromParsableString(row.GetString(1)),
            Status = Enum.Parse<SiloStatus>(row.GetString(2)),
            IAmAliveTime = row.GetDateTime(3),
            SiloName = details.Name,
            HostName = details.Host,
            ProxyPort = details.GatewayPort,
            StartTime = details.Started,
            SuspectTimes = [.. details.Suspicions.Select(vote => Tuple.Create(SiloAddress.FromParsableString(vote.By), vote.At))],
        };
    }

    private async Task<bool> Write(MembershipEntry entry, TableVersion version, bool exists)
    {
        Suspicion[] votes = [.. entry.SuspectTimes?.Select(vote => new Suspicion(vote.Item1.ToParsableString(), Utc(vote.Item2))) ?? []];
        var details = JsonSerializer.Serialize(new Details(entry.SiloName, entry.HostName, entry.ProxyPort, Utc(entry.StartTime), votes));
        var changed = votes.Select(vote => vote.At).Append(Utc(entry.StartTime)).Max();
        return 1 == await database.Change(
            """
            WITH raised AS (
                UPDATE riskgrid.clusters SET version = $2
                WHERE cluster = $1 AND version::text = $3 AND $4 = EXISTS (SELECT FROM riskgrid.silos WHERE cluster = $1 AND address = $5)
                RETURNING cluster)
            INSERT INTO riskgrid.silos SELECT cluster, $5, $6, $7, $8, $9::jsonb FROM raised
            ON CONFLICT (cluster, address) DO UPDATE
            SET status = excluded.status, alive_at = greatest(silos.alive_at, excluded.alive_at), changed_at = excluded.changed_at, details = excluded.details
            """,
            version.Version, version.VersionEtag, exists, entry.SiloAddress.ToParsableString(), $"{entry.Status}", Utc(entry.IAmAliveTime), changed, details);
    }

    private sealed record Details(string Name, string Host, int GatewayPort, DateTime Started, Suspicion[] Suspicions);

    private sealed record Suspicion(string By, DateTime At);
}
