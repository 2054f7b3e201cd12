using System.Collections.Concurrent;
using RiskGrid.Grains;
using RiskGrid.Grains.Calculations;
using RiskGrid.Grains.Hosting;

namespace RiskGrid.Silo.Tests;

/// <summary>What a server holds on to: places for callers, and memory.</summary>
public class ResourceTests
{
    [Fact]
    public async Task A_caller_that_hangs_up_cancels_its_computation_and_keeps_its_place_until_that_has_stopped()
    {
        var slow = new SlowHedge();
        await using var server = await TestServer.Start(
            ["RiskGrid:Limits:ConcurrentCalculations=1"], builder => builder.Services.AddSingleton<IIncomingGrainCallFilter>(slow));
        await server.Inside.LoadAsync("firm", Simulated.Firm);
        async Task<int> Another() => (await server.Send("POST", "validate", "{}")).Status;

        using var hangUp = new CancellationTokenSource();
        var hedging = server.Client.HedgeAsync("firm", new() { Portfolio = "Europe" }, hangUp.Token);
        var token = await slow.Started.Task;
        await hangUp.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => hedging);
        await Eventually.Holds(() => Task.FromResult(token.IsCancellationRequested), "the cancellation reached the portfolio's grain");
        Assert.Equal(429, await Another());

