using System.Text.Json;
using Microsoft.Data.Sqlite;
using RiskGrid.Analytics.Books;
using RiskGrid.Grains.Storage;
using RiskGrid.Silo.Storage;

namespace RiskGrid.Silo.Tests;

/// <summary>Each format has a database that a release wrote, with what that release read from it. Neither is ever written again.</summary>
public class StoredFormatTests
{
    private static readonly string Fixtures = Path.Combine(Shared.Repository, "tests/RiskGrid.Silo.Tests/Fixtures");

    public static TheoryData<int> Formats => [.. Enumerable.Range(1, StateSerializer.Format)];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task What_a_release_stored_opens_whole(int format)
    {
        var (database, answers) = (Path.Combine(Fixtures, $"format-{format}.db"), Path.Combine(Fixtures, $"format-{format}.json"));
        if (Snapshot.IsRecording && format == StateSerializer.Format && !File.Exists(database))
            await Record(database, answers);

        using var data = new TempFolder();
        File.Copy(database, data[SqliteStorage.FileName]);
        await using var server = await Start(data);
        var (recorded, read) = (JsonNode.Parse(await File.ReadAllTextAsync(answers)), await Read(server.Client));

        // The latest day is two days after the swap's reset, and release 1.0 left its running coupon out. All else keeps its value.
        foreach (var answer in format == 1 ? new[] { recorded, read } : [])
        {
            var others = answer["latest"]["positions"].AsArray().Where(position => (string)position["instrument"] != "EUR-SWAP-2034");
            answer["latest"] = new JsonArray([.. others.Select(position => new JsonArray(position["quantity"].DeepClone(), position["value"].DeepClone()))]);
        }

        Holds(recorded, read, "$");
        Assert.Equal(3, (await server.Client.ChangeAsync("firm", new() { Limits = new Dictionary<string, double?> { ["Europe"] = 1 } })).Version);
    }

    private static Task<TestServer> Start(TempFolder data) =>
        TestServer.Start([$"RiskGrid:Data={data.Path}", "RiskGrid:Grid:Retention=36500.00:00:00", "RiskGrid:Grid:ReminderPeriod=01:00:00"]);

    private static async Task<JsonNode> Read(RiskGridClient client) => JsonSerializer.SerializeToNode(
        new
        {
            Versions = await client.ListVersionsAsync("firm"),
            Schedule = await client.GetScheduleAsync("firm"),
            Status = await client.GetRunAsync("firm", "run"),
            Run = await client.GetResultAsync("firm", "run"),
            Backtest = await client.GetResultAsync("firm", "backtest"),
            Stress = await client.GetResultAsync("firm", "stress"),
            First = (await client.RunAsync("firm", new() { Version = 1 })).Portfolios[0],
            Latest = (await client.RunAsync("firm")).Portfolios[0],
        },
        RiskJson.Options);

    // A later release may add fields, and its last digits may differ where it computes anew.
    private static void Holds(JsonNode expected, JsonNode actual, string path)
    {
        switch (expected)
        {
            case JsonObject fields:
                foreach (var (name, value) in fields)
                    Holds(value, actual?[name], $"{path}.{name}");
                break;
            case JsonArray items:
                Assert.True(items.Count == actual?.AsArray().Count, path);
                for (var i = 0; i < items.Count; i++)
                    Holds(items[i], actual[i], $"{path}[{i}]");
                break;
            case JsonValue number when number.GetValueKind() == JsonValueKind.Number:
                Close.Absolute((double)number, (double?)actual, 1e-9 * Math.Max(Math.Abs((double)number), 1), path);
                break;
            default:
                Assert.True(JsonNode.DeepEquals(expected, actual), $"{path}: expected {expected}, got {actual}");
                break;
        }
    }

    // The last months of the simulated firm, which holds every kind of instrument.
    private static async Task Record(string database, string answers)
    {
        using var data = new TempFolder();
        await using (var server = await Start(data))
        {
            var (client, firm) = (server.Client, Simulated.Firm);
            await server.Inside.LoadAsync("firm", firm with
            {
                Settings = firm.Settings with { Model = "hs:window=100" },
                Market = [.. firm.Market.Select(series => series with { Dates = series.Dates[^130..], Values = series.Values[^130..] })],
            });
            await client.ChangeAsync("firm", new()
            {
                Closes = [new(
                    new(2025, 1, 2), new Dictionary<string, double> { ["ALDER"] = 1.01 * firm.Market.First(series => series.Id == "ALDER").Values.Span[^1] })],
                Trades = [new("Europe", "ALDER", -100)],
                Limits = new Dictionary<string, double?> { ["Europe"] = 0.5e6 },
            });
            await client.SetScheduleAsync("firm", new(new(23, 59), "Europe/Lisbon"));
            var crash = new StressScenario("Crash") { Shocks = new Dictionary<string, double> { ["EUROPE50"] = -0.2 } };
            RiskRequest[] requests = [new RunRequest { By = ["currency"] }, new BacktestRequest { Daily = true }, new StressRequest { Scenarios = [crash] }];
            foreach (var request in requests)
            {
                var status = await client.StartAsync("firm", request, request.Kind);
                while (status.State == RunState.Running)
                    status = await client.GetRunAsync("firm", status.Id, TimeSpan.FromSeconds(1));
            }

            await File.WriteAllTextAsync(answers, (await Read(client)).ToJsonString() + "\n");
        }

        using var connection = new SqliteConnection($"Data Source={data[SqliteStorage.FileName]};Pooling=false");
        connection.Open();
        using var copy = new SqliteCommand("VACUUM INTO $path", connection) { Parameters = { new("$path", database) } };
        copy.ExecuteNonQuery();
    }
}
