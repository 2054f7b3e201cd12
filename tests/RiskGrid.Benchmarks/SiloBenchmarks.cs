namespace RiskGrid.Benchmarks;

/// <summary>Two silo processes against one, each pinned to a core, on Azurite.</summary>
internal static class SiloBenchmarks
{
    private const int Rounds = 7;

    private static readonly BacktestRequest Backtest = new() { Models = ["study", "auto"], AllPortfolios = true, From = new(2019, 1, 1) };

    public static async Task Shares()
    {
        var book = StockFirm.Of(5000, each: 20);
        async Task<(EarlyRuns Times, double[] Vars)> On(int cores)
        {
            using var silos = await Silos.On(azure: true);
            List<SiloProcess> started = [];
            for (var core = 0; core < cores; core++)
                started.Add(await silos.Start(core));
            await started[0].Client.LoadAsync("firm", book);
            var times = await Measure.FirstRuns(5, 5, i => FirmBenchmarks.RunOver(started[0], "firm", StockFirm.Dates[^(2 + i)], "hs:vol=gjr"));
            Console.WriteLine($"  Portfolios computed on each silo: {string.Join(", ", await Task.WhenAll(started.Select(silo => silo.Work())))}");
            return (times, [.. (await started[0].Client.RunAsync("firm", new() { Model = "hs:vol=gjr" })).Portfolios.Select(risk => risk.Var.Value)]);
        }

        var (one, two) = (await On(1), await On(2));
        var race = new Race(two.Times.Counted, one.Times.Counted);
        Measure.Compare("hs:vol=gjr on 5,000 portfolios of 20 stocks, on two silos against one", race, Measure.Difference(two.Vars, one.Vars, 0));
        Console.WriteLine($"    One silo: {one.Times}\n    Two: {two.Times}");
    }

    public static async Task Run()
    {
        using Silos small = await Silos.On(azure: true), large = await Silos.On(azure: true);
        SiloProcess[] one = [await small.Start(core: 0)], two = [await large.Start(core: 0), await large.Start(core: 1)];
        foreach (var client in new[] { one[0].Client, two[0].Client })
        {
            await client.LoadAsync("firm", Shared.Book("firm"));
            await client.LoadAsync("stocks", StockFirm.Of(1000));
        }

        async Task<double> Sent(string what) =>
            (await Task.WhenAll(two.Select(silo => silo.Metric($"orleans_messaging_sent_messages_size\\w*_{what}")))).Sum();
        async Task Compare(string name, int warmUps, int repeats, Func<SiloProcess, int, Task> work)
        {
            await Measure.Seconds(warmUps - 1, 1, i => Task.WhenAll(work(one[0], i), work(two[0], i)));
            var (messages, bytes) = (await Sent("count"), await Sent("sum"));
            Task<double> Time(SiloProcess silo, int round) => Measure.Seconds(0, repeats, i => work(silo, warmUps + (round * repeats) + i));
            var times = await Measure.InTurn(Rounds, round => Time(two[0], round), round => Time(one[0], round));
            (messages, bytes) = ((await Sent("count") - messages) / (Rounds * repeats), (await Sent("sum") - bytes) / (Rounds * repeats));
            Console.WriteLine($"  {name}, on two silos against one: {times}. Between the two go {messages:N0} messages and {bytes / 1e6:0.00} MB.");
        }

        await Compare("The firm-wide backtest", 10, 1, async (silo, _) =>
            await silo.Client.WaitAsync("firm", (await silo.Client.StartAsync("firm", Backtest)).Id));
        await Compare("The run of 1,000 portfolios", 60, 5, (silo, i) => FirmBenchmarks.RunOver(silo, "stocks", StockFirm.Dates[^(i + 1)]));
    }
}