        slow.MayGoOn.SetResult();
        Assert.IsType<OperationCanceledException>(await slow.Ended.Task, exactMatch: false);
        await Eventually.Holds(async () => await Another() == 400, "the place came free");
    }

    [Fact]
    public async Task No_more_versions_stay_in_memory_than_the_setting_says()
    {
        await using var server = await TestServer.Start(["RiskGrid:Grid:CachedVersions=3"]);
        var grid = server.App.Services.GetRequiredService<Grid>();
        List<WeakReference> versions = [];
        async Task LoadAndUse(int seed)
        {
            await server.Inside.LoadAsync("firm", Simulated.Stocks(seed, 5, 150));
            await server.Inside.RunAsync("firm", new() { Model = "hs:window=100" });
            await server.Inside.WhatIfAsync("firm", new() { Model = "hs:window=100" });
            versions.Add(new((await grid.Cache.Book(await grid.Pin("firm", null))).Catalog));
        }

        foreach (var seed in Enumerable.Range(1, 12))
            await LoadAndUse(seed);
        GC.Collect();
        Assert.InRange(versions.Count(version => version.IsAlive), 1, 3);
    }

    [Theory]
    [InlineData("qr")]
    [InlineData("mc:paths=2000")]
    [InlineData("commit:candidates=qr+normal+hs")]
    public async Task A_what_if_gives_the_same_answer_after_its_version_has_left_memory(string model)
    {
        await using var server = await TestServer.Start(["RiskGrid:Grid:CachedVersions=3"]);
        var request = new WhatIfRequest { Portfolio = "America", Model = model, Trades = new Dictionary<string, double> { ["AMERICA-FUTURE"] = -5 } };
        await server.Inside.LoadAsync("firm", Simulated.Firm);
        var first = await server.Inside.WhatIfAsync("firm", request);

        foreach (var seed in Enumerable.Range(1, 3))
        {
            await server.Inside.LoadAsync("other", Simulated.Stocks(seed, 1, 150));
            await server.Inside.RunAsync("other", new() { Model = "hs:window=100" });
        }

        Assert.Equal(Digits.Of(first), Digits.Of(await server.Inside.WhatIfAsync("firm", request)));
    }

    [Fact]
    public async Task Simulations_are_kept_only_up_to_a_number_of_bytes()
    {
        await using var server = await TestServer.Start(["RiskGrid:Grid:CachedScenarioMegabytes=16"]);
        var cache = server.App.Services.GetRequiredService<Grid>().Cache;
        await server.Inside.LoadAsync("firm", Simulated.Stocks(1, 30, 600));
        await server.Inside.RunAsync("firm", new() { Model = "mc:seed=1" });
        var one = cache.ScenarioBytes;
        Assert.InRange(one, 30 * 50_000 * sizeof(double), 16 << 20);

        foreach (var seed in Enumerable.Range(2, 4))
            await server.Inside.RunAsync("firm", new() { Model = $"mc:seed={seed}" });
        Assert.Equal(2 * one, cache.ScenarioBytes);
    }

    [Theory]
    [InlineData(1000, 20, 128)]
    [InlineData(1000, 200, 512)]
    [InlineData(100, 4500, 22)]
    [InlineData(100, 7000, 14)]
    public void A_core_takes_as_many_portfolios_in_a_batch_as_fit_unless_they_are_small(int count, int rows, int inBatch)
    {
        Portfolio[] portfolios = [.. Enumerable.Range(0, count).Select(p => new Portfolio($"P{p}", null, null, []))];
        var shares = Shares.Batches(portfolios, _ => rows, cores: 2);
        Assert.All(shares[..^1], share => Assert.Equal(inBatch, share.Portfolios.Length));
        Assert.Equal(portfolios.Select(portfolio => portfolio.Id), shares.SelectMany(share => share.Portfolios));
    }

    [Fact]
    public async Task A_later_run_asks_only_its_first_portfolio_and_those_whose_quantities_depend_on_its_day()
    {
        var asked = new HoldingsAsked();
        await using var server = await TestServer.Start([], builder => builder.Services.AddSingleton<IIncomingGrainCallFilter>(asked));
        var book = Simulated.Stocks(1, 2, 400) with
        {
            Portfolios =
            [
                new("First", null, null, [new("S0", 1)]),
                new("Below", "First", null, [new("S1", 2)]),
                new("Fund", null, null, [new("S0", 10)]),
                new("Sized", "Fund", null, [new("S1", 0, Value: 5000)]),
                new("Desk", null, null, [new("S0", 10)]),
                new("Counted", "Desk", null, [new("S0", -4), new("S1", 7)]),
            ],
        };
        var earlier = new RunRequest { Model = "hs:window=200", AsOf = book.Market[0].Dates.Span[^30], By = ["portfolio"] };
        await server.Inside.LoadAsync("fresh", book);
        var expected = await server.Inside.RunAsync("fresh", earlier);

        await server.Inside.LoadAsync("firm", book);
        await server.Inside.RunAsync("firm", new() { Model = earlier.Model });
        asked.Portfolios.Clear();
        var found = await server.Inside.RunAsync("firm", earlier);
        Assert.Equal(["First", "Fund", "Sized"], asked.Portfolios.Distinct().Order());
        Assert.Equivalent(expected.Portfolios, found.Portfolios, strict: true);
    }

    private sealed class HoldingsAsked : IIncomingGrainCallFilter
    {
        public ConcurrentBag<string> Portfolios { get; } = [];

        public Task Invoke(IIncomingGrainCallContext context)
        {
            if (context.MethodName is nameof(IPortfolioGrain.Holdings) or nameof(IPortfolioGrain.Positions))
                Portfolios.Add(context.TargetId.Key.ToString().Split('/')[^1]);
            return context.Invoke();
        }
    }

    /// <summary>Holds a hedge up at the portfolio's grain, as a long step of its search would.</summary>
    private sealed class SlowHedge : IIncomingGrainCallFilter
    {
        public TaskCompletionSource<CancellationToken> Started { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource MayGoOn { get; } = new();

        public TaskCompletionSource<Exception> Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public async Task Invoke(IIncomingGrainCallContext context)
        {
            if (context.MethodName != nameof(IPortfolioGrain.Hedge))
            {
                await context.Invoke();
                return;
            }

            Started.TrySetResult(context.Request.GetCancellationToken());
            await MayGoOn.Task.WaitAsync(TimeSpan.FromSeconds(100));
            var failure = await Record.ExceptionAsync(context.Invoke);
            Ended.TrySetResult(failure);
            throw failure;
        }
    }
}
