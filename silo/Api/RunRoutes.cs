using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Reports;
using RiskGrid.Formats.Results;
using RiskGrid.Grains.Messages;
using RiskGrid.Silo.Security;

namespace RiskGrid.Silo.Api;

/// <summary>The calculations that are stored as runs.</summary>
internal static class RunRoutes
{
    public static void MapRuns(this RouteGroupBuilder group)
    {
        MapStart<RunRequest>(group, "Starts a run of every portfolio's VaR, ES and decomposition");
        MapStart<BacktestRequest>(group, "Starts a backtest");
        MapStart<ReplayRequest>(group, "Starts a replay of the hedging policy");
        MapStart<StressRequest>(group, "Starts a stress test");
        MapStart<CapitalRequest>(group, "Starts a calculation of capital");
        MapStart<FundRequest>(group, "Starts the VaR tests of UCITS or Rule 18f-4");
        MapStart<FrtbRequest>(group, "Starts a calculation of capital under FRTB");
        MapStart<ExplainRequest>(group, "Starts an explanation of why VaR moved");
        group.MapGet("/runs", (string book, IGrainFactory grains, Access caller) => grains.For(caller).ListRunsAsync(book))
            .WithSummary("The runs of every kind, newest first");

        var one = group.MapGroup("/runs/{run}");
        one.MapGet("", async (string book, string run, IGrainFactory grains, Access caller, HttpContext context) =>
        {
            var client = grains.For(caller);
            var status = await client.GetRunAsync(book, run);
            return await Reply(client, caller, book, Reworded(status, context));
        }).WithSummary("Progress and totals");
        one.MapGet("/status", async (string book, string run, IGrainFactory grains, Access caller, HttpContext context, int waitMs = 0) =>
                Reworded(await grains.For(caller).GetRunAsync(book, run, TimeSpan.FromMilliseconds(waitMs)), context))
            .WithSummary("Progress alone, after waiting up to two seconds for the end");
        one.MapGet("/result", async (string book, string run, IGrainFactory grains, Access caller, bool totalsOnly = false) =>
                TypedResults.Ok(await Result(grains.For(caller), caller, book, run, totalsOnly)))
            .WithSummary("The whole result");
        one.MapGet("/portfolios/{portfolio}", (string book, string run, string portfolio, IGrainFactory grains, Access caller, HttpContext context) =>
                grains.For(caller).GetPortfolioAsync(book, run, CalculationRoutes.Unescaped(portfolio, context)))
            .WithSummary("One portfolio's decomposition");
        one.MapGet("/tables/{table}", async (string book, string run, string table, IGrainFactory grains, Access caller) =>
        {
            var result = await Result(grains.For(caller), caller, book, run, totalsOnly: table == "portfolios");
            return RecordRoutes.Csv(ResultTables.Choose(result, table));
        }).RequireRateLimiting(ApiRoutes.Calculations).WithSummary("One of the result's tables, such as portfolios or positions, as CSV");
        one.MapGet("/portfolio", (string book, string run, string id, IGrainFactory grains, Access caller) =>
                grains.For(caller).GetPortfolioAsync(book, run, id))
            .WithSummary("The same, for a name that a path can't hold");
        one.MapGet("/report", Report).RequireRateLimiting(ApiRoutes.Calculations).WithSummary("The result as a report: format is html or xlsx")
            .WithDescription("A page names its drivers by the smooth attribution, unless attribution is exact. A workbook has the run's own.");
        one.MapPost("/cancel", async (string book, string run, IGrainFactory grains, Access caller) =>
        {
            if (!caller.Owns(await grains.For(caller).GetRunAsync(book, run)))
                caller.Demand(Need.Writer, book);
            return await grains.For(caller).CancelAsync(book, run);
        }).WithSummary("Cancels it. Only a writer may cancel another's run");
        one.MapPost("/repeat", async ([AsParameters] Starting starting, string run) =>
        {
            var earlier = await starting.Grains.For(starting.Caller).GetRunAsync(starting.Book, run);
            return await starting.Start(earlier.Request is RunRequest asked ? asked with { Official = false, Restate = null } : earlier.Request);
        }).WithSummary("Starts it again, on the same version with the same settings, as a trial");
    }

