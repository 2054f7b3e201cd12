using System.Net;
using System.Text;
using System.Text.Json;
using Npgsql;
using RiskGrid.Embedded;
using RiskGrid.Formats.Demo;
using RiskGrid.Grains.Services;
using RiskGrid.Silo.Storage;

namespace RiskGrid.Cluster.Tests;

/// <summary>Backups between the stores, sweeping, and what a silo refuses.</summary>
[Trait("Length", "Long")]
public class StorageTests
{
    [Theory]
    [InlineData(StoreKind.Sqlite)]
    [InlineData(StoreKind.Azure)]
    [InlineData(StoreKind.Postgres)]
    public async Task A_backup_made_under_load_restores_on_each_other_store(StoreKind store)
    {
        using var files = new TempFolder();
        using var source = await Silos.ForTest(store);
        var silo = await source.Start();
        var traffic = new Traffic(() => [silo]);
        await traffic.Start();
        await silo.Client.RunAsync("firm", new() { Official = true });
        await traffic.Flows();
        Assert.Contains("Wrote 3 books", await Silos.Command("backup", files["grid.tar"], "--server", $"{silo.Address}"));
        await traffic.Stop();

        foreach (var other in Enum.GetValues<StoreKind>().Except([store]))
        {
            using var target = await Silos.ForTest(other);
            var copy = await target.Start();
            await Assert.ThrowsAsync<InputException>(() => copy.Client.RunAsync("firm"));
            Assert.Contains("Restored firm, loaded, traded", await Silos.Command("restore", files["grid.tar"], "--server", $"{copy.Address}"));
            Assert.InRange(await AssertSame(silo.Client, copy.Client, "firm"), 3, 1000);
            await AssertSame(silo.Client, copy.Client, "loaded");
            await AssertSame(silo.Client, copy.Client, "traded");
        }
    }

    [Fact]
    public async Task A_database_of_release_1_0_moves_to_both_kinds_of_cluster_and_a_damaged_backup_changes_nothing()
    {
        using var source = await Silos.ForTest(StoreKind.Sqlite);
        File.Copy(Path.Combine(Shared.Repository, "tests/RiskGrid.Silo.Tests/Fixtures/format-1.db"), Path.Combine(source.Data, SqliteStorage.FileName));
        source.Settings["RiskGrid__Grid__Retention"] = "36500.00:00:00";
        var silo = await source.Start();
        await silo.Client.SetScheduleAsync("firm", null);
        using var http = new HttpClient();
        var backup = await http.GetByteArrayAsync(new Uri(silo.Address, "/api/v1/backup"));
        foreach (var store in new[] { StoreKind.Azure, StoreKind.Postgres })
        {
            using var target = await Silos.ForTest(store);
            target.Settings["RiskGrid__Grid__Retention"] = "36500.00:00:00";
            target.Settings["RiskGrid__Grid__SweepPeriod"] = "00:00:02";
            var copy = await target.Start();
            async Task<HttpStatusCode> Restore(byte[] file) =>
                (await http.PostAsync(new Uri(copy.Address, "/api/v1/restore"), new ByteArrayContent(file))).StatusCode;

            byte[] damaged = [.. backup];
            damaged[backup.AsSpan().IndexOf("\"market\""u8) + 2] ^= 1;
            Assert.Equal(HttpStatusCode.BadRequest, await Restore(damaged));
            Assert.Equal(HttpStatusCode.BadRequest, await Restore(backup[..(backup.Length / 2)]));
            Assert.Empty(await copy.Client.ListBooksAsync());

            // What those attempts left is swept, and what a book names outlasts the sweeps.
            await copy.Process.Says("stored pieces that nothing names");
            Assert.Equal(HttpStatusCode.OK, await Restore(backup));
            Assert.Equal(HttpStatusCode.BadRequest, await Restore(backup));
            await Task.Delay(TimeSpan.FromSeconds(9));
            Assert.InRange(await AssertSame(silo.Client, copy.Client, "firm"), 3, 10);
        }
    }

    [Fact]
    public async Task A_run_of_200_000_positions_takes_under_4_MB_and_a_deleted_book_gives_its_space_back()
    {
        using var folder = new TempFolder();
        using var silos = await Silos.ForTest(StoreKind.Sqlite);
        var silo = await silos.Start();
        long Pages()
        {
            using var database = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={Path.Combine(silos.Data, SqliteStorage.FileName)};Pooling=false");
            database.Open();
            using var size = new Microsoft.Data.Sqlite.SqliteCommand("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size", database);
            return (long)size.ExecuteScalar();
        }

        DemoBook.Write(folder.Path, new(1000, 200_000, 500));
        await silo.Client.LoadAsync("firm", BookFiles.Read(folder.Path));
        var loaded = Pages();
        await silo.Client.RunAsync("firm");
        TestContext.Current.TestOutputHelper.WriteLine($"The run took {Pages() - loaded:N0} bytes.");
        Assert.InRange(Pages() - loaded, 100_000, 4_000_000);

        await silo.Client.ArchiveAsync("firm");
        await silo.Client.DeleteAsync("firm");
        await Eventually.Holds(() => Task.FromResult(Pages() < 200_000), "the space was given back");
    }

