using System.Runtime.InteropServices;

namespace RiskGrid.Cli;

/// <summary>
/// .NET first compiles each method quickly and badly, and again once it has been used for a while. That suits a short command, but a server's
/// first dozens of runs would be slow. The setting is read only at start-up, and one program can't have two.
/// </summary>
internal static partial class ServerRuntime
{
    private const string QuickFirstCompile = "DOTNET_TC_QuickJit";

    /// <summary>Starts the program anew in this process, compiling well at once. It returns if the user has chosen, or the system can't.</summary>
    public static void RestartOptimised(string[] args)
    {
        if (OperatingSystem.IsWindows() || Environment.GetEnvironmentVariable(QuickFirstCompile) is not null || Environment.ProcessPath is not { } host)
            return;
        string[] program = Path.GetFileName(host) == "dotnet" ? [host, typeof(ServerRuntime).Assembly.Location] : [host];

        // The new runtime must listen at the same name, or dotnet-counters and dotnet-dump would not find it.
        if (Directory.Exists(Path.GetTempPath()))
            Array.ForEach(Directory.GetFiles(Path.GetTempPath(), $"dotnet-diagnostic-{Environment.ProcessId}-*-socket"), TryDelete);

        // The libraries come compiled, and are compiled again once they prove busy. Counting from the start, and to 4,096 and not 30,
        // does that for the hot ones during the first run, and spares later runs the rest.
        _ = SetVariable("DOTNET_TC_CallCountingDelayMs", "0", overwrite: 0);
        _ = SetVariable("DOTNET_TC_CallCountThreshold", "0x1000", overwrite: 0);
        if (SetVariable(QuickFirstCompile, "0", overwrite: 1) == 0)
            _ = Replace(host, [.. program, .. args, null]);
    }

    // One that another user's process left behind may stay.
    private static void TryDelete(string path) => _ = Unlink(path);

    [LibraryImport("libc", EntryPoint = "unlink", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Unlink(string path);

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);

    [LibraryImport("libc", EntryPoint = "execv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Replace(string path, string?[] arguments);
}
