using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using RiskGrid.Analytics.Models.Simulation;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Benchmarks;

/// <summary>Each kernel on one core, as a share of what that core can do with its data in registers.</summary>
internal static class KernelBenchmarks
{
    public static Task Run()
    {
        const int days = 1507, held = 200, steps = 1_000_000;
        var spin = Measure.Seconds(() => _ = Vector512.IsHardwareAccelerated ? Spin<WideLanes>(steps) : Spin<PortableLanes>(steps));
        var peak = 2.0 * 8 * (Vector512.IsHardwareAccelerated ? 12 : 6) * steps / spin / 1e9;
        Console.WriteLine($"  Peak with {(Vector512.IsHardwareAccelerated ? 512 : 256)}-bit vectors: {peak:0} GFLOPS");
        void Report(string kernel, double multiplications, Action work)
        {
            var rate = 2 * multiplications / Measure.Seconds(work) / 1e9;
            Console.WriteLine($"  {kernel}: {rate:0.0} GFLOPS, {rate / peak:0%} of the peak and {rate / 70:0%} of 70");
        }

        // Rows are picked from 500 as portfolios pick them, so they come from the shared cache and not the core's own.
        var (random, all) = (new Random(1), Enumerable.Range(0, 500).Select(i => (ReadOnlyMemory<double>)Simulated.Normal(i, days)).ToArray());
        var (weights, gradient, dots) = (Simulated.Normal(1, held), Simulated.Normal(2, days), new double[2 * held]);
        int[] Picks() => [.. Enumerable.Range(0, all.Length).OrderBy(_ => random.Next()).Take(held)];
        WeightedSum[] batch = [.. Enumerable.Range(0, 128).Select(_ => new WeightedSum(Picks(), weights, new double[days]))];
        var cells = (double)batch.Length * held * days;
        Report("P&L of a batch, by tiles", cells, () => SparseProduct.Multiply(all, batch));
        Report("P&L of one portfolio, as weighted rows", cells, () => Array.ForEach(batch, sum => SparseProduct.Multiply(all, [sum])));
        Report("The same with TensorPrimitives", cells, () => Array.ForEach(batch, sum =>
            Array.ForEach(sum.Picks, pick => TensorPrimitives.FusedMultiplyAdd(all[pick].Span, 0.5, sum.Sum, sum.Sum))));
        void Marginals(Func<WeightedSum, double[]> second)
        {
            var products = new RowDots(all, batch.Length, 1e-12);
            Array.ForEach(batch, sum => products.Add(sum.Picks, sum.Sum, second(sum), dots));
            products.Fill();
        }

        Report("Marginals of a batch, as dot products", 2 * cells, () => Marginals(_ => gradient));
        Report("The same where one product serves both gradients, counted as two", 2 * cells, () => Marginals(sum => sum.Sum));
        Report("The same with TensorPrimitives", 2 * cells, () => Array.ForEach(batch, sum => Array.ForEach(sum.Picks, pick =>
            (dots[0], dots[1]) = (TensorPrimitives.Dot<double>(all[pick].Span, sum.Sum), TensorPrimitives.Dot<double>(all[pick].Span, gradient)))));

        double[][] loadings = [.. all.Select(row => row[..260].ToArray())], paths = Array.ConvertAll(all, _ => new double[Draws.Pairs]);
        var (packed, draws) = (PanelProduct.Pack(loadings), Draws.For(1, 260).Common(0, 0));
        Report("Simulation, as a panel product", 500.0 * 260 * Draws.Pairs, () => PanelProduct.Multiply(packed, draws, 260, paths));
        var (left, right) = (Matrix<double>.Build.DenseOfRowArrays(loadings), Matrix<double>.Build.Dense(260, Draws.Pairs, draws));
        MathNet.Numerics.Control.UseSingleThread();
        Report("The same with MathNet", 500.0 * 260 * Draws.Pairs, () => left.Multiply(right));
        MathNet.Numerics.Control.UseMultiThreading();
        return Task.CompletedTask;
    }

    // Twelve registers' worth of sums that don't wait for each other keep both multipliers busy.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Spin<T>(int steps) where T : struct, ILanes<T>
    {
        T x = T.Broadcast(1e-3), a = T.Broadcast(1), b = T.Broadcast(2), c = T.Broadcast(3), d = T.Broadcast(4), e = T.Broadcast(5), f = T.Broadcast(6);
        T g = T.Broadcast(7), h = T.Broadcast(8), j = T.Broadcast(9), k = T.Broadcast(10), m = T.Broadcast(11), n = T.Broadcast(12);
        for (var i = 0; i < steps; i++)
        {
            a = T.MultiplyAdd(x, x, a);
            b = T.MultiplyAdd(x, x, b);
            c = T.MultiplyAdd(x, x, c);
            d = T.MultiplyAdd(x, x, d);
            e = T.MultiplyAdd(x, x, e);
            f = T.MultiplyAdd(x, x, f);
            if (!T.IsWide)
                continue;
            g = T.MultiplyAdd(x, x, g);
            h = T.MultiplyAdd(x, x, h);
            j = T.MultiplyAdd(x, x, j);
            k = T.MultiplyAdd(x, x, k);
            m = T.MultiplyAdd(x, x, m);
            n = T.MultiplyAdd(x, x, n);
        }

        return Vector256.Sum(a.Fold() + b.Fold() + c.Fold() + d.Fold() + e.Fold() + f.Fold())
            + Vector256.Sum(g.Fold() + h.Fold() + j.Fold() + k.Fold() + m.Fold() + n.Fold());
    }
}
