using System.Globalization;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using RiskGrid.Formats.Books;
using RiskGrid.Grains.Hosting;
using RiskGrid.Silo.Security;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Api;

/// <summary>A change's request, with the headers that make it conditional and safe to send again.</summary>
internal sealed record Changing(
    string Book,
    Access Caller,
    IGrainFactory Grains,
    HttpContext Context,
    [FromHeader(Name = "If-Match")] string? IfMatch,
    [FromHeader(Name = Wire.IdempotencyKey)] string? Key)
{
    public Task<BookVersion> Apply(BookChange change) => Commit((client, options) => client.ChangeAsync(Book, change, options));

    public async Task<BookVersion> Commit(Func<RiskGridClient, ChangeOptions, Task<BookVersion>> commit)
    {
        var version = await commit(Grains.For(Caller), new() { IfVersion = ExpectedVersion(), IdempotencyKey = Key });
        Context.Response.Headers.ETag = $"\"{version.Version}\"";
        return version;
    }

    private int? ExpectedVersion()
    {
        if (Context.Request.Headers.IfNoneMatch == "*")
            return 0;
        if (IfMatch is null or "*")
            return null;

        // An ETag that is no version number can't be the current one.
        return int.TryParse(IfMatch.Trim('"'), CultureInfo.InvariantCulture, out var number) ? number : -1;
    }
}

/// <summary>Books, their versions and their changes. A book's ETag is its version.</summary>
internal static class BookRoutes
{
    public static void MapBooks(this RouteGroupBuilder api, RequestLimits limits)
    {
        api.MapGet("/books", async (IGrainFactory grains, Access caller) =>
                (await grains.For(caller).ListBooksAsync()).Where(book => caller.May(Need.Reader, book.Book)))
            .WithSummary("The latest version of each book that the caller may read");

        var read = api.MapGroup("/books/{book}").Needs(Need.Reader);
        read.MapGet("", async (string book, int? version, IGrainFactory grains, Access caller, HttpResponse response) =>
        {
            var summary = await grains.For(caller).DescribeAsync(book, version);
            response.Headers.ETag = $"\"{summary.Version}\"";
            return summary;
        }).WithSummary("A version's settings, portfolios, instruments and factors");
        read.MapGet("/versions", (string book, int? before, IGrainFactory grains, Access caller, int count = 100) =>
                grains.For(caller).ListVersionsAsync(book, before, count))
            .WithSummary("Who changed what, and when, newest first");
        read.MapGet("/check", async (string book, int? version, Grid grid, bool all = false) =>
        {
            var pinned = await grid.Pin(book, version);
            return DataCheck.Book(new((await grid.Cache.Book(pinned)).Catalog, new()), all) with { Version = pinned.Version };
        }).RequireRateLimiting(ApiRoutes.Calculations).WithSummary("The book's series, and what is doubtful in them");
        read.MapGet("/schedule", async Task<Results<Ok<Schedule>, NoContent>> (string book, IGrainFactory grains, Access caller) =>
                await grains.For(caller).GetScheduleAsync(book) is { } schedule ? TypedResults.Ok(schedule) : TypedResults.NoContent())
            .WithSummary("The daily schedule, if there is one");

        var write = api.MapGroup("/books/{book}").Needs(Need.Writer);
        write.MapPut("", async ([AsParameters] Changing changing, [AsParameters] UploadOptions reading) =>
        {
            var content = await Upload.Book(changing.Context.Request, reading.Parse());
            return await changing.Commit((client, options) => client.LoadAsync(changing.Book, content, options));
        }).TakesUploads(limits).WithSummary("Publishes a book's files as a new version");
        write.MapPost("/closes", ([AsParameters] Changing changing, Closes closes) => changing.Apply(new() { Closes = [closes] }))
            .WithSummary("Adds a day's closes");
        write.MapPost("/corrections", ([AsParameters] Changing changing, Closes values) => changing.Apply(new() { Corrections = [values] }))
            .WithSummary("Corrects history");
        write.MapPost("/trades", ([AsParameters] Changing changing, [FromBody] IReadOnlyList<BookedTrade> trades) => changing.Apply(new() { Trades = trades }))
            .WithSummary("Books trades");
        write.MapPost("/limits", ([AsParameters] Changing changing, Dictionary<string, double?> limits) => changing.Apply(new() { Limits = limits }))
            .WithSummary("Sets limits by portfolio. Null removes one");
        write.MapPost("/changes", ([AsParameters] Changing changing, BookChange change) => changing.Apply(change))
            .WithSummary("Makes several of those changes as one version");
        write.MapPut("/schedule", (string book, Schedule schedule, IGrainFactory grains, Access caller) => SetSchedule(grains.For(caller), book, schedule))
            .WithSummary("Sets the daily schedule");
        write.MapDelete("/schedule", (string book, IGrainFactory grains, Access caller) => SetSchedule(grains.For(caller), book, null))
            .WithSummary("Ends the daily schedule");
    }

    private static async Task<NoContent> SetSchedule(RiskGridClient client, string book, Schedule? schedule)
    {
        await client.SetScheduleAsync(book, schedule);
        return TypedResults.NoContent();
    }
}
