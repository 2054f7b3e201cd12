using System.Diagnostics;
using MathNet.Numerics.Statistics;
using RiskGrid.Embedded;
using RiskGrid.Formats.Books;

namespace RiskGrid.Benchmarks;

/// <summary>A firm of stock portfolios, against numpy.</summary>
internal static class FirmBenchmarks
{
    private static readonly HttpClient Http = new();

    /// <summary>Posts a run and reads all of its answer, without parsing it.</summary>
    public static Task RunOver(SiloProcess silo, string book, DateOnly date, string model = "qr", string revaluation = "full") =>
        Post(silo, $"{book}/runs?wait=true", $$"""{"asOf":"{{date:O}}","model":"{{model}}","revaluation":"{{revaluation}}"}""");

    public static Task Run()
    {
        var book = StockFirm.Of(1000);
        var (arrays, stocks) = (StockFirm.Arrays(book), book.Instruments.Count);
        return OnNewServers($"1,000 portfolios of 200 of {stocks} stocks, through HTTP, stored", book, async silo =>
        {
            var numpy = Measure.Peer("firm.py", arrays, "firm", stocks);
            var ours = await Measure.FirstRuns(10, 10, i => RunOver(silo, "firm", StockFirm.Dates[^(2 + i)]));

            var run = await silo.Client.RunAsync("firm");
            var components = run.Portfolios
                .Select(portfolio => portfolio.Positions.ToLookup(position => position.Instrument, position => position.ComponentVar))
                .SelectMany(held => book.Instruments.Select(stock => held[stock.Id].Sum()));
            double[] vars = [.. run.Portfolios.Select(portfolio => portfolio.Var.Value)];
            var difference = Measure.Difference(
                [.. vars, .. run.Portfolios.Select(portfolio => portfolio.Es.Value), .. components],
                numpy.Answers,
                1e-9,
                [.. vars, .. vars, .. vars.SelectMany(var => Enumerable.Repeat(var, stocks))]);
            return (ours, numpy.Seconds[0], difference);
        });
    }

    public static async Task Options()
    {
        using var folder = new TempFolder();
        (double[] Seconds, double[] Answers) Numpy() => Measure.Peer("options.py", [], Shared.Path("peers"), folder.Path);

        // The script also writes the book.
        Numpy();
        var book = BookFolder.Read(folder.Path);
        await OnNewServers("1,000 portfolios of 100 of 10,000 options, repriced in full, through HTTP, stored", book.Book, async silo =>
        {
            var numpy = Numpy();
            var ours = await Measure.FirstRuns(4, 7, i => RunOver(silo, "firm", book.Catalog.Calendar.Dates[^(2 + i)], "hs"));

            var risks = (await silo.Client.RunAsync("firm")).Portfolios;
            var components = risks.Zip(book.Book.Portfolios).SelectMany(pair =>
            {
                var byInstrument = pair.First.Positions.ToLookup(position => position.Instrument, position => position.ComponentVar);
                return pair.Second.Positions.Select(position => (Value: byInstrument[position.Instrument].Sum(), Scale: pair.First.Var.Value));
            }).ToList();
            double[] vars = [.. risks.Select(risk => risk.Var.Value)];
            var difference = Measure.Difference(
                [.. vars, .. components.Select(component => component.Value)],
                numpy.Answers,
                1e-9,
                [.. vars, .. components.Select(component => component.Scale)]);
            return (ours, numpy.Seconds[0], difference);
        });
    }

    public static async Task Auto()
    {
        using var silos = await Silos.On(StoreKind.Sqlite);
        var (silo, book) = (await silos.Start(), StockFirm.Of(1000));
        await silo.Client.LoadAsync("firm", book);
        Task<EarlyRuns> Time(string model, int firstCounted) =>
            Measure.FirstRuns(firstCounted, 5, i => RunOver(silo, "firm", StockFirm.Dates[^(2 + i)], model));
        var auto = await Time("auto", 2);
        var qr = await Time("qr", 10);
        Console.WriteLine($"  auto takes {auto.Median / qr.Median:0.0} times as long as qr on 1,000 portfolios of 200 stocks.");
        Console.WriteLine($"    auto: {auto}\n    qr: {qr}");

        // A portfolio's figures must not depend on the company that it is computed in.
        var together = (await silo.Client.RunAsync("firm", new() { Model = "auto" })).Portfolios.Take(20).ToList();
        var alone = await Task.WhenAll(together.Select(risk => silo.Client.WhatIfAsync("firm", new() { Model = "auto", Portfolio = risk.Id })));
        var difference = Measure.Difference(together.Select(risk => risk.Var.Value), alone.Select(result => result.Portfolios[0].Before.Var), 1e-12);
        Console.WriteLine($"  Twenty of them, each measured alone, differ by at most {difference:0.#e0}.");
    }

