using System.Runtime.ExceptionServices;

namespace RiskGrid.Formats.Files;

/// <summary>Reads on every core. The caller works too, so nested uses never wait for the thread pool to grow, as parallel LINQ would.</summary>
internal static class InParallel
{
    public static TResult[] Select<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> read)
    {
        var results = new TResult[items.Count];
        For(items.Count, i => results[i] = read(items[i]));
        return results;
    }

    public static void For(int count, Action<int> work)
    {
        try
        {
            Parallel.For(0, count, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, work);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
