using System.Buffers;
using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models.Simulation;

/// <summary>
/// The random numbers of a simulation, in blocks of paths. Half of each block's paths are the other half with the sign turned.
/// Every number depends only on the seed and its place, so a factor's paths are the same whatever is simulated beside it.
/// </summary>
internal sealed class Draws
{
    public const int Pairs = 512;
    public const int Block = 2 * Pairs;

    private const int ShocksAtOnce = 64;
    private const long MostKeptBytes = 128 << 20;

    // Drawing costs more than using the numbers, so simulations that are alive at the same time share them.
    private static readonly ConcurrentDictionary<(int Seed, int Depth), WeakReference<Draws>> Alive = [];

    private readonly ConcurrentDictionary<(string Purpose, int Block), Lazy<double[]>> kept = [];
    private readonly int seed;

    private Draws(int seed, int depth)
    {
        this.seed = seed;
        Depth = depth;
    }

    /// <summary>The common shocks on each path.</summary>
    public int Depth { get; }

    public static Draws For(int seed, int depth)
    {
        foreach (var entry in Alive.Where(entry => !entry.Value.TryGetTarget(out _)))
            Alive.TryRemove(entry);
        if (Alive.TryGetValue((seed, depth), out var reference) && reference.TryGetTarget(out var shared))
            return shared;
        var draws = new Draws(seed, depth);
        Alive[(seed, depth)] = new(draws);
        return draws;
    }

    /// <summary>Standard normal shocks that all factors load on, in the layout of <see cref="PanelProduct"/>.</summary>
    public double[] Common(int block, int day) => Get($"common {day}", block, day == 0, random =>
    {
        // Drawn shock by shock, so that a deeper set of draws starts with the same numbers. Many are laid out at once, since memory is
        // written quickest in order.
        var panels = GC.AllocateUninitializedArray<double>(Depth * Pairs);
        var rows = ArrayPool<double>.Shared.Rent(ShocksAtOnce * Pairs);
        for (var first = 0; first < Depth; first += ShocksAtOnce)
        {
            var count = Math.Min(ShocksAtOnce, Depth - first);
            for (var t = 0; t < count; t++)
                RandomStreams.FillNormal(random, rows.AsSpan(t * Pairs, Pairs));
            PanelProduct.Place(rows.AsSpan(0, count * Pairs), first, Depth, panels);
        }

        ArrayPool<double>.Shared.Return(rows);

        return panels;
    });

    /// <summary>√(ν/χ²), which turns a path's normal shocks into Student's t.</summary>
    public double[] Mixing(double freedom, int block, int day) => Get($"mixing {freedom} {day}", block, day == 0, random =>
        [.. ChiSquared.Samples(random, freedom).Take(Pairs).Select(chi => Math.Sqrt(freedom / Math.Max(chi, 1e-60)))]);

    private double[] Get(string purpose, int block, bool keep, Func<RandomSource, double[]> draw) =>
        keep && (block + 1L) * Depth * Pairs * sizeof(double) <= MostKeptBytes
            ? kept.GetOrAdd((purpose, block), _ => new(() => draw(RandomStreams.For(seed, purpose, block)))).Value
            : draw(RandomStreams.For(seed, purpose, block));
}
