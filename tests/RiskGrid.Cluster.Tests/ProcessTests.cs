using System.Diagnostics;
using System.Net;
using RiskGrid.Embedded;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Cluster.Tests;

/// <summary>Real silo processes, killed and cut off.</summary>
public class ProcessTests
{
    private static readonly BacktestRequest LongRun = new() { Model = "mc:paths=2000,window=100", AllPortfolios = true, From = new(2019, 1, 1) };
    private static readonly WhatIfRequest WhatIf = new() { Portfolio = "Europe", Trades = new Dictionary<string, double> { ["ALDER"] = -1000 } };

    private static readonly Lazy<Task<string[]>> OnOneSilo = new(async () =>
    {
        await using var single = await EmbeddedGrid.StartAsync();
        await single.Client.LoadAsync("firm", Simulated.Firm);
        return [Digits.Of(await single.Client.RunAsync("firm")), Digits.Of(await single.Client.BacktestAsync("firm", LongRun)),
            Digits.Of(await single.Client.WhatIfAsync("firm", WhatIf))];
    });

    [Theory]
    [InlineData(StoreKind.Azure)]
    [InlineData(StoreKind.Postgres)]
    public async Task Three_silos_give_the_digits_of_one_share_the_work_and_keep_concurrent_changes_apart(StoreKind store)
    {
        using var silos = await Silos.ForTest(store);
        var first = await silos.Add(2);
        var wide = Simulated.Stocks(1, 5, 1100);
        wide = wide with { Portfolios = [.. Enumerable.Range(0, 60).Select(i => wide.Portfolios[0] with { Id = $"P{i}" })] };
        await first[0].Client.LoadAsync("firm", Simulated.Firm);
        await first[0].Client.LoadAsync("wide", wide);
        await first[1].Client.RunAsync("wide");

        // The portfolios are all placed by now, and the newcomer still gets some of them.
        SiloProcess[] all = [.. first, await silos.Start()];
        await Eventually.Holds(async () => await first[1].Client.RunAsync("wide") is not null && await all[2].Work() > 5, "the new silo took portfolios");
        var before = await Task.WhenAll(all.Select(silo => silo.Work()));
        Assert.Equal((await OnOneSilo.Value)[0], Digits.Of(await all[2].Client.RunAsync("firm")));
        Assert.Equal((await OnOneSilo.Value)[1], Digits.Of(await all[1].Client.BacktestAsync("firm", LongRun)));
        Assert.All((await Task.WhenAll(all.Select(silo => silo.Work()))).Zip(before), work => Assert.True(work.First > work.Second));

        var versions = await Task.WhenAll(Enumerable.Range(0, 45).Select(i => all[i % 3].Client.ChangeAsync("wide", new() { Trades = [new("P0", "S0", 1)] })));
        Assert.Equal(Enumerable.Range(2, 45), versions.Select(version => version.Version).Order());
        Assert.Equal(1045, (await all[0].Client.RunAsync("wide")).Portfolios[0].Positions[0].Quantity);

        // Each version holds its own number of everything, so a run that mixed two would show it.
        Book Numbered(int version) => wide with { Portfolios = [.. wide.Portfolios.Select(portfolio => portfolio with { Positions = [new("S0", version)] })] };
        await all[0].Client.LoadAsync("wide", Numbered(47));
        var loading = Task.Run(async () =>
        {
            for (var version = 48; version < 60; version++)
                await all[version % 3].Client.LoadAsync("wide", Numbered(version));
        });
        while (!loading.IsCompleted && await all[1].Client.RunAsync("wide") is var run)
            Assert.All(run.Portfolios, portfolio => Assert.Equal(run.Version.Value, portfolio.Positions[0].Quantity));
        await loading;
    }

    [Theory]
    [InlineData(StoreKind.Azure, true)]
    [InlineData(StoreKind.Azure, false)]
    [InlineData(StoreKind.Postgres, true)]
    [Trait("Length", "Long")]
    public async Task A_run_survives_the_death_of_a_silo_and_what_ifs_answer_again_within_15_seconds(StoreKind store, bool ofItsCoordinator)
    {
        var expected = await OnOneSilo.Value;
        using var silos = await Silos.ForTest(store);
        var all = await silos.Add(3);
        await all[0].Client.LoadAsync("firm", Simulated.Firm);
        await Task.WhenAll(all.Select(silo => silo.Client.WhatIfAsync("firm", WhatIf)));
        using var orleans = await Silos.Connect(all[0]);
        var run = await RiskGridClient.OverOrleans(Silos.Grains(orleans)).StartAsync("firm", LongRun);
        var coordinator = await Silos.Grains(orleans).GetGrain<IManagementGrain>(0)
            .GetActivationAddress(Silos.Grains(orleans).GetGrain<IRunGrain>(Names.Run("firm", run.Id)));
        var victim = all.First(silo => silo.SiloPort == coordinator.Endpoint.Port == ofItsCoordinator);
        var survivor = all.First(silo => silo != victim);
        await Eventually.Holds(
            async () => await survivor.Client.GetRunAsync("firm", run.Id) is { Done: > 12, State: RunState.Running }, "the run was under way");

        victim.Process.Kill();
        var since = Stopwatch.StartNew();
        var answers = await Task.WhenAll(
            Simulated.Firm.Portfolios.Select(portfolio => survivor.Client.WhatIfAsync("firm", WhatIf with { Portfolio = portfolio.Id })));
        Assert.Contains(expected[2], answers.Select(Digits.Of));
        TestContext.Current.TestOutputHelper.WriteLine($"Every portfolio's what-if answered after {since.Elapsed.TotalSeconds:0.0} s.");
        Assert.InRange(since.Elapsed.TotalSeconds, 0, 15);

        // Only the history is watched, so it is the reminder that has to resume a run whose coordinator died.
        await Eventually.Holds(async () => (await survivor.Client.ListRunsAsync("firm"))[0].State != RunState.Running, "the run ended");
        Assert.Equal(expected[1], Digits.Of(await survivor.Client.GetResultAsync("firm", run.Id)));
    }

