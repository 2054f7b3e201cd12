namespace RiskGrid.Grains;

/// <summary>Waits for many answers.</summary>
internal static class Answers
{
    /// <summary>All results in order. If some tasks refuse their input, one exception carries all their problems, in that order.</summary>
    public static async Task<T[]> All<T>(Task<T>[] tasks)
    {
        // The last to be started mostly ends last, so this waits once or twice where Task.WhenAll would listen to every task.
        for (var i = tasks.Length - 1; i >= 0; i--)
            await ((Task)tasks[i]).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        var problems = new ProblemList();
        foreach (var task in tasks)
        {
            if (task.Exception?.InnerException is InputException refusal)
                problems.Add(refusal);
            else if (!task.IsCompletedSuccessfully)
                await task.ConfigureAwait(false);
        }

        problems.ThrowIfAny();
        return Array.ConvertAll(tasks, task => task.Result);
    }
}
