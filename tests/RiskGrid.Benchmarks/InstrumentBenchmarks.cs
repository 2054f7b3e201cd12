namespace RiskGrid.Benchmarks;

/// <summary>Books that are repriced in every scenario.</summary>
internal static class InstrumentBenchmarks
{
    public static async Task Bonds()
    {
        using var silos = await Silos.On(azure: false);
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