    [Theory]
    [InlineData(StoreKind.Sqlite, 4)]
    [InlineData(StoreKind.Azure, 2)]
    [InlineData(StoreKind.Postgres, 2)]
    [Trait("Length", "Long")]
    public async Task After_everything_dies_during_a_load_a_book_is_wholly_old_or_new_and_nothing_acknowledged_is_lost(StoreKind store, int rounds)
    {
        // Every price and quantity of a version is its number, and it is large enough to be stored in many pieces.
        Book Numbered(int version) =>
            Simulated.Book([.. Enumerable.Range(0, 400).Select(i => Simulated.Constant(SeriesKind.Price, $"S{i}", version, 2500))]) is var book
            ? book with { Portfolios = [new("Fund", null, null, [.. book.Instruments.Select(stock => new Position(stock.Id, version))])] }
            : null;
        using var silos = await Silos.ForTest(store);
        var (alive, version, traded) = (await silos.Add(store == StoreKind.Sqlite ? 1 : 2), 0, 0);
        await alive[0].Client.LoadAsync("small", Simulated.Stocks(1, 1, 1100));
        for (var round = 1; round <= rounds; round++)
        {
            var (client, watch) = (alive[^1].Client, Stopwatch.StartNew());
            version = (await client.LoadAsync("big", Numbered(version + 1))).Version;
            var oneLoad = watch.Elapsed;
            Task Repeat(Func<Task> change) => Assert.ThrowsAsync<UnavailableException>(async () =>
            {
                while (true)
                    await change();
            });
            var changing = Task.WhenAll(
                Repeat(async () => version = (await client.LoadAsync("big", Numbered(version + 1))).Version),
                Repeat(async () => traded = (await client.ChangeAsync("small", new() { Trades = [new("Fund", "S0", 1)] })).Version - 1));
            await Task.Delay(oneLoad * round / (rounds + 1));
            Array.ForEach(alive, silo => silo.Process.Kill());
            await changing;

            alive = await silos.Add(1);
            var big = await alive[0].Client.RunAsync("big", new() { Model = "hs" });
            Assert.InRange(big.Version.Value, version, version + 1);
            version = big.Version.Value;
            Assert.Equal((400, 400.0 * version * version), (big.Portfolios[0].Positions.Count, big.Portfolios[0].Value));
            Assert.InRange((await alive[0].Client.RunAsync("small")).Portfolios[0].Positions[0].Quantity, 1000 + traded, 1001 + traded);
        }
    }

    [Fact]
    [Trait("Length", "Long")]
    public async Task A_single_silo_resumes_its_run_after_a_restart()
    {
        using var silos = await Silos.ForTest(StoreKind.Sqlite);
        var silo = await silos.Start();
        await silo.Client.LoadAsync("firm", Simulated.Firm);
        var run = await silo.Client.StartAsync("firm", LongRun);
        silo.Process.Kill();
        silo = await silos.Start();
        await Eventually.Holds(async () => (await silo.Client.ListRunsAsync("firm"))[0].State == RunState.Completed, "the run completed");
        Assert.Equal((await OnOneSilo.Value)[1], Digits.Of(await silo.Client.GetResultAsync("firm", run.Id)));
    }

    [Theory]
    [InlineData(StoreKind.Azure)]
    [InlineData(StoreKind.Postgres)]
    [Trait("Length", "Long")]
    public async Task Storage_that_is_down_gives_clear_errors_and_then_recovers_and_its_key_is_never_logged(StoreKind store)
    {
        using var silos = await Silos.ForTest(store);
        silos.Settings["Logging__LogLevel__Default"] = "Debug";
        var silo = await silos.Start();
        await silo.Client.LoadAsync("firm", Simulated.Firm);
        await silo.Client.RunAsync("firm");
        var (trade, once) = (new BookChange { Trades = [new("Europe", "ALDER", 1)] }, new ChangeOptions { IdempotencyKey = "ticket" });

        silos.Storage.IsDown = true;
        Assert.Contains(
            "storage is not answering", (await Assert.ThrowsAsync<UnavailableException>(() => silo.Client.ChangeAsync("firm", trade, once))).Message);
        Assert.Contains("storage is not answering", (await Assert.ThrowsAsync<UnavailableException>(() => silo.Client.RunAsync("firm"))).Message);
        Assert.Equal((HttpStatusCode.OK, HttpStatusCode.ServiceUnavailable), (await silo.Status("/health/ready"), await silo.Status("/health/storage")));
        Assert.Equal(HttpStatusCode.OK, await silo.Status("/api/v1/cluster"));
        Assert.Equal((await OnOneSilo.Value)[2], Digits.Of(await silo.Client.WhatIfAsync("firm", WhatIf)));

        silos.Storage.IsDown = false;
        Assert.Equal(2, (await silo.Client.ChangeAsync("firm", trade, once)).Version);
        Assert.Equal(2, (await silo.Client.RunAsync("firm")).Version);
        Assert.Equal(HttpStatusCode.OK, await silo.Status("/health/storage"));
        Assert.DoesNotContain(silos.Storage.Key, silos.Logs);
    }
}
