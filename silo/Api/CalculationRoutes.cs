using Microsoft.AspNetCore.Http.Features;
using RiskGrid.Formats.Results;
using RiskGrid.Silo.Security;

namespace RiskGrid.Silo.Api;

/// <summary>The calculations that are answered at once, and not stored.</summary>
internal static class CalculationRoutes
{
    public static RouteGroupBuilder MapCalculations(this RouteGroupBuilder book)
    {
        Map<WhatIfRequest, WhatIfResult>(book, ApiRoutes.WhatIfs, "Risk before and after some trades, for the portfolio and all above it");
        Map<HedgeRequest, HedgeResult>(book, ApiRoutes.Calculations, "The smallest hedge that brings the portfolio to its limit");
        Map<PriceRequest, PriceResult>(book, ApiRoutes.Calculations, "How each instrument is valued");
        Map<GreeksRequest, GreeksResult>(book, ApiRoutes.Calculations, "A portfolio's greeks, vega ladder and grid of shocks");
        Map<CorrelationRequest, CorrelationResult>(book, ApiRoutes.Calculations, "The EWMA correlations of the portfolio's factors");
        Map<PnlHistoryRequest, PnlHistoryResult>(book, ApiRoutes.Calculations, "The P&L history that VaR is computed from");
        Map<DecompositionRequest, RunResult>(book, ApiRoutes.Calculations, "The portfolio's decomposition, with the positions in each group");
        Map<ScenarioRequest, StressResult>(book, ApiRoutes.Calculations, "What the portfolio would lose in some scenarios");
        return book;
    }

    /// <summary>A portfolio's name from a route, as it was sent. The server's own decoding can't tell an escaped slash from the text %2F.</summary>
    public static string Unescaped(string portfolio, HttpContext context)
    {
        var sent = context.Features.Get<IHttpRequestFeature>()!.RawTarget.Split('?')[0].Split('/').Select(Uri.UnescapeDataString);
        static string Slashed(string name) => name.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);
        return sent.LastOrDefault(segment => Slashed(segment) == Slashed(portfolio), portfolio);
    }

    private static void Map<TRequest, TResult>(RouteGroupBuilder group, string limiter, string summary)
        where TRequest : RiskRequest, new()
        where TResult : RiskResult
    {
        var route = Wire.Route(new TRequest().Kind);
        group.MapPost($"/{route}", (string book, TRequest? request, IGrainFactory grains, Access caller, CancellationToken cancellation) =>
                grains.For(caller).Calculate<TResult>(book, request ?? new(), null, cancellation))
            .RequireRateLimiting(limiter).WithSummary($"{summary}. The portfolio is named in the body, or is the only root");
        var ofPortfolio = $"/portfolios/{{portfolio}}/{route}";
        group.MapPost(ofPortfolio, (string book, string portfolio, TRequest? request, IGrainFactory grains, Access caller, HttpContext context) =>
            {
                var named = (request ?? new()) with { Portfolio = Unescaped(portfolio, context) };
                return grains.For(caller).Calculate<TResult>(book, named, null, context.RequestAborted);
            })
            .RequireRateLimiting(limiter).WithSummary(summary);
        group.MapGet($"/{route}/tables/{{table}}", async (string book, string table, IGrainFactory grains, Access caller, HttpRequest sent) =>
            {
                var request = QueryRequest.Read<TRequest>(sent.Query);
                var result = await grains.For(caller).Calculate<TResult>(book, request, null, sent.HttpContext.RequestAborted);
                return RecordRoutes.Csv(ResultTables.Choose(result, table));
            })
            .RequireRateLimiting(limiter).WithSummary($"{summary}, as one table of CSV")
            .WithDescription("The query has the request's fields. A list repeats its field, and an entry is written like trades.MSFT=-1000.");
    }
}
