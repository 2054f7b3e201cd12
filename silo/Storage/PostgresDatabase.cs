using Npgsql;

namespace RiskGrid.Silo.Storage;

/// <summary>
/// A cluster's connection to PostgreSQL, and the schema <c>riskgrid</c>. Every change is one statement, so a silo that freezes holds no lock.
/// Each statement gets the cluster's id as $1.
/// </summary>
internal sealed class PostgresDatabase(string connectionString, string cluster) : IDisposable
{
    // Any number that other programs are unlikely to lock.
    private const long MigrationLock = 0x5269736B47726964;

    // A step is never changed once it is released, and leaves the tables usable by the release before.
    private static readonly string[] Migrations =
    [
        """
        CREATE TABLE riskgrid.records (cluster text, key text COLLATE "C", etag text NOT NULL, value bytea NOT NULL, PRIMARY KEY (cluster, key));
        ALTER TABLE riskgrid.records ALTER COLUMN value SET STORAGE EXTERNAL;
        CREATE TABLE riskgrid.clusters (cluster text PRIMARY KEY, version integer NOT NULL);
        CREATE TABLE riskgrid.silos (
            cluster text, address text, status text NOT NULL, alive_at timestamptz NOT NULL, changed_at timestamptz NOT NULL, details jsonb NOT NULL,
            PRIMARY KEY (cluster, address));
        CREATE TABLE riskgrid.reminders (
            cluster text, grain text, name text, hash bigint NOT NULL, start_at timestamptz NOT NULL, period interval NOT NULL, etag text NOT NULL,
            PRIMARY KEY (cluster, grain, name));
        """,
    ];

    private readonly NpgsqlDataSource source = NpgsqlDataSource.Create(Settings(connectionString));

    /// <summary>Whether a connection string is PostgreSQL's, in Npgsql's form or as an address, and not Azure's.</summary>
    public static bool IsNamedBy(string connectionString) =>
        IsAddress(connectionString) || connectionString.Split(';').Any(part => part.Split('=')[0].Trim().ToUpperInvariant() is "HOST" or "SERVER");

    /// <summary>Creates or migrates the schema. Silos that start together take turns.</summary>
    public async Task Prepare(CancellationToken cancellation)
    {
        try
        {
            await using var connection = await source.OpenConnectionAsync(cancellation);
            await using var transaction = await connection.BeginTransactionAsync(cancellation);
            async Task<object?> Run(string sql)
            {
                await using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 120 };
                return await command.ExecuteScalarAsync(cancellation);
            }

            await Run($"SET LOCAL idle_in_transaction_session_timeout = '30s'; SELECT pg_advisory_xact_lock({MigrationLock})");

            // Asking first lets a role that may not create schemas use one that was made for it.
            if (await Run("SELECT to_regnamespace('riskgrid') IS NULL") is true)
                await Run("CREATE SCHEMA riskgrid");
            if (await Run("SELECT to_regclass('riskgrid.migrations') IS NULL") is true)
                await Run("CREATE TABLE riskgrid.migrations (step integer PRIMARY KEY, at timestamptz NOT NULL DEFAULT now())");
            var done = (int)(await Run("SELECT coalesce(max(step), 0) FROM riskgrid.migrations"))!;
            for (var step = done; step < Migrations.Length; step++)
                await Run($"{Migrations[step]} INSERT INTO riskgrid.migrations (step) VALUES ({step + 1})");
            await transaction.CommitAsync(cancellation);
        }
        catch (Exception failure) when (failure is NpgsqlException or System.Net.Sockets.SocketException)
        {
            var cause = (failure as PostgresException)?.MessageText ?? failure.GetBaseException().Message.TrimEnd('.');
            throw new UnavailableException($"PostgreSQL can't be used: {cause}. Check RiskGrid:Storage:ConnectionString, and that the database is up.");
        }
    }

    /// <summary>Returns how many rows it changed.</summary>
    public async Task<int> Change(string sql, params object[] values)
    {
        await using var command = Command(sql, values);
        return await command.ExecuteNonQueryAsync().ConfigureAwait(false);
    }

    public async Task<List<T>> Query<T>(string sql, Func<NpgsqlDataReader, T> read, params object[] values)
    {
        await using var command = Command(sql, values);
        await using var rows = await command.ExecuteReaderAsync().ConfigureAwait(false);
        List<T> all = [];
        while (await rows.ReadAsync().ConfigureAwait(false))
            all.Add(read(rows));
        return all;
    }

    public void Dispose() => source.Dispose();

    private static bool IsAddress(string text) => text.Split("://") is ["postgres" or "postgresql", _, ..];

    private static NpgsqlConnectionStringBuilder Settings(string text)
    {
        try
        {
            // A caller is better served by a quick, clear error, since every change is safe to send again.
            const string Defaults =
                "Timeout=4;Command Timeout=15;Cancellation Timeout=-1;Maximum Pool Size=20;Application Name=RiskGrid;GSS Encryption Mode=Disable";
            return IsAddress(text) ? FromAddress(new(text), new(Defaults)) : new($"{Defaults};{text}");
        }
        catch (Exception failure) when (failure is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The cause's own message may quote the string, and with it the password.
            throw new InputException(
                new Place("RiskGrid:Storage:ConnectionString"),
                "PostgreSQL doesn't take it. Write it like Host=db;Database=riskgrid;Username=riskgrid;Password=….");
        }
    }

    private static NpgsqlConnectionStringBuilder FromAddress(Uri address, NpgsqlConnectionStringBuilder settings)
    {
        var user = address.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToList();
        settings.Host = address.IdnHost;
        settings.Port = address.Port > 0 ? address.Port : settings.Port;
        settings.Database = Uri.UnescapeDataString(address.AbsolutePath.Trim('/'));
        settings.Username = user[0];
        settings.Password = user.ElementAtOrDefault(1);
        foreach (var (key, value) in Microsoft.AspNetCore.WebUtilities.QueryHelpers.ParseQuery(address.Query))
            settings[NpgsqlKey(key)] = key == "sslmode" ? $"{value}".Replace("-", "") : $"{value}";
        return settings;
    }

    // An address has libpq's names for the settings.
    private static string NpgsqlKey(string key) => key switch
    {
        "sslrootcert" => "Root Certificate",
        "sslcert" => "SSL Certificate",
        "sslkey" => "SSL Key",
        "connect_timeout" => "Timeout",
        _ => key.Replace('_', ' '),
    };

    private NpgsqlCommand Command(string sql, object[] values)
    {
        var command = source.CreateCommand(sql);
        foreach (var value in values.Prepend(cluster))
            command.Parameters.Add(new() { Value = value });
        return command;
    }
}
