using System.IO.Compression;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using RiskGrid.Formats.Books;
using RiskGrid.Formats.Updates;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Silo.Security;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Api;

/// <summary>Books, their versions and their changes. A book's ETag is its version.</summary>
internal static class BookRoutes
{
    public static void MapBooks(this RouteGroupBuilder api, RequestLimits limits)
    {
        api.MapGet("/books", (IGrainFactory grains, Access caller) => grains.For(caller).ListBooksAsync())
            .WithSummary("The latest version of each book that the caller may read");
        MapReads(api.MapGroup("/books/{book}").NeedsOnSomePortfolio(Need.Reader));
        MapWrites(api.MapGroup("/books/{book}").Needs(Need.Writer), limits);
    }

    private static void MapReads(RouteGroupBuilder read)
    {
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
            var cached = await grid.Cache.Book(pinned);
            return DataCheck.Book(new(cached.Catalog, new()), all) with { Version = pinned.Version };
        }).Needs(Need.Reader).RequireRateLimiting(ApiRoutes.Calculations).WithSummary("The book's series, and what is doubtful in them");
        read.MapGet("/content", async (string book, int? version, IGrainFactory grains, Access caller) =>
                TypedResults.Json((object)await grains.For(caller).ExportAsync(book, version), Wire.BookOptions, Wire.BookMediaType))
            .Needs(Need.Reader).RequireRateLimiting(ApiRoutes.Uploads).WithSummary("All that a version holds, as the .NET client loads it");
        read.MapGet("/export", Export).Needs(Need.Reader).RequireRateLimiting(ApiRoutes.Uploads).WithSummary("A version as a zip of a book's folder");
        read.MapGet("/schedule", async Task<Results<Ok<Schedule>, NoContent>> (string book, IGrainFactory grains, Access caller) =>
                await grains.For(caller).GetScheduleAsync(book) is { } schedule ? TypedResults.Ok(schedule) : TypedResults.NoContent())
            .Needs(Need.Reader).WithSummary("The daily schedule, if there is one");
    }

    private static void MapWrites(RouteGroupBuilder write, RequestLimits limits)
    {
        write.MapPut("", async ([AsParameters] Changing changing, [AsParameters] UploadOptions reading) =>
        {
            var content = await Upload.Book(changing.Context.Request, reading.Parse());
            return await changing.Commit((client, options) => client.LoadAsync(changing.Book, content, options));
        }).TakesUploads(limits).WithSummary("Publishes a book's files as a new version");
        write.MapPost("/updates", async ([AsParameters] Changing changing, [AsParameters] UploadOptions reading, Grid grid) =>
        {
            var latest = await grid.Pin(changing.Book, null);
            var current = await grid.Cache.Book(latest);
            var files = await Upload.Files(changing.Context.Request);
            return await changing.Apply(BookUpdate.Read(files, reading.Parse(), current.Catalog.Book));
        }).TakesUploads(limits).WithSummary("Adds or replaces what some files hold: market/…, instruments, portfolios, positions and trades");
        write.MapPost("/versions/{version:int}/restore", ([AsParameters] Changing changing, int version) =>
                changing.Commit((client, options) => client.RestoreAsync(changing.Book, version, options)))
            .WithSummary("Makes an earlier version the latest again");
        write.MapPut("/archive", (string book, IGrainFactory grains, Access caller) => Done(grains.For(caller).ArchiveAsync(book)))
            .WithSummary("Archives the book: it takes no changes, and has no scheduled runs");
        write.MapDelete("/archive", (string book, IGrainFactory grains, Access caller) => Done(grains.For(caller).ArchiveAsync(book, archived: false)))
            .WithSummary("Brings an archived book back");
        write.MapDelete("", (string book, IGrainFactory grains, Access caller) => Done(grains.For(caller).DeleteAsync(book)))
            .WithSummary("Deletes an archived book for good");
        write.MapPost("/closes", ([AsParameters] Changing changing, Closes closes) => changing.Apply(new() { Closes = [closes] }))
            .WithSummary("Adds a day's closes");
        write.MapPost("/corrections", ([AsParameters] Changing changing, Closes values) => changing.Apply(new() { Corrections = [values] }))
            .WithSummary("Corrects history");
        write.MapPost("/trades", ([AsParameters] Changing changing, [FromBody] IReadOnlyList<BookedTrade> trades) => changing.Apply(new() { Trades = trades }))
            .NeedsOnSomePortfolio(Need.Trader).WithSummary("Books trades");
        write.MapPost("/limits", ([AsParameters] Changing changing, Dictionary<string, double?> limits) => changing.Apply(new() { Limits = limits }))
            .NeedsOnSomePortfolio(Need.Limits).WithSummary("Sets limits by portfolio. Null removes one");
        write.MapPost("/changes", ([AsParameters] Changing changing, BookChange change) => changing.Apply(change))
            .NeedsOnSomePortfolio(Need.Trader, Need.Limits).WithSummary("Makes any changes as one version");
        write.MapPut("/schedule", (string book, Schedule schedule, IGrainFactory grains, Access caller) =>
                Done(grains.For(caller).SetScheduleAsync(book, schedule)))
            .WithSummary("Sets the daily schedule");
        write.MapDelete("/schedule", (string book, IGrainFactory grains, Access caller) => Done(grains.For(caller).SetScheduleAsync(book, null)))
            .WithSummary("Ends the daily schedule");
    }

    private static async Task<NoContent> Done(Task work)
    {
        await work;
        return TypedResults.NoContent();
    }

    private static async Task<FileContentHttpResult> Export(string book, int? version, IGrainFactory grains, Access caller)
    {
        var content = await grains.For(caller).ExportAsync(book, version);
        using var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
            BookExport.Write(content, path => zip.CreateEntry(path).Open());
        return TypedResults.File(file.ToArray(), "application/zip", $"{Names.Book(book)}.zip");
    }
}
