namespace RiskGrid.Grains;

/// <summary>
/// Collects items that wait for a core, and computes them many at a time. Nothing waits for a batch to fill: a core that comes free takes
/// its share of what is there.
/// </summary>
/// <param name="most">The size of the largest batch.</param>
/// <param name="compute">One answer for each item, which must not depend on the others.</param>
internal sealed class Batcher<TItem, T>(ComputeQueue queue, int most, Func<TItem[], T[]> compute)
{
    private readonly Queue<(TItem Item, TaskCompletionSource<T> Answer)> waiting = [];
    private readonly Lock turn = new();
    private int unanswered, workers;

    public Task<T> Compute(TItem item)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (turn)
        {
            waiting.Enqueue((item, answer));
            unanswered++;
            if (workers == queue.Parallelism)
                return answer.Task;
            workers++;
        }

        _ = Work();
        return answer.Task;
    }

    // The core is given up between batches, so that other runs get their turn.
    private async Task Work()
    {
        bool more;
        do
        {
            more = await queue.Compute(ComputeNext).ConfigureAwait(false);
        }
        while (more);
    }

    private bool ComputeNext()
    {
        (TItem Item, TaskCompletionSource<T> Answer)[] batch;
        lock (turn)
        {
            if (waiting.Count == 0)
            {
                workers--;
                return false;
            }

            var share = (unanswered + queue.Parallelism - 1) / queue.Parallelism;
            batch = [.. Enumerable.Range(0, Math.Min(Math.Min(share, most), waiting.Count)).Select(_ => waiting.Dequeue())];
        }

        Answer(batch);
        lock (turn)
            unanswered -= batch.Length;
        return true;
    }

    // If a batch fails, each item is tried alone, so that only the one at fault gets the failure.
    private void Answer((TItem Item, TaskCompletionSource<T> Answer)[] batch)
    {
        try
        {
            var answers = compute(Array.ConvertAll(batch, entry => entry.Item));
            for (var i = 0; i < batch.Length; i++)
                batch[i].Answer.SetResult(answers[i]);
        }
        catch (Exception failure) when (batch is [var only])
        {
            only.Answer.SetException(failure);
        }
        catch (Exception)
        {
            foreach (var entry in batch)
                Answer([entry]);
        }
    }
}
