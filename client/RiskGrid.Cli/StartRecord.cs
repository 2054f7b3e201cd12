using System.Runtime.Loader;

namespace RiskGrid.Cli;

/// <summary>
/// Most of a short command's time goes on loading and compiling Orleans. With a record of the last start, kept beside the program if that
/// can be written, a second core works ahead.
/// </summary>
internal sealed class StartRecord : IDisposable
{
    private Task? saving;

    public StartRecord(string[] args)
    {
        if (args is not [var verb, ..] || !verb.All(char.IsAsciiLetterLower))
            return;
        var kind = verb is "serve" or "check" or "load" or "validate" or "models" or "key" ? verb : "run";
        AssemblyLoadContext.Default.SetProfileOptimizationRoot(AppContext.BaseDirectory);
        AssemblyLoadContext.Default.StartProfileOptimization($"{kind}.jitprofile");
    }

    /// <summary>Ends the record and writes it on another core, which the runtime would otherwise do as the process ends.</summary>
    public void Save() => saving ??= Task.Run(() => AssemblyLoadContext.Default.StartProfileOptimization(null));

    public void Dispose() => saving?.Wait();
}
