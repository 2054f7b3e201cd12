using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Providers;
using Orleans.Storage;
using Orleans.TestingHost;
using RiskGrid.Embedded;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Storage;
using RiskGrid.Silo.Storage;

namespace RiskGrid.Cluster.Tests;

/// <summary>Three silos in this process, with a client outside them, so that every message is serialized.</summary>
public class TestClusterTests
{
    private static readonly RiskRequest[] Requests =
    [
        new RunRequest { By = ["portfolio", "index", "sector"], StandAlone = true, Incremental = true },
        new RunRequest { Model = "mc:paths=3000,vol=garch", Mapping = Mapping.Index, Horizon = 2 },
        new RunRequest { Model = "auto", Attribution = Attribution.Smooth },
        new WhatIfRequest
        {
            Portfolio = "Options",
            Trades = new Dictionary<string, double> { ["AMERICA-PUT"] = 5 },
            Exposures = new Dictionary<string, double> { ["RATE:EUR:5Y"] = 100 },
        },
        new HedgeRequest { Portfolio = "Europe", With = ["EUROPE-FUTURE", "ALDER"], Bounds = new Dictionary<string, Bound> { ["ALDER"] = new(-9000) } },
        new CorrelationRequest(),
        new PnlHistoryRequest { AllPortfolios = true },
        new BacktestRequest { Models = ["qr:lambda=0.96+0.9", "t:vol=gjr", "commit:candidates=qr+hs"], Daily = true },
        new ReplayRequest { Portfolio = "Europe", From = new(2024, 11, 15), Cost = 1 },
        new StressRequest { Scenarios = [.. StressScenario.Episodes,
            new("Fall") { Shocks = new Dictionary<string, double> { ["AMERICA500"] = -0.2 }, Others = OtherFactors.Conditional }] },
        new CapitalRequest(),
        new FrtbRequest { InternalModels = true },
        new FundRequest(),
        new GreeksRequest(),
        new ExplainRequest { Since = new(2024, 6, 28) },
    ];

    private readonly ConcurrentDictionary<(string Kind, SiloAddress Silo), bool> called = [];

    [Fact]
    public async Task Three_silos_give_the_digits_of_one_and_each_kind_of_grain_is_on_several()
    {
        using var folder = new TempFolder();
        using var storage = new SqliteStorage(folder.Path);
        await using var cluster = await Deploy(3, storage);
        await using var single = await EmbeddedGrid.StartAsync();

        var three = RiskGridClient.OverOrleans(cluster.Client);
        await Task.WhenAll(three.LoadAsync("firm", Simulated.Firm), single.Client.LoadAsync("firm", Simulated.Firm));
        foreach (var request in Requests)
            Assert.Equal(Digits.Of(await single.Client.Calculate<RiskResult>("firm", request, null, default)),
                Digits.Of(await three.Calculate<RiskResult>("firm", request, null, default)));

        // Enough books and runs that chance won't put all of a kind on one silo.
        foreach (var name in Enumerable.Range(0, 14).Select(i => $"small{i}"))
        {
            await three.LoadAsync(name, Simulated.Stocks(1, 1, 30));
            await three.RunAsync(name, new() { Model = "normal:vol=sma,window=20" });
        }

        Assert.All(["book", "factor", "instrument", "portfolio", "run", "worker"], kind => Assert.True(called.Keys.Count(call => call.Kind == kind) > 1, kind));

        var refusal = await Assert.ThrowsAsync<InputException>(
            () => three.WhatIfAsync("firm", new() { Trades = new Dictionary<string, double> { ["ALDRE"] = 1, ["NOPE"] = 1 } }));
        Assert.Equal([new Place("--trade"), new Place("--trade")], refusal.Problems.Select(problem => problem.Place));
        Assert.Equal(Refusal.NotFound, (await Assert.ThrowsAsync<InputException>(() => three.RunAsync("none"))).Reason);
    }

