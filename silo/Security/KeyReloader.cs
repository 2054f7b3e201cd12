using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Security;

/// <summary>Takes the API keys anew whenever the settings file changes. It looks at the text, since a mounted secret changes behind a link.</summary>
/// <param name="read">Reads and checks all the settings, as at the start.</param>
internal sealed partial class KeyReloader(string file, Func<ServerSettings> read, SecuritySettings security, ILogger<KeyReloader> logger) : BackgroundService
{
    private string? known = Text(file);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            if (Text(file) is not { } text || text == known)
                continue;
            known = text;
            try
            {
                security.ApiKeys = read().Security.ApiKeys;
                LogReloaded(security.ApiKeys.Count);
            }
            catch (InputException refusal)
            {
                LogRefused(refusal.Message);
            }
        }
    }

    private static string? Text(string file)
    {
        try
        {
            return File.Exists(file) ? File.ReadAllText(file) : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [LoggerMessage(LogLevel.Information, "The settings file has changed, and there are now {Count} API keys")]
    private partial void LogReloaded(int count);

    [LoggerMessage(LogLevel.Error, "The settings file has changed, but the API keys stay as they were: {Reason}")]
    private partial void LogRefused(string reason);
}
