using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;

namespace RiskGrid.Benchmarks;

/// <summary>Timing, and the peers' scripts.</summary>
internal static class Measure
{
    /// <summary>The median time of some repeats, after so many that are not counted. The work is given the repeat's number.</summary>
    public static async Task<double> Seconds(int warmUps, int repeats, Func<int, Task> work)
    {
        var times = new double[warmUps + repeats];
        for (var i = 0; i < times.Length; i++)
        {
            var began = Stopwatch.GetTimestamp();
            await work(i);
            times[i] = Stopwatch.GetElapsedTime(began).TotalSeconds;
        }

        return times[warmUps..].Median();
    }

    /// <summary>The time of each of a server's first runs, back to back. The work is given the run's number, from 0.</summary>
    public static async Task<EarlyRuns> FirstRuns(int firstCounted, int counted, Func<int, Task> work)
    {
        var times = new double[firstCounted - 1 + counted];
        for (var i = 0; i < times.Length; i++)
            times[i] = await Seconds(0, 1, _ => work(i));
        return new(times, firstCounted);
    }

    /// <summary>The median time of work on this thread, repeated for a second each to warm up and to count.</summary>
    public static double Seconds(Action work)
    {
        List<double> times = [];
        for (var watch = Stopwatch.StartNew(); watch.Elapsed.TotalSeconds < 2 || times.Count < 3;)
        {
            var began = watch.Elapsed.TotalSeconds;
            work();
            if (began > 1)
                times.Add(watch.Elapsed.TotalSeconds - began);
        }

        return times.Median();
    }

    /// <summary>Times two rivals in turn, so that a machine whose speed drifts favours neither. Each is given the round's number.</summary>
    public static async Task<Race> InTurn(int rounds, Func<int, Task<double>> ours, Func<int, Task<double>> theirs)
    {
        var race = new Race(new double[rounds], new double[rounds]);
        for (var round = 0; round < rounds; round++)
            (race.Ours[round], race.Theirs[round]) = (await ours(round), await theirs(round));
        return race;
    }

    /// <summary>Runs a script on some arrays, and returns the times that it printed and the answers that it wrote.</summary>
    public static (double[] Seconds, double[] Answers) Peer(string script, Dictionary<string, double[]> inputs, params object[] arguments)
    {
        using var folder = new TempFolder();
        foreach (var (name, values) in inputs)
            folder.Write(name, MemoryMarshal.AsBytes(values.AsSpan()).ToArray());
        var printed = Command(
            script.EndsWith(".R", StringComparison.Ordinal) ? "Rscript" : "/usr/bin/python3",
            [Path.Combine(Shared.Repository, "tests/RiskGrid.Benchmarks/peers", script), folder.Path, .. arguments.Select(argument => $"{argument}")]);
        var times = printed.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return (
            Array.ConvertAll(times, time => double.Parse(time, CultureInfo.InvariantCulture)),
            MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(folder["answers"]).AsSpan()).ToArray());
    }

    public static string Command(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        var (errors, output) = (process.StandardError.ReadToEndAsync(), process.StandardOutput.ReadToEnd());
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed: {errors.Result}");
    }

    /// <summary>The largest difference between two answers, relative to a scale for each, which must be within what is allowed.</summary>
    public static double Difference(IEnumerable<double> ours, IEnumerable<double> theirs, double allowed, IEnumerable<double> scales = null)
    {
        var worst = ours.Zip(theirs, scales ?? ours).Max(pair => Math.Abs((pair.First - pair.Second) / pair.Third));
        return worst <= allowed ? worst : throw new InvalidOperationException($"The answers differ by {worst:G2}, and {allowed:G2} is allowed.");
    }

    public static void Compare(string work, Race race, double difference) =>
        Console.WriteLine($"  {work}: {race}. The answers differ by at most {difference:0.#e0}.");
}