    [Fact]
    public async Task No_message_or_stored_record_grows_with_the_book()
    {
        using var folder = new TempFolder();
        using var storage = new SqliteStorage(folder.Path);
        await using var cluster = await Deploy(2, storage);
        var client = RiskGridClient.OverOrleans(cluster.Client);

        var wide = Simulated.Stocks(1, 5000, 30);
        Position[] everything = [.. wide.Instruments.Select(stock => new Position(stock.Id, 1))];
        await client.LoadAsync("wide", wide with { Portfolios = [.. Enumerable.Range(0, 64).Select(p => new Portfolio($"P{p}", null, null, everything))] });
        var run = await client.RunAsync("wide", new() { Model = "normal:vol=sma,window=20" });
        Assert.Equal(Enumerable.Repeat(everything.Length, 64), run.Portfolios.Select(portfolio => portfolio.Positions.Count));

        var many = Simulated.Stocks(1, 3, 30);
        Portfolio Holding(int shares) => new($"P{shares}", null, null, [.. many.Instruments.Select(stock => new Position(stock.Id, shares))]);
        await client.LoadAsync("many", many with { Portfolios = [.. Enumerable.Range(1, 1500).Select(Holding)] });
        StressScenario Fall(int step) => new($"Fall {step}") { Shocks = many.Instruments.ToDictionary(stock => stock.Id, _ => -step / 1000.0) };
        var started = await client.StartAsync("many", new StressRequest { Scenarios = [.. Enumerable.Range(1, 200).Select(Fall)] });
        await client.WaitAsync("many", started.Id);
        var stress = (StressResult)await client.GetResultAsync("many", started.Id);
        Assert.Equal(Enumerable.Repeat(1500, 200), stress.Scenarios.Select(scenario => scenario.Portfolios.Count));
        Close.Relative(1500 * 200 * stress.Scenarios[0].Portfolios[0].Pnl, stress.Scenarios[^1].Portfolios[^1].Pnl, 1e-9);

        using var connection = new SqliteConnection($"Data Source={folder[SqliteStorage.FileName]};Pooling=false");
        connection.Open();
        using var largest = new SqliteCommand("SELECT max(length(value)) FROM records", connection);
        Assert.InRange((long)largest.ExecuteScalar(), 1, 2 << 20);

        // However often a slow reader's call is sent again, a silo parses the parts once.
        var silo = cluster.Silos[0].ServiceProvider;
        var pieces = await silo.GetRequiredService<Grid>().PiecesOf("many", started.Id);
        var cold = new StoredResults(silo.GetRequiredService<Store>());
        var readings = await Task.WhenAll(cold.Result(pieces), cold.Result(pieces));
        Assert.True(pieces.ResultParts > 1);
        Assert.Same(readings[0], readings[1]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Runs_for_earlier_days_leave_no_scenarios_on_any_silo_and_do_not_push_out_todays(short silos)
    {
        using var folder = new TempFolder();
        using var storage = new SqliteStorage(folder.Path);
        await using var cluster = await Deploy(silos, storage);
        var client = RiskGridClient.OverOrleans(cluster.Client);
        long[] Bytes() => [.. cluster.Silos.Select(silo => silo.ServiceProvider.GetRequiredService<Grid>().Cache.ScenarioBytes)];

        // With stand-alone figures each portfolio is a share, so that both silos get some.
        var book = Simulated.Stocks(1, 3, 600);
        book = book with { Settings = book.Settings with { Notes = ["A doubt."] } };
        Position[] all = [.. book.Instruments.Select(stock => new Position(stock.Id, 1))];
        await client.LoadAsync("firm", book with { Portfolios = [.. Enumerable.Range(0, 4).Select(p => new Portfolio($"P{p}", null, null, all))] });
        await client.RunAsync("firm", new() { Model = "mc", StandAlone = true });
        var today = Bytes();
        Assert.All(today, bytes => Assert.True(bytes > 0));

        // The book's note fails every other run, after its figures have been computed.
        foreach (var (i, day) in Simulated.Weekdays(600)[^7..^1].Index())
        {
            var request = new RunRequest { Model = "mc:seed=2,paths=9000", StandAlone = true, AsOf = day, Strict = i % 2 == 0 };
            Assert.Equal(request.Strict, await Record.ExceptionAsync(() => client.RunAsync("firm", request)) is InputException);
            await Eventually.Holds(() => Task.FromResult(Bytes().SequenceEqual(today)), "each silo has today's scenarios alone");
        }
    }

    // Messages may have a sixth of Orleans's usual size.
    private async Task<InProcessTestCluster> Deploy(short silos, SqliteStorage storage)
    {
        var builder = new InProcessTestClusterBuilder(silos);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureSilo((_, silo) => silo.AddRiskGridGrains()
            .AddIncomingGrainCallFilter(call =>
            {
                called[($"{call.TargetId.Type}", call.TargetContext.Address.SiloAddress)] = true;
                return call.Invoke();
            })
            .Configure<SiloMessagingOptions>(messaging => messaging.MaxMessageBodySize = 16 << 20)
            .Services.AddKeyedSingleton<IGrainStorage>(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME, storage));
        builder.ConfigureClient(client => client.AddRiskGrid());
        var cluster = builder.Build();
        await cluster.DeployAsync();
        return cluster;
    }
}
