using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;
using Orleans.Dashboard;
using Orleans.Storage;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Storage;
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

    public string SettingsPath => field ??= Path.GetFullPath(SettingsFile ?? "appsettings.json");
}

/// <summary>A silo with the HTTP API and the dashboard.</summary>
internal static class GridServer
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
        await PrepareStorage(settings, cancellation);
        var local = LocalStorage(settings, start.InMemory);

        builder.WebHost.UseKestrel((context, kestrel) =>
        {
            kestrel.Configure(context.Configuration.GetSection("Kestrel"), reloadOnChange: true);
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
        builder.Services.AddHostedService<BreachGauge>().AddHostedService<Upkeep>();
        if (!start.InMemory)
            builder.Services.AddHostedService(services => Reloader(start, settings.Security, services));
        configure?.Invoke(builder);

        var app = builder.Build();
        app.UseProblems().UseRouting().UseSecurity().UseRateLimiter();
        app.MapApi(settings.Limits);
        app.MapDashboard();
        app.MapTelemetry();
        app.MapOrleansDashboard("/orleans");
        var hasBegun = false;
        try
        {
            JoinCheck.Ports(app.Services);
            if (settings.Storage.IsShared)
                await JoinCheck.Releases(app.Services, cancellation);

            // A silo that is interrupted while it joins leaves a page of errors, so it joins first and stops then.
            hasBegun = true;
            await app.StartAsync(CancellationToken.None);

            // Two versions that started at the same moment could not see each other before.
            if (settings.Storage.IsShared)
                await JoinCheck.Releases(app.Services, CancellationToken.None);
        }
        catch (Exception failure)
        {
            // The silo starts before the web server, and needs its services to leave the cluster.
            if (hasBegun)
                await app.StopAsync(CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await app.DisposeAsync();
            (local as IDisposable)?.Dispose();
            if (failure is InputException or OperationCanceledException)
                throw;
            throw new InputException(null, $"The server can't start: {failure.Message.TrimEnd('.')}. Check --urls and the ports under RiskGrid:Cluster.");
        }

        return app;
    }

    private static async Task PrepareStorage(ServerSettings settings, CancellationToken cancellation)
    {
        if (settings.Storage.IsPostgres)
        {
            using var database = new PostgresDatabase(settings.Storage.ConnectionString!, settings.Cluster.Id);
            await database.Prepare(cancellation);
        }
        else if (settings.Storage.IsShared)
        {
            await AzureStorage.Probe(settings.Storage, settings.Cluster.Id, cancellation);
        }
    }

    private static KeyReloader Reloader(ServerStart start, SecuritySettings security, IServiceProvider services)
    {
        ServerSettings Read()
        {
            using var configuration = new ConfigurationManager();
            Configure(configuration, start);
            return SettingsCheck.Read(configuration, security.HasCredentials);
        }

        return new(start.SettingsPath, Read, security, services.GetRequiredService<ILogger<KeyReloader>>());
    }

    private static IGrainStorage? LocalStorage(ServerSettings settings, bool inMemory)
    {
        if (settings.Storage.IsShared)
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
            var file = start.SettingsPath;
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
}
