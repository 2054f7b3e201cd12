using RiskGrid.Grains.Hosting;

namespace RiskGrid.Grains.Official;

/// <summary>Reads the figures of a book's official days.</summary>
internal static class OfficialHistory
{
    private const int MostRows = 300_000;

    public static async Task<RiskHistory> Read(Grid grid, string book, HistoryQuery query)
    {
        var latest = await grid.Pin(book, null);
        var tree = (await grid.Cache.Book(latest)).Catalog.Tree;
        var days = await Retry.Call(grid.Addresses.Official(book).Days);
        bool IsWanted(OfficialFigures figures) => query.Portfolio?.Trim().Equals(figures.Id, StringComparison.OrdinalIgnoreCase) ?? true;
        List<HistoryDay> rows = [];
        foreach (var day in days.Where(day => !(day.Run.AsOf < query.From || day.Run.AsOf > query.To)))
        {
            var entry = await grid.Cache.Official(day);
            rows.AddRange(entry.Portfolios.Where(IsWanted).Select(figures => Row(day.Run, figures)));
            if (rows.Count > MostRows)
                throw new InputException(new Place("--portfolio"), $"that is over {MostRows:N0} figures. Choose a portfolio, or fewer days.", Refusal.TooLarge);
        }

        // A portfolio that has since been closed keeps its history, so only a name without any is refused.
        if (rows.Count == 0 && query.Portfolio is not null)
            tree.Resolve(query.Portfolio, new Place("--portfolio"));
        return new(rows);
    }

    private static HistoryDay Row(OfficialRun run, OfficialFigures figures) =>
        new(run.AsOf, figures.Id, figures.Value, figures.Var, figures.Es, figures.Limits.FirstOrDefault(limit => limit.Measure == LimitMeasure.Var)?.Limit)
        {
            Complete = figures.Complete,
            Restated = run.Restatement is not null,
        };
}
