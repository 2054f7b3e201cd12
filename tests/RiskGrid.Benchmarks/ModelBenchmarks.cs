using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Volatility;
using RiskGrid.Embedded;

namespace RiskGrid.Benchmarks;

/// <summary>Daily refits of the stocks-and-bonds fund.</summary>
internal static class ModelBenchmarks
{
    private const int Days = 2599;

    public static async Task Refits()
    {
        await using var grid = await EmbeddedGrid.StartAsync();
        await grid.Client.LoadAsync("fund", Shared.Book("stocks-and-bonds"));
        double[] pnl = [.. (await grid.Client.PnlHistoryAsync("fund", new() { AllDays = true })).Portfolios[0].Pnl];

        // On one thread, as R is, and in slices that each start cold, as a backtest's workers do.
        double[] Roll(string model, int count) => [.. Enumerable.Range(pnl.Length - count, count).Chunk(512).SelectMany(days =>
        {
            var forecaster = ((PnlModel)ModelCatalogue.Parse(model)).Start(pnl, 0.01);
            return Array.ConvertAll(days, day => forecaster.Forecast(day).Var);
        })];

        // fGarch starts its recursion one step earlier and stops at a looser tolerance.
        (string, string, int, double)[] cases =
            [("qr", "one", Days, 1e-8), ("qr:lambda=0.96+0.9,window=520,intercept=true", "three", Days, 1e-8), ("normal:vol=garch", "garch", 200, 5e-3)];
        foreach (var (model, mode, count, allowed) in cases)
        {
            var (ours, (seconds, answers)) = (Measure.Seconds(() => Roll(model, count)), Measure.Peer("refits.R", new() { ["pnl"] = pnl }, mode, count));
            Measure.Compare($"{count:N0} daily refits of {model}", new([ours], seconds), Measure.Difference(Roll(model, count), answers, allowed));
        }

        var ratio = Measure.Seconds(() => WithMathNet(pnl, 200)) / Measure.Seconds(() => Roll("normal:vol=garch", 200));
        Console.WriteLine($"  The GARCH likelihood under MathNet's bounded BFGS, also warm: {ratio:0.0} times as long.");
    }

    public static async Task Backtests()
    {
        await using var grid = await EmbeddedGrid.StartAsync();
        await grid.Client.LoadAsync("fund", Shared.Book("stocks-and-bonds"));
        foreach (var model in new[] { "study", "commit" })
        {
            var seconds = await Measure.Seconds(0, 1, _ => grid.Client.BacktestAsync("fund", new() { From = new(2013, 2, 11), Models = [model] }));
            Console.WriteLine($"  {model}, {Days:N0} days, with every test: {seconds:0.0} s");
        }
    }

    private static void WithMathNet(double[] pnl, int count)
    {
        var vectors = Vector<double>.Build;
        var (point, lower, upper) = (vectors.Dense([0.03, 0.89, 0.08]), vectors.Dense([1e-8, 0, 0]), vectors.Dense([1.0, 1, 1]));
        var track = new GarchTrack(new Garch(false), pnl, 1000);
        for (var day = pnl.Length - count; day < pnl.Length; day++)
        {
            track.MoveTo(day);
            var objective = ObjectiveFunction.Gradient(parameters =>
            {
                var gradient = new double[3];
                return (track.Evaluate([.. parameters], gradient), vectors.Dense(gradient));
            });
            point = new BfgsBMinimizer(1e-7, 1e-10, 1e-14).FindMinimum(objective, lower, upper, point).MinimizingPoint;
        }
    }
}
