using Microsoft.AspNetCore.Mvc;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Upkeep;
using RiskGrid.Silo.Security;

namespace RiskGrid.Silo.Api;

/// <summary>A copy of everything that the grid stores. Both ways are streamed, so they have no limit of size.</summary>
internal static class BackupRoutes
{
    public static void MapBackup(this RouteGroupBuilder api)
    {
        api.MapGet("/backup", (Grid grid, CancellationToken cancellation) =>
                Results.Stream(body => new Backup(grid).Write(body, cancellation), Wire.BackupMediaType))
            .Needs(Need.Writer).WithTags("Api").WithSummary("Every book with its versions, runs and record, as one file");
        api.MapPost("/restore", (Grid grid, HttpRequest request, CancellationToken cancellation) => new Backup(grid).Restore(request.Body, cancellation))
            .Needs(Need.Writer).WithMetadata(new DisableRequestSizeLimitAttribute()).RequireRateLimiting(ApiRoutes.Uploads)
            .WithTags("Api").WithSummary("Adds the books of a backup, and gives their names");
    }
}
