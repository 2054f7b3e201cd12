using RiskGrid.Analytics.Problems;

namespace RiskGrid.Grains.Services;

/// <summary>Waits for many answers.</summary>
internal static class Answers
{
    /// <summary>All results in order. If some tasks refuse their input, one exception carries all their problems, in that order.</summary>
    public static async Task<T[]> All<T>(Task<T>[] tasks)
    {
        Task all = Task.WhenAll(tasks);
        await all.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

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
