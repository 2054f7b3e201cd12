using System.Collections;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.RateLimiting;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models.Catalogue;
using RiskGrid.Formats.Books;
using RiskGrid.Silo.Security;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Api;

/// <summary>The HTTP API's services, and the routes that concern no one book.</summary>
internal static class ApiRoutes
{
    /// <summary>The names of the limits on how many requests are answered at once.</summary>
    public const string Uploads = "uploads", Calculations = "calculations", WhatIfs = "what-ifs";

    public static IServiceCollection AddApi(this IServiceCollection services, RequestLimits limits) => services
        .AddRouting()
        .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
        .ConfigureHttpJsonOptions(json =>
        {
            var options = RiskJson.Configure(json.SerializerOptions);
            options.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
            options.NumberHandling = JsonNumberHandling.Strict;
            options.RespectNullableAnnotations = true;
            options.RespectRequiredConstructorParameters = true;
            options.AllowDuplicateProperties = false;
            options.AllowOutOfOrderMetadataProperties = true;
            options.TypeInfoResolver = new DefaultJsonTypeInfoResolver().WithAddedModifier(RefuseNullItems);
        })
        .AddRateLimiter(limiter =>
        {
            limiter.RejectionStatusCode = StatusCodes.Status429TooManyRequests;
            limiter.AddConcurrencyLimiter(Uploads, concurrency => concurrency.PermitLimit = limits.ConcurrentUploads);
            limiter.AddConcurrencyLimiter(Calculations, concurrency => concurrency.PermitLimit = limits.ConcurrentCalculations);
            limiter.AddConcurrencyLimiter(WhatIfs, concurrency => concurrency.PermitLimit = limits.ConcurrentWhatIfs);
        })

        // The generator that adds the types' comments passes over a call that is not given a lambda.
        .AddOpenApi(document => ApiDocument.Configure(document));

    public static void MapApi(this WebApplication app, RequestLimits limits)
    {
        app.MapOpenApi().Needs(Need.SignIn);
        var api = app.MapGroup(Wire.Prefix).Needs(Need.SignIn)
            .WithMetadata(new ProducesResponseTypeMetadata(400, typeof(ProblemDocument), [Wire.ProblemMediaType]));
        api.MapGet("/models", () => ModelList.Current).WithSummary("The model families with their options and defaults");
        api.MapPost("/validate", (Validation forecasts) => forecasts.Run()).RequireRateLimiting(Calculations)
            .WithSummary("Backtests a VaR series that was made elsewhere");
        api.MapPost("/check", async (HttpRequest request, [AsParameters] UploadOptions options, bool all = false) =>
                DataCheck.Files(await Upload.Files(request), options.Parse(), all))
            .TakesUploads(limits).WithSummary("Shows how a file or a book's files are read, and stores nothing");
        api.MapGet("/cluster", Silos).Needs(Need.Reader).WithTags("Api").WithSummary("The silos and their load");
        api.MapSessions();
        api.MapBackup();
        api.MapBooks(limits);
        api.MapGroup("/books/{book}").NeedsOnSomePortfolio(Need.Reader).MapCalculations().MapRecords().MapRuns();
    }

    /// <summary>The client that acts for a caller, within their roles.</summary>
    public static RiskGridClient For(this IGrainFactory grains, Access caller) => new GuardedClient(new GrainClient(grains, caller.User, caller.Id), caller);

    /// <summary>The serializer checks for null in fields, but not in lists.</summary>
    public static void RefuseNullItems(JsonTypeInfo type)
    {
        if (type is not { Kind: JsonTypeInfoKind.Enumerable, ElementType.IsValueType: false } || type.Type.IsArray)
            return;
        type.OnDeserialized = list =>
        {
            if (((IEnumerable)list).Cast<object?>().Contains(null))
                throw new JsonException();
        };
    }

    // From this silo's own view of the members, which it has while storage is down too.
    private static async Task<IEnumerable<SiloLoad>> Silos(IGrainFactory grains, IClusterMembershipService membership)
    {
        var management = grains.GetGrain<IManagementGrain>(0);
        return await Retry.Call(async () =>
        {
            var members = membership.CurrentSnapshot.Members.Values;
            SiloAddress[] silos = [.. members.Where(member => member.Status == SiloStatus.Active).Select(member => member.SiloAddress).Order()];
            return silos.Zip(await management.GetRuntimeStatistics(silos), (silo, load) => new SiloLoad(
                silo.Endpoint.ToString(),
                load.ActivationCount,
                load.EnvironmentStatistics.FilteredCpuUsagePercentage / 100,
                (long)load.EnvironmentStatistics.FilteredMemoryUsageBytes));
        });
    }
}

/// <summary>A silo and how busy it is.</summary>
/// <param name="Cpu">The share of its cores that is in use.</param>
internal sealed record SiloLoad(string Address, int Grains, double Cpu, long MemoryBytes);