    [Fact]
    public async Task Silos_create_one_schema_together_and_refuse_a_version_that_they_cannot_work_with()
    {
        using var silos = await Silos.ForTest(StoreKind.Postgres);
        await Task.WhenAll(Enumerable.Range(0, 8).Select(async _ =>
        {
            using var database = new PostgresDatabase(((Postgres)silos.Storage).Address, "riskgrid");
            await database.Prepare(default);
        }));
        var first = await silos.Start();
        await using var source = NpgsqlDataSource.Create(silos.Storage.ConnectionString);
        async Task Rename(string name)
        {
            await using var command = source.CreateCommand($"UPDATE riskgrid.silos SET details = jsonb_set(details, '{{Name}}', '\"{name}\"')");
            await command.ExecuteNonQueryAsync();
        }

        await Rename("Silo_1a2b3");
        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => silos.Start());
        Assert.Contains($"can't share a cluster with the 1.0 at 127.0.0.1:{first.SiloPort}", refusal.Message);

        await Rename(new Release("9.0.0", Release.Current.Protocol + 1, Release.Current.Protocol).NewSiloName());
        var neighbour = await silos.Start();
        await neighbour.Client.LoadAsync("firm", Simulated.Firm);
        Assert.NotNull(await first.Client.RunAsync("firm"));
    }

    [Fact]
    public async Task With_a_heap_of_1_GiB_uploads_at_the_limit_work_and_one_above_it_is_refused()
    {
        const int Limit = 16 << 20;
        using var silos = await Silos.ForTest(StoreKind.Sqlite);
        silos.Settings["DOTNET_GCHeapHardLimit"] = "0x40000000";
        var silo = await silos.Start();

        // By default a client waits only a second for the server's word, and then sends the body into a connection that is closing.
        using var http = new HttpClient(new SocketsHttpHandler { Expect100ContinueTimeout = TimeSpan.FromMinutes(1) });
        http.DefaultRequestHeaders.ExpectContinue = true;
        var prices = string.Join('\n', Simulated.Weekdays(30).Select(date => $"{date:O}{string.Concat(Enumerable.Repeat(",9", 1000))}"));
        var market = $"date{string.Concat(Enumerable.Range(0, 1000).Select(i => $",S{i}"))}\n{prices}";
        async Task<HttpStatusCode> Upload(string book, int bytes)
        {
            var positions = new StringBuilder("portfolio,instrument,quantity\n");
            for (var row = 0; positions.Length + market.Length < bytes; row++)
                positions.Append(null, $"Desk {row / 1000},S{row % 1000},100\n");
            using var form = new MultipartFormDataContent
            {
                { new StringContent(market), "file", "market/prices/all.csv" },
                { new StringContent($"{positions}"), "file", "positions.csv" },
            };
            return (await http.PutAsync(new Uri(silo.Address, $"/api/v1/books/{book}"), form)).StatusCode;
        }

        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, await Upload("large", Limit));
        Assert.All(await Task.WhenAll(Upload("one", Limit - 1000), Upload("two", Limit - 1000)), status =>
            Assert.True(status < HttpStatusCode.Ambiguous, $"{status}"));
        Assert.Equal(2, (await silo.Client.ListBooksAsync()).Count);
    }

    [Fact]
    public async Task A_taken_silo_port_and_a_stop_just_after_the_start_each_give_one_line()
    {
        using var silos = await Silos.ForTest(StoreKind.Sqlite);
        var silo = await silos.Start();
        using var folder = new TempFolder();
        string[] serve = [Silos.Program, "serve", "--urls", "http://127.0.0.1:0", "--data", folder.Path];
        using var second = new Child("dotnet", [.. serve, "--set", $"RiskGrid:Cluster:SiloPort={silo.SiloPort}"], []);
        Assert.Equal(2, await second.Ended());
        Assert.Contains($"port {silo.SiloPort}", Assert.Single(second.Output.Trim().Split('\n')));

        using var brief = new Child("dotnet", serve, []);
        await Eventually.Holds(() => Task.FromResult(File.Exists(folder["riskgrid.db-wal"])), "it opened its storage");
        await brief.Signal("TERM");
        await brief.Ended();
        Assert.Single(brief.Output.Trim().Split('\n'));
    }

    // Every version and run that the copy has. Returns how many runs those are.
    private static async Task<int> AssertSame(RiskGridClient original, RiskGridClient copy, string book)
    {
        async Task Same<T>(Func<RiskGridClient, Task<T>> read) =>
            Assert.Equal(
                JsonSerializer.Serialize(await read(original), Grains.Serialization.CompactJson.Options),
                JsonSerializer.Serialize(await read(copy), Grains.Serialization.CompactJson.Options));
        var versions = await copy.ListVersionsAsync(book);
        await Same(client => client.ListVersionsAsync(book, before: versions[0].Version + 1));
        foreach (var version in versions)
            await Same(client => client.ExportAsync(book, version.Version));
        await Same(client => client.HistoryAsync(book));
        var runs = await copy.ListRunsAsync(book);
        foreach (var run in runs)
        {
            await copy.WaitAsync(book, run.Id);
            await Same(client => client.GetResultAsync(book, run.Id));
        }

        return runs.Count;
    }
}
