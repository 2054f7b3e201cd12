using System.Collections.Concurrent;
using System.Diagnostics;

namespace RiskGrid.Cluster.Tests;

/// <summary>A process that a test starts, and that ends with it.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string> lines = [];

    public Child(string program, IEnumerable<string> arguments, IEnumerable<KeyValuePair<string, string>> environment)
    {
        var start =
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true, WorkingDirectory = Path.GetTempPath() };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        process = Process.Start(start);
        process.OutputDataReceived += (_, line) => lines.Enqueue(line.Data);
        process.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public string Output => string.Join('\n', lines);

    public int Id => process.Id;

    public bool HasEnded => process.HasExited;

    /// <summary>The most memory that it has had, or zero once it has ended.</summary>
    public long PeakBytes
    {
        get
        {
            process.Refresh();
            try
            {
                return process.PeakWorkingSet64;
            }
            catch (InvalidOperationException)
            {
                return 0;
            }
        }
    }

    public Task Says(string text) => Eventually.Holds(
        () => Task.FromResult(Output.Contains(text)
            || (process.HasExited ? throw new InvalidOperationException($"It ended with:\n{Output}") : false)), $"it said \"{text}\"");

    public static async Task Run(string program, params string[] arguments)
    {
        using var child = new Child(program, arguments, []);
        await child.Ended().ConfigureAwait(false);
    }

    /// <summary>Gives its exit code.</summary>
    public async Task<int> Ended()
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2)).ConfigureAwait(false);
        return process.ExitCode;
    }

    /// <param name="name">Such as TERM or STOP.</param>
    public Task Signal(string name) => process.HasExited ? Task.CompletedTask : Run("sh", "-c", $"kill -s {name} {process.Id}");

    /// <summary>As kill -9 does.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
