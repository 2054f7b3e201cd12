using RiskGrid.Cli.Views;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid explain</c>.</summary>
internal sealed class ExplainVerb : BookVerb<ExplainResult>
{
    private const int MostCauses = 5;

    private readonly Option<string?> since, sinceBook, sinceVersion;

    public ExplainVerb()
        : base("explain", "Why VaR moved: trades, market levels and volatility", Uses.Risk)
    {
        since = Value("--since", "DATE", "The earlier date [default: the earlier book's as-of date]");
        sinceBook = Value("--since-book", "BOOK", "The earlier book [default: the same]");
        sinceVersion = Value("--since-version", "N", "With --server, the earlier version");
    }

    protected override RiskRequest Request(Arguments given, Output target) =>
        new ExplainRequest { Since = given.Date(since), SinceBook = given[sinceBook], SinceVersion = given.Whole(sinceVersion) };

    protected override async Task<RiskRequest> Complete(RiskRequest request, Connection connection, CancellationToken cancellation) =>
        request is ExplainRequest { SinceBook: { } earlier } explain
            ? explain with { SinceBook = await connection.Open(earlier, explain.Since, cancellation) }
            : request;

    protected override void Show(ExplainResult result, Screen screen, Suggest suggest)
    {
        screen.Title($"The change in VaR from {result.Since:O} to {result.AsOf:O}", result, dated: false);
        screen.Tree(ResultTables.Of(result)[0], [.. result.Portfolios.Select(portfolio => (portfolio.Id, portfolio.Parent))]);
        foreach (var causes in ResultTables.Of(result).Skip(1).Where(table => table.Rows.Any()))
            screen.Table(causes with { Rows = causes.Rows.Take(MostCauses) });
    }
}
