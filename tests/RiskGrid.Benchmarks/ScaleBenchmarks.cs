using RiskGrid.Formats.Books;
using RiskGrid.Formats.Demo;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Market;

namespace RiskGrid.Benchmarks;

/// <summary>How time and memory grow with the book.</summary>
internal static class ScaleBenchmarks
{
    public static async Task Start()
    {
        static Task<double> Run(string folder) => Measure.Seconds(0, 1, _ => Task.FromResult(
            Measure.Command(Path.Combine(Shared.Repository, "artifacts", folder, "riskgrid"), "run", Shared.Path("books/firm"))));
        Console.WriteLine($"  The first command after installing: {await Run("tool"):0.00} s");
        var race = await Measure.InTurn(15, _ => Run("tool"), _ => Run("release-1.0/tool"));
        Console.WriteLine($"  riskgrid run on the firm of 11 portfolios, as the installed tool against that of release 1.0: {race}");
    }

    public static Task Reading()
    {
        foreach (var series in new[] { 250, 1000, 4000 })
        {
            var row = string.Concat(Simulated.Normal(1, series).Select(value => $",{100 + value:0.000}"));
            var file = SourceFile.Of("prices.csv", System.Text.Encoding.UTF8.GetBytes(
                string.Join('\n', Simulated.Weekdays(7800).Select(date => $"{date:O}{row}")
                    .Prepend($"date{string.Concat(Enumerable.Range(0, series).Select(i => $",S{i}"))}"))));
            var (before, reads) = (GC.GetTotalAllocatedBytes(), 0);
            var seconds = Measure.Seconds(() => reads += MarketFile.Read(file, SeriesKind.Price, "", new()).Readings.Count);
            Console.WriteLine($"  {series:N0} series over 30 years, {file.Length >> 20} MB: {file.Length / seconds / 1e6:0} MB/s, "
                + $"allocating {(GC.GetTotalAllocatedBytes() - before) / reads / (double)file.Length:0.0} times the file");
        }

        return Task.CompletedTask;
    }

    public static async Task Frtb()
    {
        using var folder = new TempFolder();
        foreach (var count in new[] { 250_000, 500_000, 1_000_000 })
        {
            var random = new Random(1);
            string Row(int i) => (i % 4, random.Next(count / 20), 1000 * (random.NextDouble() - 0.5)) switch
            {
                (0, var name, var amount) => $"equity,delta,{1 + (name % 13)},S{name},spot,,{amount}",
                (1, var name, var amount) => $"equity,vega,{1 + (name % 13)},S{name},,{1 + (2 * random.Next(3))},{amount}",
                (2, var name, var amount) => $"credit,delta,{1 + (name % 18)},I{name},{(i % 8 < 4 ? "bond" : "cds")},{1 + (2 * random.Next(3))},{amount}",
                (_, var name, var amount) => $"rates,delta,{(name % 2 == 0 ? "USD" : "EUR")},C{name % 7},yield,{5 * random.Next(1, 5)},{amount}",
            };
            File.WriteAllLines(folder["all.csv"], Enumerable.Range(0, count).Select(i => $"Desk {i / 4 % 20},{Row(i)}")
                .Prepend("portfolio,class,measure,bucket,name,kind,tenor,amount"));
            var watch = System.Diagnostics.Stopwatch.StartNew();
            using var command = new Child("dotnet", [Silos.Program, "frtb", "--sensitivities", folder["all.csv"], "--currency", "USD", "--format", "csv"], []);
            var (ending, peak) = (command.Ended(), 0L);
            while (await Task.WhenAny(ending, Task.Delay(20)) != ending)
                peak = Math.Max(peak, command.PeakBytes);
            Assert.Equal(0, await ending);
            Console.WriteLine($"  {count:N0} sensitivities of 20 desks, as a command: {watch.Elapsed.TotalSeconds:0.0} s and {peak >> 20} MB");
        }
    }

    public static async Task Size()
    {
        List<double> times = [];
        foreach (var portfolios in new[] { 1000, 10_000 })
        {
            using var folder = new TempFolder();
            using var silos = await Silos.On(StoreKind.Sqlite);
            DemoBook.Write(folder.Path, new(portfolios, 100 * portfolios, 5000));
            var (silo, book) = (await silos.Start(), BookFolder.Read(folder.Path));
            await silo.Client.LoadAsync("firm", book.Book);
            times.Add(await Measure.Seconds(30_000 / portfolios, 7, i => FirmBenchmarks.RunOver(silo, "firm", book.Catalog.Calendar.Dates[^(i + 1)])));
            Console.WriteLine($"  {portfolios:N0} portfolios, {100 * portfolios:N0} positions, 5,000 factors: {times[^1]:0.00} s a run. "
                + $"The server's memory peaked at {silo.Process.PeakBytes >> 20:N0} MB.");
        }

        Console.WriteLine($"  Ten times the portfolios take {times[1] / times[0]:0.0} times as long.");
    }

    public static async Task Memory()
    {
        using var silos = await Silos.On(StoreKind.Sqlite);
        var (silo, book) = (await silos.Start(), Shared.Book("firm"));
        for (var round = 1; round <= 200; round++)
        {
            await silo.Client.LoadAsync("firm", book);
            await silo.Client.RunAsync("firm");
            if (round % 40 == 0)
                Console.WriteLine($"  After {round} loads and runs: "
                    + $"{await silo.Metric("dotnet_process_memory_working_set") / (1 << 20):0} MB in use, and a peak of {silo.Process.PeakBytes >> 20} MB");
        }
    }
}
