using Orleans.Providers;
using Orleans.Storage;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Silo.Storage;

/// <summary>Grain storage in PostgreSQL, with an ETag on every record.</summary>
internal sealed class PostgresStorage(PostgresDatabase database) : IGrainStorage, IPieceList
{
    private readonly StateSerializer serializer = new();

    /// <summary>Keeps a cluster's state, membership and reminders there.</summary>
    public static void AddTo(ISiloBuilder silo, string connectionString, string cluster) => silo.AddReminders().Services
        .AddSingleton(_ => new PostgresDatabase(connectionString, cluster))
        .AddSingleton<IMembershipTable, PostgresMembership>()
        .AddSingleton<IReminderTable, PostgresReminders>()
        .AddSingleton<IPieceList, PostgresStorage>()
        .AddKeyedSingleton<IGrainStorage, PostgresStorage>(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME);

    public async Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var rows = await database.Query(
            "SELECT etag, value FROM riskgrid.records WHERE cluster = $1 AND key = $2",
            row => (ETag: row.GetString(0), Bytes: row.GetFieldValue<byte[]>(1)),
            grainId.ToString()).ConfigureAwait(false);
        grainState.RecordExists = rows.Count > 0;
        grainState.ETag = grainState.RecordExists ? rows[0].ETag : null;
        grainState.State = grainState.RecordExists ? serializer.Deserialize<T>(new(rows[0].Bytes)) : default;
    }

    public async Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var etag = Store.NewId();
        using var record = StateSerializer.Pack(grainState.State);
        var bytes = record.Bytes;
        await (grainState.ETag is { } old
            ? Change(grainId, "UPDATE riskgrid.records SET etag = $3, value = $4 WHERE cluster = $1 AND key = $2 AND etag = $5", etag, bytes, old)
            : Change(grainId, "INSERT INTO riskgrid.records VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING", etag, bytes)).ConfigureAwait(false);
        grainState.ETag = etag;
        grainState.RecordExists = true;
    }

    public async Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        if (grainState.ETag is { } etag)
            await Change(grainId, "DELETE FROM riskgrid.records WHERE cluster = $1 AND key = $2 AND etag = $3", etag).ConfigureAwait(false);
        grainState.ETag = null;
        grainState.RecordExists = false;
    }

    public async Task<Dictionary<string, string>> Pieces() => (await database.Query(
        "SELECT key, etag FROM riskgrid.records WHERE cluster = $1 AND starts_with(key, $2)",
        row => (row.GetString(0).Split('/', 2)[1], row.GetString(1)),
        $"{Store.Piece}/")).ToDictionary();

    private async Task Change(GrainId id, string sql, params object[] values)
    {
        if (await database.Change(sql, [id.ToString(), .. values]).ConfigureAwait(false) != 1)
            throw new InconsistentStateException($"{id} was changed by another activation.");
    }
}
