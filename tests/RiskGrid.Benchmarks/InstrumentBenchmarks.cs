using RiskGrid.Formats.Books;

namespace RiskGrid.Benchmarks;

/// <summary>Books that are repriced in every scenario.</summary>
internal static class InstrumentBenchmarks
{
    public static async Task American()
    {
        using var folder = new TempFolder();
        using var silos = await Silos.On(StoreKind.Sqlite);
        var quantLib = Measure.Peer("american.py", [], Shared.Path("peers"), folder.Path);
        var silo = await silos.Start();
        var lines = File.ReadAllLines(folder["instruments.csv"]);
        async Task<EarlyRuns> Runs(string style)
        {
            File.WriteAllLines(folder["instruments.csv"], lines.Select((line, row) => $"{line},{(row == 0 ? "exercise" : style)}"));
            var book = BookFolder.Read(folder.Path);
            await silo.Client.LoadAsync(style, book.Book);
            return await Measure.FirstRuns(4, 7, i => FirmBenchmarks.RunOver(silo, style, book.Catalog.Calendar.Dates[^(2 + i)], "hs"));
        }

        var american = await Runs("american");
        var european = await Runs("european");
        var vars = (await silo.Client.RunAsync("american")).Portfolios.Take(quantLib.Answers.Length).Select(risk => risk.Var.Value);
        var difference = Measure.Difference(vars, quantLib.Answers, 0.002);

        // QuantLib uses one core, so it is given the benefit of all of them.
        foreach (var (scheme, seconds) in new[] { ("fast", quantLib.Seconds[0]), ("accurate", quantLib.Seconds[1]) })
        {
            var work = $"10,000 American options on 520 days, against QuantLib's {scheme} scheme at {seconds * 1e6:0.0} µs a price on each core";
            Measure.Compare(work, american.Against(seconds * 10_000 * 521 / Environment.ProcessorCount), difference);
        }

        Console.WriteLine($"    {american}");
        Console.WriteLine($"    That is {american.Median / european.Median:0.0} times the {european.Median * 1000:0} ms of European exercise.");
    }

    public static async Task Bonds()
    {
        using var silos = await Silos.On(StoreKind.Sqlite);
        var silo = await silos.Start();
        var book = Shared.Book("high-yield");
        await silo.Client.LoadAsync("fund", book);
        var numpy = Measure.Peer("bonds.py", [], Shared.Path("books/high-yield"), Shared.Path("markets/usd"));

        // Each run is for a new day, so that every spread is implied and every bond repriced again.
        DateOnly[] days = [.. StockFirm.Dates.Where(date => date < book.Settings.AsOf)];
        var ours = await Measure.FirstRuns(10, 10, i => FirmBenchmarks.RunOver(silo, "fund", days[^(1 + i)], "hs", "exact"));

        var risk = (await silo.Client.RunAsync("fund", new() { Model = "hs", Revaluation = Revaluation.Exact })).Portfolios[0];
        var components = risk.Positions.ToDictionary(position => position.Instrument, position => position.ComponentVar);
        var difference = Measure.Difference(book.Instruments.Select(bond => components[bond.Id]), numpy.Answers, 1e-8);
        Measure.Compare("1,197 bonds, revalued exactly on 520 days, through HTTP, stored", ours.Against(numpy.Seconds[0]), difference);
        Console.WriteLine($"    {ours}");
    }
}
