using RiskGrid.Benchmarks;

(string Name, Func<Task> Run)[] all =
[
    ("firm", FirmBenchmarks.Run), ("options", FirmBenchmarks.Options), ("autorun", FirmBenchmarks.Auto), ("mc", FirmBenchmarks.MonteCarlo),
    ("american", InstrumentBenchmarks.American), ("bonds", InstrumentBenchmarks.Bonds), ("whatif", FirmBenchmarks.WhatIf), ("latency", FirmBenchmarks.Latency),
    ("refits", ModelBenchmarks.Refits), ("backtests", ModelBenchmarks.Backtests), ("auto", AutoStudy.Run), ("kernels", KernelBenchmarks.Run),
    ("start", ScaleBenchmarks.Start), ("reading", ScaleBenchmarks.Reading), ("size", ScaleBenchmarks.Size), ("memory", ScaleBenchmarks.Memory),
    ("frtb", ScaleBenchmarks.Frtb), ("shares", SiloBenchmarks.Shares), ("silos", SiloBenchmarks.Run),
];
if (args.Except(all.Select(benchmark => benchmark.Name)).Any() || !Directory.Exists(Shared.Root))
{
    var names = string.Join(", ", all.Select(benchmark => benchmark.Name));
    Console.Error.WriteLine($"The benchmarks are {names}. They need the reference data in {Shared.Root}.");
    return 2;
}

foreach (var (name, run) in all.Where(benchmark => args.Length == 0 || args.Contains(benchmark.Name)))
{
    Console.WriteLine($"\n{name}");
    await run();
}

return 0;
