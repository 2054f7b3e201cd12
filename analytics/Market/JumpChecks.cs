using MathNet.Numerics.Statistics;

namespace RiskGrid.Analytics.Market;

/// <summary>
/// Looks for spikes, splits and changes of unit. A real crash raises volatility around it, so a jump counts only where it stands out from
/// the days both before and after it. Moves are in percentage points for a rate, and in logarithms for the rest.
/// </summary>
internal static class JumpChecks
{
    private const int Neighbours = 10;

    // One stock in ten has had a real fall of a fifth or a quarter. So the smallest splits are raised only where they weigh most.
    private const int RecentDays = 260;

    private static readonly int[] SplitRatios = [2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50];

    // A bad day's fall can be as large as these, so they must fit closely, and the days after them must be calm.
    private static readonly (int New, int Old)[] UnevenSplits = [(3, 2), (4, 3), (5, 4), (5, 3), (5, 2), (7, 2)];

    public static IEnumerable<Finding> Findings(Series series, DateOnly[] dates, double[] values)
    {
        var least = series.Kind.IsYield() ? 0.6 : series.Kind switch { SeriesKind.Fx => 0.05, SeriesKind.Volatility => 0.7, _ => 0.15 };
        var moves = DailyMoves(series.Kind, values);
        for (var t = 1; t < values.Length; t++)
        {
            var size = Math.Abs(moves[t]);
            if (size < least)
                continue;
            var usual = UsualSize(moves, t);
            var move = $"{series.Id} goes from {values[t - 1]:G7} to {values[t]:G7} on {dates[t]:O}";
            if (series.Kind == SeriesKind.Price && Math.Abs(size - Math.Log(100)) < 0.25)
            {
                var message = $"{move}, about 100-fold, which looks like a switch between pence and pounds. Put all its prices in one unit.";
                yield return new(dates[t], dates[t], message);
            }
            else if (size > 12 * usual && t + 1 < values.Length && Math.Abs(moves[t] + moves[t + 1]) < (0.12 * size) + usual)
            {
                var message = $"{move} and back to {values[t + 1]:G7} the next day, which looks like a bad value. Check that spike.";
                yield return new(dates[t], dates[t + 1], message);

                // The way back is no second jump.
                t++;
            }
            else if (size > 16 * usual && (LastingJump(series.Kind, moves[t], usual) ?? UnevenSplit(series.Kind, moves, t, usual)) is { } diagnosis)
            {
                yield return new(dates[t], dates[t], $"{move}, {diagnosis}");
            }
        }
    }

    private static double[] DailyMoves(SeriesKind kind, double[] values)
    {
        var moves = new double[values.Length];
        for (var t = 1; t < values.Length; t++)
        {
            if (kind.IsYield())
                moves[t] = values[t] - values[t - 1];
            else if (values[t] > 0 && values[t - 1] > 0)
                moves[t] = Math.Log(values[t] / values[t - 1]);
        }

        return moves;
    }

    // The median move before a day or after the next, whichever is larger.
    private static double UsualSize(double[] moves, int day)
    {
        double Median(int from, int to) => from < to ? moves[from..to].Select(Math.Abs).Median() : 0;
        return Math.Max(Median(Math.Max(day - Neighbours, 1), day), Median(day + 2, Math.Min(day + 2 + Neighbours, moves.Length)));
    }

    private static string? LastingJump(SeriesKind kind, double move, double usual)
    {
        var size = Math.Abs(move);
        var tolerance = 0.04 + Math.Min(2 * usual, 0.04);
        var split = Array.Find(SplitRatios, ratio => Math.Abs(size - Math.Log(ratio)) < tolerance);
        if (kind == SeriesKind.Price && split > 0)
        {
            var terms = move < 0 ? $"{split}-for-1" : $"1-for-{split}";
            return $"which looks like an unadjusted {terms} split. Use adjusted closes.";
        }

        var largest = kind switch { SeriesKind.Volatility => double.PositiveInfinity, _ when kind.IsYield() => 2, _ => 1.2 };
        return size > largest ? "a jump far beyond its other moves. Check for a split or a change of unit." : null;
    }

    private static string? UnevenSplit(SeriesKind kind, double[] moves, int day, double usual)
    {
        var (more, fewer) = Array.Find(UnevenSplits, terms => Math.Abs(moves[day] + Math.Log((double)terms.New / terms.Old)) < 0.005 + (2 * usual));
        var isCalm = moves.Skip(day + 1).Take(3).All(move => Math.Abs(move) < 4 * usual);
        var counts = 2 * more >= 3 * fewer || moves.Length - day <= RecentDays;
        return kind == SeriesKind.Price && more > 0 && isCalm && counts
            ? $"which is a very bad day or an unadjusted {more}-for-{fewer} split. If it is a split, use adjusted closes."
            : null;
    }
}
