using System.Collections.Concurrent;
using System.Diagnostics;

namespace RiskGrid.Cluster.Tests;

/// <summary>Trades, loads, runs and what-ifs without pause, through whichever silos a load balancer would use. It checks every answer.</summary>
internal sealed class Traffic(Func<SiloProcess[]> healthy)
{
    private static readonly Book Small = Simulated.Stocks(1, 1, 1100);

    private readonly ConcurrentQueue<int> traded = [];
    private Task[] loops;
    private volatile bool isStopping;
    private int turn, loaded, runs, whatIfs, failures;
    private double longest;

    /// <summary>Requests that had to be sent again.</summary>
    public int Failures => failures;

    public string Summary => $"{traded.Count} trades, {loaded} loads, {runs} runs and {whatIfs} what-ifs, with {failures} requests sent again";

    public async Task Start()
    {
        var client = healthy()[0].Client;
        await client.LoadAsync("firm", Simulated.Firm);
        await client.LoadAsync("traded", Small);
        var run = Digits.Of(await client.RunAsync("firm"));
        WhatIfRequest[] asked = [.. Simulated.Firm.Portfolios.Select(portfolio =>
            new WhatIfRequest { Portfolio = portfolio.Id, Trades = new Dictionary<string, double> { ["ALDER"] = -1000 } })];
        var answers = await Task.WhenAll(asked.Select(async request => Digits.Of(await client.WhatIfAsync("firm", request))));
        loops =
        [
            Loop(200, async i =>
                traded.Enqueue((await Send((to, cancel) => to.ChangeAsync("traded", new() { Trades = [new("Fund", "S0", 1)] }, Once(i), cancel))).Version)),
            Loop(1500, async i =>
            {
                Assert.Equal(i + 1, (await Send((to, cancel) => to.LoadAsync("loaded", Holding(i + 1), Once(i), cancel))).Version);
                loaded++;
            }),
            Loop(700, async i =>
            {
                await Send((to, cancel) => to.StartAsync("firm", new RunRequest(), $"run-{i}", cancel));
                await Send((to, cancel) => to.WaitAsync("firm", $"run-{i}", cancellation: cancel));
                Assert.Equal(run, Digits.Of(await Send((to, cancel) => to.GetResultAsync("firm", $"run-{i}", cancellation: cancel))));
                runs++;
            }),
            Loop(50, async i =>
            {
                Assert.Equal(answers[i % asked.Length], Digits.Of(await Send((to, cancel) => to.WhatIfAsync("firm", asked[i % asked.Length], cancel))));
                whatIfs++;
            }),
        ];
    }

    /// <summary>Waits until work of every kind has been done again, and gives the seconds of the slowest request since the last call.</summary>
    public async Task<double> Flows()
    {
        var before = (Trades: traded.Count, Runs: runs, WhatIfs: whatIfs);
        await Eventually.Holds(
            async () =>
            {
                await (Array.Find(loops, loop => loop.IsFaulted) ?? Task.CompletedTask);
                return traded.Count > before.Trades && runs > before.Runs && whatIfs > before.WhatIfs + 1;
            },
            "work went on");
        return Interlocked.Exchange(ref longest, 0);
    }

    /// <summary>Ends it, and checks that every acknowledged change is there exactly once.</summary>
    public async Task Stop()
    {
        isStopping = true;
        await Task.WhenAll(loops);
        Assert.Equal(Enumerable.Range(2, traded.Count), traded);
        foreach (var client in healthy().Select(silo => silo.Client))
        {
            Assert.Equal(1000 + traded.Count, (await client.ExportAsync("traded")).Portfolios[0].Positions.Sum(position => position.Quantity));
            Assert.Equal(loaded, (await client.ExportAsync("loaded")).Portfolios[0].Positions[0].Quantity);
        }
    }

    private static ChangeOptions Once(int number) => new() { IdempotencyKey = $"change-{number}" };

    private static Book Holding(int shares) => Small with { Portfolios = [new("Fund", null, null, [new("S0", shares)])] };

    private Task Loop(int pause, Func<int, Task> step) => Task.Run(async () =>
    {
        for (var i = 0; !isStopping; i++)
        {
            await step(i);
            await Task.Delay(pause);
        }
    });

    // A request is given up when its silo is taken out of service, and not before.
    private async Task<T> Send<T>(Func<RiskGridClient, CancellationToken, Task<T>> request)
    {
        var since = Stopwatch.StartNew();
        while (true)
        {
            var silos = healthy();
            if (silos.Length == 0)
            {
                await Task.Delay(100);
                continue;
            }

            var silo = silos[Interlocked.Increment(ref turn) % silos.Length];
            Interlocked.Increment(ref silo.Requests.Value);
            try
            {
                var answer = await request(silo.Client, silo.Lost.Token);
                lock (traded)
                    longest = Math.Max(longest, since.Elapsed.TotalSeconds);
                return answer;
            }
            catch (Exception failure) when (failure is UnavailableException or OperationCanceledException)
            {
                Interlocked.Increment(ref failures);
                await Task.Delay(100);
            }
            finally
            {
                Interlocked.Decrement(ref silo.Requests.Value);
            }
        }
    }
}
