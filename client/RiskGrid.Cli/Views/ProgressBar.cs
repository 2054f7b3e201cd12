using Spectre.Console;

namespace RiskGrid.Cli.Views;

/// <summary>Shows a run's progress on a screen, once it has taken long enough to need it.</summary>
internal sealed class ProgressBar : IProgress<RunStatus>
{
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(0.7);

    private volatile RunStatus? latest;

    public static async Task<T> Show<T>(Terminal terminal, string label, Func<IProgress<RunStatus>, Task<T>> work)
    {
        var bar = new ProgressBar();
        var working = work(bar);
        if (terminal.ErrorsAreScreen && await Task.WhenAny(working, Task.Delay(Delay)) != working)
        {
            await Screen.Create(terminal.Errors, isScreen: true).Progress().AutoClear(true).StartAsync(async context =>
            {
                var task = context.AddTask($"{label} (Ctrl+C stops it)");
                while (await Task.WhenAny(working, Task.Delay(100)) != working)
                {
                    var status = bar.latest;
                    task.IsIndeterminate = status is not { Total: > 0 };
                    task.Value = status is { Total: > 0 } ? 99.0 * status.Done / status.Total : 0;
                }
            });
        }

        return await working;
    }

    public void Report(RunStatus value) => latest = value;
}