    /// <summary>A run's result. An explanation shows another book's VaR, so it is only for those who may read that one too.</summary>
    private static async Task<RiskResult> Result(RiskGridClient client, Access caller, string book, string run, bool totalsOnly)
    {
        var result = await client.GetResultAsync(book, run, totalsOnly);
        if (result is ExplainResult)
            DemandOtherBook((await client.GetRunAsync(book, run)).Request, caller, book);
        return result;
    }

    private static async Task<FileContentHttpResult> Report(
        string book, string run, IGrainFactory grains, Access caller, CancellationToken cancellation, string format = "html", string attribution = "smooth")
    {
        var client = grains.For(caller);
        var chosen = Keyword.Parse<ReportFormat>(format, new Place("format"));
        var result = await Result(client, caller, book, run, totalsOnly: false);
        var status = await client.GetRunAsync(book, run, default, cancellation);
        var history = await client.HistoryBehind(book, status.Request, result, cancellation);
        if (chosen == ReportFormat.Html && result is RunResult firm && status.Request is RunRequest asked)
            result = await WithDrivers(client, book, firm, asked, Keyword.Parse<Attribution>(attribution, new Place("attribution")), cancellation);
        using var file = new MemoryStream();
        ReportFiles.Write(chosen, result, history, file);
        return TypedResults.File(file.ToArray(), ReportFiles.MediaType(chosen), $"{Names.Book(book)}-{result.AsOf:O}.{Keyword.Of(chosen)}");
    }

    private static async Task<RunResult> WithDrivers(
        RiskGridClient client, string book, RunResult run, RunRequest asked, Attribution attribution, CancellationToken cancellation)
    {
        Dictionary<string, PortfolioRisk> anew = [];
        foreach (var shown in HtmlReport.Detailed(run).Where(_ => asked.Attribution != attribution))
        {
            var request = new DecompositionRequest(asked) { Portfolio = shown.Id, Attribution = attribution };
            var parts = (await client.Calculate<RunResult>(book, request, null, cancellation)).Portfolios[0];
            anew[shown.Id] = shown with { Factors = parts.Factors, Groups = parts.Groups };
        }

        return run with { Portfolios = [.. run.Portfolios.Select(portfolio => anew.GetValueOrDefault(portfolio.Id, portfolio))] };
    }

    private static RunStatus Reworded(RunStatus status, HttpContext context) => status with { Problems = Problems.InCallersWords(status.Problems, context) };

    private static void DemandOtherBook(RiskRequest request, Access caller, string book)
    {
        if (request is ExplainRequest { SinceBook: { } other } && Names.Book(other) != Names.Book(book))
            caller.Demand(Need.Reader, Names.Book(other));
    }

    private static void MapStart<TRequest>(RouteGroupBuilder group, string summary) where TRequest : RiskRequest, new() =>
        group.MapPost($"/{Wire.Route(new TRequest().Kind)}", ([AsParameters] Starting starting, TRequest? request) => starting.Start(request ?? new()))
            .WithSummary(summary)
            .WithDescription("Answers 202 with the run's address, or with wait=true, 200 once its result is stored. An Idempotency-Key becomes the run's id.");

    private static async Task<RunReply> Reply(RiskGridClient client, Access caller, string book, RunStatus status) =>
        new(status, status.State == RunState.Completed ? await Result(client, caller, book, status.Id, totalsOnly: true) : null);

    /// <summary>A request that starts a run.</summary>
    internal sealed record Starting(
        string Book, Access Caller, IGrainFactory Grains, HttpContext Context, [FromHeader(Name = Wire.IdempotencyKey)] string? Key, bool Wait = false)
    {
        public async Task<Results<Ok<RunReply>, Accepted<RunReply>>> Start(RiskRequest request)
        {
            DemandOtherBook(request, Caller, Book);
            var client = Grains.For(Caller);
            var status = await client.StartAsync(Book, request, Key);
            var address = $"{Wire.Prefix}/books/{Names.Book(Book)}/runs/{status.Id}";
            Context.Response.Headers.Location = address;
            if (!Wait)
                return TypedResults.Accepted(address, new RunReply(status, null));
            var completed = await client.WaitAsync(Book, status.Id, null, Context.RequestAborted);
            return TypedResults.Ok(await Reply(client, Caller, Book, completed));
        }
    }
}
