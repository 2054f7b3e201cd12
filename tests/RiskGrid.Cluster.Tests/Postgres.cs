namespace RiskGrid.Cluster.Tests;

/// <summary>A PostgreSQL server of the test's own, on loopback and behind a relay that can be cut.</summary>
internal sealed class Postgres : ISharedStorage
{
    private readonly TempFolder folder = new();
    private readonly int port = Silos.NewPort();
    private readonly string programs;
    private readonly Relay relay;
    private Child server;

    private Postgres(string programs)
    {
        this.programs = programs;
        relay = new(port);
    }

    public string Key { get; } = Guid.NewGuid().ToString("N");

    public string ConnectionString => $"Host=127.0.0.1;Port={relay.Port};Database=postgres;Username=grid;Password={Key}";

    public string Address =>
        $"postgresql://grid:{Key}@127.0.0.1:{relay.Port}/postgres?sslmode=disable&channel_binding=disable&connect_timeout=10&application_name=tests";

    public bool IsDown
    {
        set => relay.IsCut = value;
    }

    public static async Task<Postgres> Start()
    {
        var debian = Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql").Select(version => $"{version}/bin") : [];
        var programs = debian.Concat(Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator))
            .FirstOrDefault(path => File.Exists($"{path}/initdb"));
        Shared.Require(programs is not null, "PostgreSQL is not installed. tests/run.sh installs it where there is apt.");
        var postgres = new Postgres(programs);
        var password = postgres.folder.Write("password", postgres.Key);
        if (Environment.IsPrivilegedProcess)
            await Child.Run("chown", "-R", "nobody", postgres.folder.Path);
        using (var making = postgres.Run("initdb", "--username", "grid", "--pwfile", password, "--auth", "scram-sha-256", "--encoding", "UTF8", "--no-sync"))
            Assert.Equal(0, await making.Ended());
        await postgres.Serve();
        return postgres;
    }

    /// <summary>As after a crash: it stops at once, and recovers from its log.</summary>
    public async Task Restart()
    {
        await Stop();
        await Serve();
    }

    public void Dispose()
    {
        relay.Dispose();
        Stop().GetAwaiter().GetResult();
        folder.Dispose();
    }

    private Task Serve()
    {
        server = Run("postgres", "-p", $"{port}", "-c", "listen_addresses=127.0.0.1", "-c", "unix_socket_directories=", "-c", "lc_messages=C");
        return server.Says("ready to accept connections");
    }

    private async Task Stop()
    {
        await server.Signal("QUIT").ConfigureAwait(false);
        await server.Ended().ConfigureAwait(false);
        server.Dispose();
    }

    // It refuses to run as root.
    private Child Run(string program, params string[] arguments)
    {
        string[] asNobody = Environment.IsPrivilegedProcess ? ["setpriv", "--reuid", "nobody", "--regid", "nogroup", "--clear-groups"] : [];
        string[] command = [.. asNobody, $"{programs}/{program}", "-D", folder["data"], .. arguments];
        return new(command[0], command[1..], [new("LC_ALL", "C")]);
    }
}
