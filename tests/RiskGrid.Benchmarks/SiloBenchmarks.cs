namespace RiskGrid.Benchmarks;

/// <summary>Two silo processes against one, each pinned to a core, on Azurite.</summary>
internal static class SiloBenchmarks
{
    private const int Rounds = 7;

    private static readonly BacktestRequest Backtest = new() { Models = ["study", "auto"], AllPortfolios = true, From = new(2019, 1, 1) };

    public static async Task Shares()
    {
        const string Model = "hs:vol=gjr";
        const int FirstCounted = 5, Runs = 13;
        using Silos small = await Silos.On(StoreKind.Azure), large = await Silos.On(StoreKind.Azure);
        var one = await small.Start(core: 0);
        var two = await large.Start(core: 0);
        await large.Start(core: 1);
        var book = StockFirm.Of(5000, each: 20);
        await one.Client.LoadAsync("firm", book);
        await two.Client.LoadAsync("firm", book);

        Task<double> Time(SiloProcess silo, int run) => Measure.Seconds(0, 1, _ => FirmBenchmarks.RunOver(silo, "firm", StockFirm.Dates[^(2 + run)], Model));
        var all = await Measure.InTurn(Runs, run => Time(two, run), run => Time(one, run));
        EarlyRuns onTwo = new(all.Ours, FirstCounted), onOne = new(all.Theirs, FirstCounted);

        async Task<IEnumerable<double>> Vars(SiloProcess silo) =>
            (await silo.Client.RunAsync("firm", new() { Model = Model })).Portfolios.Select(risk => risk.Var.Value);
        var difference = Measure.Difference(await Vars(two), await Vars(one), 0);
        Measure.Compare($"{Model} on 5,000 portfolios of 20 stocks, on two silos against one", new(onTwo.Counted, onOne.Counted), difference);
        Console.WriteLine($"    One silo: {onOne}\n    Two: {onTwo}");
    }

    public static async Task Run()
    {
        using Silos small = await Silos.On(StoreKind.Azure), large = await Silos.On(StoreKind.Azure);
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
