using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using RiskGrid.Grains.Services;
using RiskGrid.Grains.Storage;
using RiskGrid.Silo.Security;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Telemetry;

/// <summary>Metrics, traces and health checks. Traces and OTLP export are on where <c>OTEL_EXPORTER_OTLP_ENDPOINT</c> is set.</summary>
internal static class TelemetryHosting
{
    public static ISiloBuilder AddTelemetry(this ISiloBuilder silo, IConfiguration configuration, ServerSettings settings)
    {
        silo.Services.AddHealthChecks().AddCheck<Readiness>("ready").AddCheck<StorageHealth>("storage", timeout: TimeSpan.FromSeconds(3));
        var telemetry = silo.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(configuration["OTEL_SERVICE_NAME"] ?? "riskgrid"))
            .WithMetrics(metrics => metrics
                .AddMeter(GridMetrics.MeterName, "Microsoft.AspNetCore.Hosting", "System.Runtime")
                .AddMeter(settings.Storage.IsShared ? ["Microsoft.Orleans"] : [])
                .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0));
        if (string.IsNullOrEmpty(configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
            return silo;

        telemetry.UseOtlpExporter().WithTracing(traces => traces
            .SetSampler(new BudgetSampler(settings.TraceRatio))
            .AddAspNetCoreInstrumentation(requests => requests.Filter = context => context.Request.Path.StartsWithSegments(Wire.Prefix))
            .AddSource("Microsoft.Orleans.Application"));
        return silo.AddActivityPropagation();
    }

    public static void MapTelemetry(this WebApplication app)
    {
        foreach (var name in new[] { "live", "ready", "storage" })
            app.MapHealthChecks($"/health/{name}", new HealthCheckOptions { Predicate = check => check.Name == name }).Needs(Need.Nothing);
        app.MapPrometheusScrapingEndpoint("/metrics");
    }

    /// <summary>A silo is ready while it is an active member and is not shutting down. Without storage, it still answers what-ifs.</summary>
    private sealed class Readiness(ISiloStatusOracle membership, IHostApplicationLifetime lifetime) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) => Task.FromResult(
            membership.CurrentStatus == SiloStatus.Active && !lifetime.ApplicationStopping.IsCancellationRequested
                ? HealthCheckResult.Healthy()
                : HealthCheckResult.Unhealthy("The silo is not an active member."));
    }

    private sealed class StorageHealth(Store store) : IHealthCheck
    {
        public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            await store.Read<Store.Unread>("health", "probe").WaitAsync(cancellationToken);
            return HealthCheckResult.Healthy();
        }
    }
}