    public static async Task WhatIf()
    {
        await using var grid = await EmbeddedGrid.StartAsync();
        var book = StockFirm.Of(1);
        await grid.Client.LoadAsync("firm", book);
        Task<WhatIfResult> Try(int quantity) => grid.Client.WhatIfAsync("firm", new() { Trades = new Dictionary<string, double> { ["MSFT"] = quantity } });
        var traded = book with { Portfolios = [book.Portfolios[0] with { Positions = [.. book.Portfolios[0].Positions, new("MSFT", 500)] }] };
        var arrays = StockFirm.Arrays(traded);
        (double[] Seconds, double[] Answers) Numpy() => Measure.Peer("firm.py", arrays, "whatif", book.Instruments.Count);
        await Measure.Seconds(60_000, 1, Try);
        var after = (await Try(500)).Portfolios[0].After;
        var difference = Measure.Difference([after.Var, after.Es.Value], Numpy().Answers, 1e-9);
        foreach (var (place, script) in new[] { "the firm's script on one portfolio", "that script without its components" }.Index())
        {
            var race = await Measure.InTurn(5, _ => Measure.Seconds(0, 10_000, Try), _ => Task.FromResult(Numpy().Seconds[place]));
            Measure.Compare($"One what-if, against {script}", race, difference);
        }
    }

    public static async Task Latency()
    {
        using var silos = await Silos.On(StoreKind.Sqlite);
        var silo = await silos.Start();
        await silo.Client.LoadAsync("firm", StockFirm.Of(1000));
        async Task<string> Callers(double seconds)
        {
            var watch = Stopwatch.StartNew();
            var times = (await Task.WhenAll(Enumerable.Range(0, 8).Select(async caller =>
            {
                List<double> own = [];
                while (watch.Elapsed.TotalSeconds < seconds)
                {
                    var began = watch.Elapsed;
                    await Post(silo, $"firm/portfolios/P{((caller * 125) + own.Count) % 1000}/whatif", $$$"""{"trades":{"MSFT":{{{own.Count}}}}}""");
                    own.Add((watch.Elapsed - began).TotalMilliseconds);
                }

                return own;
            }))).SelectMany(own => own).ToList();
            return $"median {times.Median():0.00} ms, 99th percentile {times.Percentile(99):0.00} ms, {times.Count / seconds:N0} a second";
        }

        await Callers(15);
        Console.WriteLine($"  8 callers over 1,000 portfolios: {await Callers(8)}");
        var (busy, runs) = (Callers(10), 0);
        while (!busy.IsCompleted)
            await RunOver(silo, "firm", StockFirm.Dates[^(2 + (runs++ % 100))]);
        Console.WriteLine($"  The same during {runs} firm-wide runs, back to back: {await busy}");
    }

    public static async Task MonteCarlo()
    {
        using var silos = await Silos.On(StoreKind.Sqlite);
        var (silo, book) = (await silos.Start(), StockFirm.Of(100));
        await silo.Client.LoadAsync("firm", book);

        // A new seed each time, so that the random numbers are drawn anew too.
        var (arrays, runs) = (StockFirm.Arrays(book), 1);
        Task WithNewSeed(int _) => RunOver(silo, "firm", StockFirm.Dates[^++runs], $"mc:seed={runs}");
        (double[] Seconds, double[] Answers) Numpy() => Measure.Peer("mc.py", arrays, book.Instruments.Count);
        await Measure.Seconds(70, 1, WithNewSeed);
        var race = await Measure.InTurn(7, _ => Measure.Seconds(0, 5, WithNewSeed), _ => Task.FromResult(Numpy().Seconds[0]));

        var risks = (await silo.Client.RunAsync("firm", new() { Model = "mc" })).Portfolios;
        var difference = Measure.Difference([.. risks.Select(risk => risk.Var.Value), .. risks.Select(risk => risk.Es.Value)], Numpy().Answers, 0.05);
        Measure.Compare($"50,000 paths, {book.Instruments.Count} factors, 100 portfolios, with components, through HTTP, stored", race, difference);
    }

    // A server has its early runs only once, and they last a few seconds, in which a machine may be slow. So each round has a new server.
    private static async Task OnNewServers(string work, Book book, Func<SiloProcess, Task<(EarlyRuns Ours, double Theirs, double Difference)>> round)
    {
        List<(EarlyRuns Ours, double Theirs, double Difference)> rounds = [];
        while (rounds.Count < 7)
        {
            using var silos = await Silos.On(StoreKind.Sqlite);
            var silo = await silos.Start();
            await silo.Client.LoadAsync("firm", book);
            rounds.Add(await round(silo));
        }

        var race = new Race([.. rounds.Select(one => one.Ours.Median)], [.. rounds.Select(one => one.Theirs)]);
        Measure.Compare(work, race, rounds.Max(one => one.Difference));
        rounds.ForEach(one => Console.WriteLine($"    {one.Ours} numpy took {1000 * one.Theirs:0} ms."));
    }

    // The answer is not kept, since collecting it would take this process a core that the server needs.
    private static async Task Post(SiloProcess silo, string path, string json)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(silo.Address, $"/api/v1/books/{path}"));
        request.Content = new StringContent(json, null, "application/json");
        using var response = await Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        await response.EnsureSuccessStatusCode().Content.CopyToAsync(Stream.Null);
    }
}
