using MathNet.Numerics.Statistics;

namespace RiskGrid.Benchmarks;

/// <summary>The seconds of a new server's runs, from its first. The runtime compiles during those before <paramref name="FirstCounted"/>.</summary>
internal sealed record EarlyRuns(double[] Seconds, int FirstCounted)
{
    public double[] Counted => Seconds[(FirstCounted - 1)..];

    public double Median => Counted.Median();

    public Race Against(double theirs) => new(Counted, Array.ConvertAll(Counted, _ => theirs));

    public override string ToString() =>
        $"Runs 1 to {Seconds.Length} took {string.Join(", ", Seconds.Select(seconds => $"{1000 * seconds:0}"))} ms. They count from run {FirstCounted}.";
}
