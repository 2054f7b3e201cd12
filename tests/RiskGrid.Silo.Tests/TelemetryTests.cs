using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace RiskGrid.Silo.Tests;

public class TelemetryTests
{
    [Fact]
    public async Task A_large_run_is_one_small_trace_down_to_the_factor_grains_and_metrics_are_exported()
    {
        ConcurrentBag<string> received = [];
        var mock = WebApplication.CreateEmptyBuilder(new());
        mock.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var collector = mock.Build();
        collector.Run(async context => received.Add($"{context.Request.Path} {await new StreamReader(context.Request.Body).ReadToEndAsync()}"));
        await collector.StartAsync();

        var spans = new Spans();
        await using var server = await TestServer.Start(
            [$"OTEL_EXPORTER_OTLP_ENDPOINT={collector.Urls.First()}", "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf", "RiskGrid:Grid:ReminderPeriod=00:00:01"],
            builder => builder.Services.ConfigureOpenTelemetryTracerProvider(traces => traces.AddProcessor(spans)));
        var book = Simulated.Stocks(1, 100, 1100);
        await server.Inside.LoadAsync(
            "wide", book with { Portfolios = [.. Enumerable.Range(0, 500).Select(i => book.Portfolios[0] with { Id = $"P{i}", Limit = i < 3 ? 1 : null })] });
        await server.Send("POST", "books/wide/runs?wait=true", """{ "official": true }""");
        await server.Send("POST", "books/wide/portfolios/P1/whatif", """{ "trades": { "S0": 1 } }""");

        var request = spans.Ended.Single(span => span.DisplayName.EndsWith("/runs", StringComparison.Ordinal));
        var trace = spans.Ended.Where(span => span.TraceId == request.TraceId).ToDictionary(span => span.SpanId);
        IEnumerable<string> Ancestry(Activity span) => span is null ? [] : Ancestry(trace.GetValueOrDefault(span.ParentSpanId)).Append(span.DisplayName);
        Assert.Contains(trace.Values, span => System.Text.RegularExpressions.Regex.IsMatch(
            string.Join(' ', Ancestry(span)), "^POST .*IRunGrain.*IPortfolioGrain.*IInstrumentGrain.*IFactorGrain"));
        Assert.InRange(trace.Count, 10, 200);
        Assert.Equal(2, spans.Ended.DistinctBy(span => span.TraceId).Count());

        await Eventually.Holds(async () => (await server.Http.GetStringAsync("/metrics")).Contains("\"wide\"} 3"), "the gauge followed the official run");
        var metrics = await server.Http.GetStringAsync("/metrics");
        Assert.All(["riskgrid_run_duration_seconds_count.*kind=\"run\".* 1", "riskgrid_whatif_duration_seconds_count.* 1",
            "riskgrid_cache_requests_total.*\"hit\"", "riskgrid_limit_breaches.*\"wide\"} 3"], line => Assert.Matches(line, metrics));
        Task Exported(string path, string text) => Eventually.Holds(
            () =>
            {
                server.App.Services.GetRequiredService<TracerProvider>().ForceFlush();
                server.App.Services.GetRequiredService<MeterProvider>().ForceFlush();
                return Task.FromResult(received.Any(body => body.StartsWith(path, StringComparison.Ordinal) && body.Contains(text)));
            },
            $"{path} got {text}");
        await Exported("/v1/traces", "IPortfolioGrain");
        await Exported("/v1/metrics", "riskgrid.run.duration");
    }

    private sealed class Spans : BaseProcessor<Activity>
    {
        public ConcurrentBag<Activity> Ended { get; } = [];

        public override void OnStart(Activity data) => Ended.Add(data);
    }
}
