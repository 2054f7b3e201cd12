using MathNet.Numerics.Distributions;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Formats.Demo;

/// <summary>A made-up market from a fixed seed, with fat tails, volatility that clusters and rises after losses, and one crisis.</summary>
internal sealed class SimulatedMarket
{
    private const int Seed = 7;

    private static readonly (DateOnly From, DateOnly To) Crisis = (new(2020, 2, 24), new(2020, 3, 20));

    // The shock that all markets share, and the volatility that scales them all, which is about 1 on a usual day.
    private readonly double[] common;
    private readonly double[] scales;

    public SimulatedMarket(DateOnly first, DateOnly last)
    {
        var days = Enumerable.Range(first.DayNumber, last.DayNumber - first.DayNumber + 1).Select(DateOnly.FromDayNumber);
        Dates = [.. days.Where(date => date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday))];
        common = FatTailed("world");
        scales = new double[Dates.Length];
        var variance = 1.0;
        for (var t = 0; t < Dates.Length; t++)
        {
            var inCrisis = Dates[t] >= Crisis.From && Dates[t] <= Crisis.To;
            scales[t] = Math.Sqrt(inCrisis ? Math.Max(variance, 12) : variance);
            common[t] = (scales[t] * common[t]) - (inCrisis ? 1.9 : 0);
            var reaction = common[t] < 0 ? 0.14 : 0.02;
            var ceiling = inCrisis ? 16 : Math.Max(0.93 * variance, 2.5);
            variance = Math.Min(0.035 + (0.88 * variance) + (reaction * common[t] * common[t]), ceiling);
        }
    }

    public DateOnly[] Dates { get; }

    /// <summary>Daily moves of about the given size, tied to the world's shock by a correlation.</summary>
    public double[] Moves(string name, double size, double correlation)
    {
        var ownWeight = Math.Sqrt(1 - (correlation * correlation));
        return [.. FatTailed(name).Select((own, t) => size * ((correlation * common[t]) + (ownWeight * Math.Sqrt(scales[t]) * own)))];
    }

    /// <summary>The prices that end at a given level, from logarithmic moves and a slight rise.</summary>
    public static double[] Prices(double[] moves, double last, double drift = 0.0003)
    {
        var prices = new double[moves.Length];
        var price = last;
        for (var t = moves.Length - 1; t >= 0; t--)
        {
            prices[t] = price;
            price /= Math.Exp(moves[t] + drift);
        }

        return prices;
    }

    public double[] Stock(string name, double[] index, double beta, double last) =>
        Prices([.. Moves(name, 0.012, 0).Zip(index, (own, market) => own + (beta * market))], last);

    /// <summary>Zero rates in percent: a level and a slope that wander and revert.</summary>
    public double[][] Curve(string name, double level, double[] years)
    {
        var levels = Reverting(Moves($"{name} level", 0.045, 0.2));
        var slopes = Reverting(Moves($"{name} slope", 0.03, 0));
        return Array.ConvertAll(years, tenor => Reverting(Moves($"{name} {tenor}", 0.004, 0))
            .Select((own, t) => level + levels[t] + own + ((slopes[t] - 0.6) * Math.Exp(-tenor / 4)))
            .ToArray());
    }

    /// <summary>An implied volatility in percent, which follows that of the shared shock.</summary>
    public double[] Volatility(string name) =>
        [.. Reverting(Moves(name, 0.012, -0.6), 0.95).Select((own, t) => (7 + (10 * scales[Math.Min(t + 1, scales.Length - 1)])) * Math.Exp(own))];

    /// <summary>A credit spread in percent, which widens when stocks fall, and ends at a given level.</summary>
    public double[] Spread(string name, double last)
    {
        var own = Reverting(Moves(name, 0.006, 0), 0.99);
        var logarithms = Reverting(Moves("credit", 0.013, -0.75), 0.99).Zip(own, (shared, rest) => shared + rest).ToArray();
        return Array.ConvertAll(logarithms, logarithm => last * Math.Exp(logarithm - logarithms[^1]));
    }

    private static double[] Reverting(double[] moves, double memory = 0.998)
    {
        var level = 0.0;
        return Array.ConvertAll(moves, move => level = (memory * level) + move);
    }

    // Student's t with five degrees of freedom, at unit variance.
    private double[] FatTailed(string name) =>
        [.. StudentT.Samples(RandomStreams.For(Seed, name), 0, Math.Sqrt(3.0 / 5), 5).Take(Dates.Length).Select(shock => Math.Clamp(shock, -5, 5))];
}
