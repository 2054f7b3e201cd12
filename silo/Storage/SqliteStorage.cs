using Microsoft.Data.Sqlite;
using Orleans.Storage;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Silo.Storage;

/// <summary>Grain storage in one SQLite file: a write-ahead log, one writer, and an ETag on every record.</summary>
internal sealed class SqliteStorage : IGrainStorage, IPieceList, IDisposable
{
    public const string FileName = "riskgrid.db";

    private readonly StateSerializer serializer = new();
    private readonly SemaphoreSlim writing = new(1);
    private readonly FileStream ownership;
    private readonly SqliteConnection writer;
    private Task flushing = Task.CompletedTask;

    /// <exception cref="InputException">The folder can't be used.</exception>
    public SqliteStorage(string folder)
    {
        try
        {
            // Two silos on one file would each cache state that the other changes.
            Directory.CreateDirectory(folder);
            ownership = new(Path.Combine(folder, "riskgrid.lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            writer = new(new SqliteConnectionStringBuilder { DataSource = Path.Combine(folder, FileName) }.ConnectionString);
            writer.Open();
            Command(writer, """
                PRAGMA page_size = 32768;
                PRAGMA auto_vacuum = FULL;
                PRAGMA journal_mode = WAL;
                PRAGMA journal_size_limit = 67108864;
                CREATE TABLE IF NOT EXISTS records (key TEXT NOT NULL PRIMARY KEY, etag TEXT NOT NULL, value BLOB NOT NULL);
                """).ExecuteNonQuery();
            ShrinkOnce();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or SqliteException)
        {
            ownership?.Dispose();
            throw new InputException(
                new Place("--data"), $"{folder} can't be used: {failure.Message} If another server has it, stop that one, or name another folder.");
        }
    }

    // SQLite blocks, so it is kept off the grains' turns.
    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) => Task.Run(() =>
    {
        using var connection = new SqliteConnection(writer.ConnectionString);
        connection.Open();
        using var command = Command(connection, "SELECT etag, value FROM records WHERE key = $key", ("$key", grainId.ToString()));
        using var row = command.ExecuteReader();
        grainState.RecordExists = row.Read();
        if (grainState.RecordExists)
            (grainState.ETag, grainState.State) = (row.GetString(0), serializer.Deserialize<T>(new(row.GetFieldValue<byte[]>(1))));
    });

    public async Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var etag = Store.NewId();
        using var record = StateSerializer.Pack(grainState.State);
        var sql = grainState.ETag is null
            ? "INSERT OR IGNORE INTO records VALUES ($key, $new, $value)"
            : "UPDATE records SET etag = $new, value = $value WHERE key = $key AND etag = $old";
        await Change(stateName, grainId, sql, ("$old", grainState.ETag ?? ""), ("$new", etag), ("$value", record.Bytes)).ConfigureAwait(false);
        grainState.ETag = etag;
        grainState.RecordExists = true;
    }

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        grainState.ETag is { } etag
            ? Change(stateName, grainId, "DELETE FROM records WHERE key = $key AND etag = $old", ("$old", etag))
            : Task.CompletedTask;

    public Task<Dictionary<string, string>> Pieces() => Task.Run(() =>
    {
        using var connection = new SqliteConnection(writer.ConnectionString);
        connection.Open();
        using var command = Command(connection, "SELECT key, etag FROM records WHERE key GLOB $all", ("$all", $"{Store.Piece}/*"));
        using var rows = command.ExecuteReader();
        return rows.Cast<System.Data.IDataRecord>().ToDictionary(row => row.GetString(0).Split('/', 2)[1], row => row.GetString(1));
    });

    public void Dispose()
    {
        writing.Wait();
        flushing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        writer.Dispose();
        SqliteConnection.ClearPool(writer);
        ownership.Dispose();
        writing.Release();
    }

    private static SqliteCommand Command(SqliteConnection connection, string sql, params (string Name, object Value)[] parameters)
    {
        var command = new SqliteCommand(sql, connection);
        foreach (var (name, value) in parameters)
            command.Parameters.AddWithValue(name, value);
        return command;
    }

    // A file of release 1.0 gives no space back until it has been rebuilt. That takes as much disk again, so it may fail, which does no harm.
    private void ShrinkOnce()
    {
        using var mode = Command(writer, "PRAGMA auto_vacuum");
        using var rebuild = Command(writer, "VACUUM");
        try
        {
            if (mode.ExecuteScalar() is 0L)
                rebuild.ExecuteNonQuery();
        }
        catch (SqliteException failure) when (failure.SqliteErrorCode is SQLitePCL.raw.SQLITE_FULL or SQLitePCL.raw.SQLITE_CANTOPEN)
        {
            // It is tried again at the next start.
        }
    }

    // The log is written in order, so syncing the record that names some pieces also makes those durable. They need no sync of their own.
    private async Task Change(string kind, GrainId id, string sql, params (string, object)[] parameters)
    {
        await writing.WaitAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            using var durability = Command(writer, kind == Store.Piece ? "PRAGMA synchronous = NORMAL" : "PRAGMA synchronous = FULL");
            durability.ExecuteNonQuery();
            using var command = Command(writer, sql, [("$key", id.ToString()), .. parameters]);
            if (command.ExecuteNonQuery() != 1)
                throw new InconsistentStateException($"{id} was changed by another activation.");
            if (kind == Store.Piece && flushing.IsCompleted)
                flushing = Task.Run(Flush);
        }
        finally
        {
            writing.Release();
        }
    }

    // Takes pieces to the disk while a run computes, so that its last write has little to wait for. Nothing depends on it.
    private void Flush()
    {
        using var connection = new SqliteConnection(writer.ConnectionString);
        connection.Open();
        using var checkpoint = Command(connection, "PRAGMA wal_checkpoint(PASSIVE)");
        checkpoint.ExecuteNonQuery();
    }
}
