using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Net.Http.Headers;
using RiskGrid.Formats.Reports;
using RiskGrid.Silo.Security;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Dashboard;

/// <summary>Serves the dashboard's files from within the program. They hold no data, so they need no sign-in.</summary>
internal static class DashboardRoutes
{
    // The chart library sets style attributes on its SVG. Nothing else that is inline may run.
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self' data:; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly ConcurrentDictionary<string, (byte[] Content, EntityTagHeaderValue Tag)> Files = [];

    private static readonly Dictionary<string, string> MediaTypes = new()
    {
        [".js"] = "text/javascript; charset=utf-8",
        [".css"] = "text/css; charset=utf-8",
        [".svg"] = "image/svg+xml",
    };

    public static void MapDashboard(this WebApplication app)
    {
        var page = WebFile("index.html")!;
        app.MapGet("/", async (HttpContext context, ServerSettings settings) =>
        {
            context.Response.Headers.ContentSecurityPolicy = Policy;
            var signedIn = await AccessCheck.Identify(context, settings.Security) is not null;
            return Results.Content(signedIn ? page : page.Replace("data-signed-in", "", StringComparison.Ordinal), "text/html; charset=utf-8");
        }).Needs(Need.Nothing).ExcludeFromDescription();

        app.MapGet("/app/{file}", (string file, HttpResponse response) =>
        {
            response.Headers.CacheControl = "no-cache";
            return Serve(file);
        }).Needs(Need.Nothing).ExcludeFromDescription();
    }

    private static IResult Serve(string name)
    {
        if (!MediaTypes.TryGetValue(Path.GetExtension(name), out var mediaType))
            return Results.NotFound();
        if (!Files.TryGetValue(name, out var file))
        {
            if (WebFile(name) is not { } text)
                return Results.NotFound();
            var content = Encoding.UTF8.GetBytes(text);
            file = (content, new($"\"{Convert.ToHexString(SHA256.HashData(content), 0, 8)}\""));
            Files[name] = file;
        }

        return Results.Bytes(file.Content, mediaType, entityTag: file.Tag);
    }

    private static string? WebFile(string name) => ReportFiles.WebFile(name, typeof(DashboardRoutes).Assembly);
}
