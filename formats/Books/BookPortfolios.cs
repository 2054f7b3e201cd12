using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>Puts a book's positions into its tree of portfolios.</summary>
internal static class BookPortfolios
{
    /// <param name="listed">The rows of portfolios.csv.</param>
    public static List<Portfolio> Of(BookHoldings holdings, List<PortfolioRow> listed, BookReading reading)
    {
        var problems = reading.Problems;
        var held = holdings.Rows.ToLookup(booked => booked.Row.Portfolio, StringComparer.OrdinalIgnoreCase);
        List<Portfolio> portfolios = [];
        foreach (var row in PortfolioFile.WithoutTotals(listed, held.Select(rows => rows.Key), reading))
        {
            var portfolio = InBaseCurrency(row, holdings.BaseCurrency, reading);
            portfolios.Add(Filled(portfolio, held[portfolio.Id]));
        }

        // Beside a tree, an unlisted name is most likely a slip, and its positions would be missing from every parent.
        var names = portfolios.Select(portfolio => portfolio.Id).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var isTree = portfolios.Exists(portfolio => portfolio.Parent is not null);
        foreach (var unlisted in held.Where(rows => !names.Contains(rows.Key)))
        {
            if (isTree || (names.Count < 1000 && Spelling.Closest(unlisted.Key, names.Where(name => !held.Contains(name))) is not null))
            {
                var remedy = Spelling.Remedy(unlisted.Key, problems.Count < 100 ? names : [], "Add it to portfolios.csv.");
                problems.Add(unlisted.First().Row.At("portfolio"), $"no portfolio \"{unlisted.Key}\". {remedy}");
            }

            portfolios.Add(Filled(new(unlisted.Key, null, null, []), unlisted));
        }

        return portfolios;
    }

    /// <summary>Refuses a limit in another currency, and leaves out a net asset value in one.</summary>
    public static Portfolio InBaseCurrency(PortfolioRow row, Currency baseCurrency, BookReading reading)
    {
        var portfolio = row.Portfolio;
        if (!NumberText.CanMean(row.LimitUnit, baseCurrency))
        {
            reading.Problems.Add(
                portfolio.Source! with { Column = "limit" },
                $"the limit is marked {row.LimitUnit}, but is read as an amount of the base currency, {baseCurrency}. "
                + "Convert it, or set baseCurrency in book.json.");
        }

        if (NumberText.CanMean(row.NavUnit, baseCurrency))
            return portfolio;
        reading.Notes.Add($"{portfolio.Source! with { Column = "nav" }}: it is marked {row.NavUnit}, and the base currency is {baseCurrency}. "
            + "Convert it. Until then, the net asset value is that of the positions.");
        return portfolio with { Nav = null };
    }

    private static Portfolio Filled(Portfolio portfolio, IEnumerable<BookedRow> rows) => portfolio with
    {
        Positions = [.. rows.Where(booked => booked.Position is not null).Select(booked => booked.Position!.Value)],
        PositionsFile = rows.FirstOrDefault()?.Row.File,
        LeftOut = rows.Select(booked => booked.LeftOut).OfType<LeftOutHolding>().ToList() is [_, ..] leftOut ? leftOut : null,
    };
}
