namespace RiskGrid.Silo.Security;

/// <summary>The portfolios of a book that some roles cover, and what is left of a result for someone who may see only those.</summary>
internal sealed class Desks
{
    private readonly BookSummary book;
    private readonly HashSet<string> ids = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="tops">Each covers all below it.</param>
    public Desks(BookSummary book, IEnumerable<string> tops)
    {
        this.book = book;
        var named = tops.ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var portfolio in book.Portfolios.Where(portfolio => named.Contains(portfolio.Id) || Has(portfolio.Parent)))
            ids.Add(portfolio.Id);
    }

    /// <summary>The one that all the others are below, if there is one.</summary>
    public string? OnlyTop => book.Portfolios.Where(portfolio => Has(portfolio.Id) && !Has(portfolio.Parent)).ToList() is [var only] ? only.Id : null;

    /// <summary>Instruments and series are reference data, which a trader needs for what-ifs. Notes may name anyone's holdings.</summary>
    public BookSummary Summary => book with
    {
        Settings = book.Settings with { Notes = [], Limits = [.. book.Settings.Limits.Where(limit => Has(limit.Portfolio))] },
        Portfolios = [.. book.Portfolios.Where(portfolio => Has(portfolio.Id)).Select(portfolio => portfolio with { Parent = Own(portfolio.Parent) })],
    };

    public bool Has(string? portfolio) => portfolio is not null && ids.Contains(portfolio.Trim());

    /// <summary>Their own runs, and the VaR runs of the whole book, of which they see their part.</summary>
    public bool Shows(RunSummary run) => Has(run.Portfolio) || run is { Kind: "run", Portfolio: null };

    public PortfolioRisk Filtered(PortfolioRisk risk) => risk with { Parent = Own(risk.Parent) };

    /// <param name="isTheirs">Whether it was computed for one of these portfolios, so that its warnings and coverage are about those.</param>
    /// <param name="notes">Those of the version that it is of.</param>
    public RiskResult Filtered(RiskResult result, bool isTheirs, IReadOnlyList<string> notes)
    {
        result = isTheirs
            ? result with { Warnings = [.. result.Warnings.Except(notes)] }
            : result with { Warnings = [], Notices = [], Coverage = null, Closes = null };
        return result switch
        {
            RunResult run => run with { Portfolios = [.. run.Portfolios.Where(risk => Has(risk.Id)).Select(Filtered)] },
            WhatIfResult whatIf => whatIf with { Portfolios = [.. whatIf.Portfolios.Where(change => Has(change.Id))] },
            HedgeResult hedge => hedge with { Portfolios = [.. hedge.Portfolios.Where(change => Has(change.Id))] },
            _ => result,
        };
    }

    private string? Own(string? portfolio) => Has(portfolio) ? portfolio : null;
}
