using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;
using Orleans.Dashboard;
using Orleans.Storage;
using RiskGrid.Grains.Hosting;
using RiskGrid.Silo.Api;
using RiskGrid.Silo.Dashboard;
using RiskGrid.Silo.Security;
using RiskGrid.Silo.Settings;
using RiskGrid.Silo.Storage;
using RiskGrid.Silo.Telemetry;

namespace RiskGrid.Silo.Hosting;

/// <summary>What a command line says about a server. It overrides the settings file and the environment.</summary>
/// <param name="InMemory">Whether it stores nothing, and reads no settings but these.</param>
internal sealed record ServerStart(bool InMemory = false)
{
    public string? Urls { get; init; }

    /// <summary>Read in place of appsettings.json in the working folder.</summary>
    public string? SettingsFile { get; init; }

    public IReadOnlyDictionary<string, string?> Settings { get; init; } = new Dictionary<string, string?>();
}

/// <summary>A silo with the HTTP API and the dashboard.</summary>
internal static partial class GridServer
{
    public const string DefaultUrl = "http://127.0.0.1:5170";

    /// <summary>Returns once it is listening.</summary>
    /// <param name="configure">A last say in its services.</param>
    public static async Task<WebApplication> Start(ServerStart start, Action<WebApplicationBuilder>? configure = null, CancellationToken cancellation = default)
    {
        // Kestrel looks for certificates from the content root, and every other relative path starts at the working folder.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = Environment.CurrentDirectory, EnvironmentName = Environments.Production });
        Configure(builder.Configuration, start);
        var settings = SettingsCheck.Read(builder.Configuration);
        settings.Grid.LeavesOutFaults = true;
        if (settings.Storage.IsAzure)
            await AzureStorage.Probe(settings.Storage, settings.Cluster.Id, cancellation);
        var local = LocalStorage(settings, start.InMemory);

        builder.WebHost.UseKestrel((context, kestrel) =>
        {
            kestrel.Configure(context.Configuration.GetSection("Kestrel"));
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = settings.Limits.JsonBytes;
        });
        builder.Logging
            .AddConfiguration(builder.Configuration.GetSection("Logging"))
            .AddSimpleConsole(console => console.TimestampFormat = "yyyy-MM-dd HH:mm:ss ");
        builder.Services.Configure<Microsoft.Extensions.Logging.Console.ConsoleLoggerOptions>(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        builder.Services.AddSingleton(settings).AddSingleton(Options.Create(settings.Grid)).AddSecurity(settings.Security).AddApi(settings.Limits);
        builder.UseOrleans(silo => silo
            .UseCluster(settings, local)
            .AddRiskGridGrains()
            .AddTelemetry(builder.Configuration, settings)
            .AddDashboard(dashboard => dashboard.HideTrace = true));
        builder.Services.AddHostedService<BreachGauge>();
        configure?.Invoke(builder);

        var app = builder.Build();
        app.UseProblems().UseRouting().UseSecurity().UseRateLimiter();
        app.MapApi(settings.Limits);
        app.MapDashboard();
        app.MapTelemetry();
        app.MapOrleansDashboard("/orleans");
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            // The silo starts before the web server, and needs its services to leave the cluster.
            await app.StopAsync(CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await app.DisposeAsync();
            (local as IDisposable)?.Dispose();
            throw new InputException(null, $"The server can't start: {failure.Message.TrimEnd('.')}. Check --urls and the ports under RiskGrid:Cluster.");
        }

        _ = Task.Run(() => Resume(app), CancellationToken.None);
        return app;
    }

    private static IGrainStorage? LocalStorage(ServerSettings settings, bool inMemory)
    {
        if (settings.Storage.IsAzure)
            return null;
        return inMemory ? new MemoryStorage() : new SqliteStorage(settings.Data);
    }

    private static void Configure(ConfigurationManager configuration, ServerStart start)
    {
        // A call that outlasts its short time-out is sent again as a matter of course, and is no cause for a warning.
        // Nor are the remarks with which Orleans starts, on a single core's collector and on a watchdog that has not run yet.
        configuration.AddInMemoryCollection(new Dictionary<string, string?>
        {
            ["Logging:LogLevel:Default"] = "Warning",
            ["Logging:LogLevel:RiskGrid"] = "Information",
            ["Logging:LogLevel:Orleans.Runtime.CallbackData"] = "Error",
            ["Logging:LogLevel:Orleans.Runtime.Silo"] = "Error",
            ["Logging:LogLevel:Orleans.Runtime.Watchdog"] = "Error",
            ["Logging:LogLevel:Microsoft.Extensions.Hosting"] = "Critical",
        });
        if (!start.InMemory)
        {
            var file = Path.GetFullPath(start.SettingsFile ?? "appsettings.json");
            try
            {
                configuration.AddEnvironmentVariables("ASPNETCORE_").AddJsonFile(file, optional: start.SettingsFile is null).AddEnvironmentVariables();
            }
            catch (Exception failure) when (failure is IOException or InvalidDataException)
            {
                var line = (int?)(failure.GetBaseException() as System.Text.Json.JsonException)?.LineNumber + 1;
                throw new InputException(new Place(file, line), "it is missing, or is not valid JSON. Check its path, quotation marks and commas.");
            }
        }

        configuration.AddInMemoryCollection(start.Settings);
        if (start.Urls is not null || SettingsCheck.Urls(configuration).Count == 0)
            configuration["urls"] = start.Urls ?? DefaultUrl;
    }

    // Picks up the runs and schedules that were cut short when the last silo stopped.
    private static async Task Resume(WebApplication app)
    {
        var grains = app.Services.GetRequiredService<IGrainFactory>();
        try
        {
            foreach (var book in await Retry.Call(grains.GetGrain<IBookListGrain>(0).Books, app.Lifetime.ApplicationStopping))
                await Retry.Call(grains.GetGrain<IRunLogGrain>(book).Tend, app.Lifetime.ApplicationStopping);
        }
        catch (UnavailableException failure)
        {
            LogNotResumed(app.Logger, failure.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Unfinished runs will be resumed when they are next asked for: {Reason}")]
    private static partial void LogNotResumed(ILogger logger, string reason);
}
