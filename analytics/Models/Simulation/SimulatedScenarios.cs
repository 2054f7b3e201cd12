using System.Collections.Concurrent;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Models.Simulation;

/// <summary>The size of a simulation and the shape of its shocks.</summary>
/// <param name="Freedom">The degrees of freedom of Student t shocks, or null for normal ones.</param>
internal sealed record SimulationPlan(Draws Draws, int Paths, int Days, double? Freedom);

/// <summary>Simulated paths of the factors. A factor is simulated when it is first asked for.</summary>
internal sealed class SimulatedScenarios(SimulationPlan plan, Func<FactorId, FactorProcess> describe) : Scenarios
{
    // Rows are cut from arrays that are large enough for the collector to leave where they are.
    private const int RowsInSlab = 32;

    private readonly ConcurrentDictionary<FactorId, ReadOnlyMemory<double>> simulated = [];
    private readonly Lock simulating = new();

    public override int Count => plan.Paths;

    public override long Bytes => base.Bytes + ((long)simulated.Count * plan.Paths * sizeof(double));

    private int Blocks => (plan.Paths + Draws.Block - 1) / Draws.Block;

    public override ReadOnlyMemory<double> Changes(FactorId factor)
    {
        if (!simulated.ContainsKey(factor))
            Prepare([factor]);
        return simulated[factor];
    }

    public override void Prepare(FactorId[] factors)
    {
        if (Array.TrueForAll(factors, simulated.ContainsKey))
            return;
        lock (simulating)
        {
            var processes = factors.Where(factor => !simulated.ContainsKey(factor)).Select(describe).ToArray();
            if (processes.Length == 0)
                return;

            Memory<double>[] rows = [.. processes.Chunk(RowsInSlab).SelectMany(some => NewRows(some.Length))];
            var loadings = Loadings(processes);
            Parallel.For(0, Blocks, () => new Simulator(plan, processes, loadings), (block, _, simulator) =>
            {
                simulator.Run(block, rows, block * Draws.Block);
                return simulator;
            }, _ => { });
            for (var i = 0; i < rows.Length; i++)
                simulated[processes[i].Id] = rows[i][..plan.Paths];
        }
    }

    /// <summary>The holdings' P&amp;L on every path, without keeping the factors' paths.</summary>
    public double[] StreamPnl(Holdings holdings)
    {
        var pnl = new double[plan.Paths];
        var processes = Array.ConvertAll(holdings.Factors, factor => describe(factor));
        if (processes.Length == 0)
            return pnl;
        var simulator = new Simulator(plan, processes, Loadings(processes));
        var changes = Array.ConvertAll(processes, _ => new double[Draws.Block]);
        var rows = Array.ConvertAll(changes, row => row.AsMemory());
        var scenarios = new ExplicitScenarios(Draws.Block, holdings.Factors.Zip(changes).ToDictionary());
        for (var block = 0; block < Blocks; block++)
        {
            simulator.Run(block, rows, 0);
            var rest = pnl.AsSpan(block * Draws.Block);
            holdings.Pnl(scenarios).AsSpan(0, Math.Min(Draws.Block, rest.Length)).CopyTo(rest);
        }

        return pnl;
    }

    private static double[] Loadings(FactorProcess[] processes) => PanelProduct.Pack(Array.ConvertAll(processes, process => process.Loadings));

    private IEnumerable<Memory<double>> NewRows(int count)
    {
        var length = Blocks * Draws.Block;
        var slab = GC.AllocateUninitializedArray<double>(count * length);
        return Enumerable.Range(0, count).Select(i => slab.AsMemory(i * length, length));
    }

    /// <summary>The buffers with which one thread simulates block after block.</summary>
    private sealed class Simulator(SimulationPlan plan, FactorProcess[] processes, double[] loadings)
    {
        private readonly double[] shocks = new double[Draws.Block];
        private readonly double[][] common = Array.ConvertAll(processes, _ => new double[Draws.Pairs]);
        private readonly double[][] sigmas =
            Array.ConvertAll(processes, process => new double[plan.Days > 1 && process.Garch is not null ? Draws.Block : 0]);

        /// <summary>Writes each factor's changes on a block's paths to its row, from <paramref name="start"/> on.</summary>
        public void Run(int block, Memory<double>[] rows, int start)
        {
            for (var day = 0; day < plan.Days; day++)
            {
                PanelProduct.Multiply(loadings, plan.Draws.Common(block, day), plan.Draws.Depth, common);
                var mixing = plan.Freedom is { } freedom ? plan.Draws.Mixing(freedom, block, day) : null;

                // All that a day does to a factor is done while its paths are in the processor's cache.
                for (var i = 0; i < processes.Length; i++)
                {
                    var states = rows[i].Span.Slice(start, Draws.Block);
                    if (day == 0)
                    {
                        states.Clear();
                        Array.Fill(sigmas[i], processes[i].Sigma);
                    }

                    Shock(common[i], mixing);
                    processes[i].Step(shocks, states, sigmas[i]);
                    if (day == plan.Days - 1)
                        processes[i].Finish(states);
                }
            }
        }

        private void Shock(double[] drawn, double[]? mixing)
        {
            if (mixing is not null)
                TensorPrimitives.Multiply<double>(drawn, mixing, drawn);
            drawn.CopyTo(shocks, 0);
            TensorPrimitives.Negate<double>(drawn, shocks.AsSpan(Draws.Pairs));
        }
    }
}
