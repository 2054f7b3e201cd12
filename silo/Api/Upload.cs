using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Books;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Api;

/// <summary>How uploaded files are made into a book. Each overrides book.json.</summary>
internal sealed record UploadOptions(
    [FromQuery(Name = "dateOrder")] string? DateOrder,
    [FromQuery(Name = "decimal")] string? Decimal,
    [FromQuery(Name = "encoding")] string? Encoding,
    [FromQuery(Name = "proxy")] string? Proxy,
    [FromQuery(Name = "spread")] string? Spread,
    [FromQuery(Name = "volatility")] string? Volatility,
    [FromQuery(Name = "sizeBy")] string? SizeBy,
    [FromQuery(Name = "calendar")] string? Calendar,
    [FromQuery(Name = "baseCurrency")] string? BaseCurrency)
{
    public BookOptions Parse() => new()
    {
        Reading = new(
            DateOrder is null ? null : Keyword.Parse<DateOrder>(DateOrder, new Place("dateOrder")),
            Decimal is null ? null : ReadSettings.ParseDecimal(Decimal, new Place("decimal")),
            Encoding: Encoding is null ? null : TextDecoder.Named(Encoding, new Place("encoding"))),
        Proxy = Proxy,
        Spread = Spread,
        Volatility = Volatility,
        SizeBy = SizeBy is null ? null : Keyword.Parse<SizeBy>(SizeBy, new Place("sizeBy")),
        Calendar = Calendar is null ? null : Keyword.Parse<CalendarDays>(Calendar, new Place("calendar")),
        BaseCurrency = BaseCurrency is null ? null : Currency.Parse(BaseCurrency, new Place("baseCurrency")),
    };
}

/// <summary>Files that are sent with a request. They are held in memory, so that a name in an upload never touches the disk.</summary>
internal static class Upload
{
    private static readonly JsonSerializerOptions BookOptions = new(Wire.BookOptions)
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver().WithAddedModifier(ApiRoutes.RefuseNullItems),
    };

    public static RouteHandlerBuilder TakesUploads(this RouteHandlerBuilder route, RequestLimits limits) => route
        .WithMetadata(new RequestSizeLimitAttribute(limits.LargestUpload))
        .RequireRateLimiting(ApiRoutes.Uploads)
        .WithDescription("The body is a zip, or multipart/form-data whose file names are paths within the book, such as market/prices/stocks.csv.");

    public static async Task<Book> Book(HttpRequest request, BookOptions options) =>
        request.GetTypedHeaders().ContentType?.MediaType == Wire.BookMediaType
            ? await JsonSerializer.DeserializeAsync<Book>(request.Body, BookOptions, request.HttpContext.RequestAborted) ?? throw new JsonException()
            : BookFolder.Read(FileTree.InMemory(await Files(request)), options).Book;

    public static async Task<List<SourceFile>> Files(HttpRequest request)
    {
        var cancellation = request.HttpContext.RequestAborted;
        if (HeaderUtilities.RemoveQuotes(request.GetTypedHeaders().ContentType?.Boundary ?? default).Value is not { Length: > 0 } boundary)
        {
            var body = await Bytes(request.Body, cancellation);
            return Bounded([SourceFile.Of(body is [(byte)'P', (byte)'K', ..] ? "upload.zip" : "upload.csv", body)], request);
        }

        List<SourceFile> files = [];
        try
        {
            var parts = new MultipartReader(boundary, request.Body);
            while (await parts.ReadNextSectionAsync(cancellation) is { } part)
            {
                if (files.Count == FileLimits.ZipEntries)
                    throw FileLimits.Exceeded(new Place("upload"), $"it has more than {FileLimits.ZipEntries:N0} files");
                if (part.AsFileSection() is { } file)
                    files.Add(SourceFile.Of(file.FileName.Replace('\\', '/').TrimStart('/'), await Bytes(part.Body, cancellation)));
            }
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException and not BadHttpRequestException)
        {
            throw new InputException(new Place("upload"), "it is not whole multipart/form-data. Send it again.");
        }

        return Bounded(files, request);
    }

    // What is packed counts at its full size. A workbook's XML is many times longer than its cells would be as text.
    private static List<SourceFile> Bounded(List<SourceFile> files, HttpRequest request)
    {
        static double Unpacked(SourceFile file, int depth)
        {
            if (depth >= 3 || file.Extension is not (".zip" or ".xlsx" or ".xlsm") || file.Read() is not [(byte)'P', (byte)'K', ..] bytes)
                return file.Length;
            var size = SourceFile.Unzip(bytes, new Place(file.Path)).Sum(entry => Unpacked(entry, depth + 1));
            return file.Extension == ".zip" ? size : size / 4;
        }

        var limit = request.HttpContext.RequestServices.GetRequiredService<ServerSettings>().Limits.LargestUnpacked;
        return files.Sum(file => Unpacked(file, 0)) <= limit
            ? files
            : throw FileLimits.Exceeded(new Place("upload"), $"unpacked, it is larger than the {limit >> 20:N0} MB that this server has memory for");
    }

    private static async Task<byte[]> Bytes(Stream stream, CancellationToken cancellation)
    {
        using var buffer = new MemoryStream();
        await stream.CopyToAsync(buffer, cancellation);
        return buffer.ToArray();
    }
}
