namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// Working arrays that a thread uses again and again. A fit needs several as long as its history, and fresh memory for them costs more than
/// the fit itself. An array that is taken within a <see cref="Scope"/> must not be read after it. Outside any scope, each is simply new.
/// </summary>
internal sealed class Scratch
{
    [ThreadStatic]
    private static Scratch? current;

    // Between scopes, the collector may have the arrays.
    [ThreadStatic]
    private static WeakReference<Scratch>? idle;

    private readonly List<double[]> taken = [];
    private readonly List<double[]> spare = [];

    /// <summary>Opens a scope, which must end on this thread. Scopes nest.</summary>
    public static Scope Open()
    {
        var isOutermost = current is null;
        if (current is null && idle?.TryGetTarget(out current) != true)
        {
            current = new();
            idle = new(current);
        }

        return new(current!.taken.Count, isOutermost);
    }

    public static double[] Zeros(int length)
    {
        var array = Unfilled(length);
        Array.Clear(array);
        return array;
    }

    /// <summary>An array that holds anything, for a caller that writes all of it.</summary>
    public static double[] Unfilled(int length) => current?.Take(length) ?? GC.AllocateUninitializedArray<double>(length);

    private double[] Take(int length)
    {
        var place = spare.Count - 1;
        while (place >= 0 && spare[place].Length != length)
            place--;
        taken.Add(place < 0 ? GC.AllocateUninitializedArray<double>(length) : spare[place]);
        if (place >= 0)
            spare.RemoveAt(place);
        return taken[^1];
    }

    /// <summary>At its end, the arrays that were taken within it are spare.</summary>
    internal readonly ref struct Scope(int takenBefore, bool isOutermost)
    {
        public void Dispose()
        {
            var (taken, spare) = (current!.taken, current.spare);
            for (var i = takenBefore; i < taken.Count; i++)
                spare.Add(taken[i]);
            taken.RemoveRange(takenBefore, taken.Count - takenBefore);
            if (isOutermost)
                current = null;
        }
    }
}
