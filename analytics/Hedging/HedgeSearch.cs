namespace RiskGrid.Analytics.Hedging;

/// <summary>
/// Looks for the smallest hedge, or the lowest risk. VaR is neither convex nor continuous in the hedge, so the search trusts no slope:
/// it scans rays for their first crossing of the limit, takes its directions from the least-variance hedges, and then swaps size between
/// candidates for as long as that helps.
/// </summary>
internal sealed class HedgeSearch(HedgeSpace space, bool scenariosAreDays)
{
    private const int FineSteps = 160;
    private const int CoarseSteps = 24;
    private const int Angles = 160;

    private static readonly double[] ExchangeShares = [1, 0.4, 0.15, 0.05, 0.015, 0.004];

    public HedgeTrial Smallest()
    {
        if (space.Smallest is not null)
            return space.Smallest;

        var directions = VarianceHedges.Path(space, scenariosAreDays);
        foreach (var direction in directions)
            Scan(direction, CoarseSteps);

        // Each candidate alone is scanned on the grid that it would get as the only one, so several never do worse than one.
        foreach (var direction in Axes())
            Scan(direction, FineSteps);
        foreach (var direction in Circle())
            Scan(direction, 2 * CoarseSteps);

        if (space.Smallest is null)
        {
            Descend();
            if (space.Smallest is null)
                return space.Lowest;
            Scan(space.PointOf(space.Smallest), FineSteps);
        }

        Exchange();
        return space.Smallest!;
    }

    public HedgeTrial Lowest()
    {
        foreach (var direction in VarianceHedges.Path(space, scenariosAreDays).Concat(Circle()))
            Scan(direction, CoarseSteps);
        foreach (var direction in Axes())
            Scan(direction, FineSteps);
        Descend();
        return space.Lowest;
    }

    private double[] Axis(int candidate, double length) => [.. Enumerable.Range(0, space.Count).Select(j => j == candidate ? length : 0)];

    private IEnumerable<double[]> Axes() => Enumerable.Range(0, space.Count).SelectMany(j => new[] { Axis(j, -1), Axis(j, 1) });

    // Two candidates span a plane that can be searched whole: evenly in size, and evenly in volatility.
    private IEnumerable<double[]> Circle()
    {
        if (space.Count != 2)
            yield break;
        double[][] stretches = [[1, 1], [space.Reach(Axis(0, 1)), space.Reach(Axis(1, 1))]];
        foreach (var stretch in stretches)
        {
            for (var i = 0; i < Angles; i++)
            {
                var angle = 2 * Math.PI * (i + 0.5) / Angles;
                yield return [stretch[0] * Math.Cos(angle), stretch[1] * Math.Sin(angle)];
            }
        }
    }

    // Walks out along a ray until it reaches the limit or outgrows the best hedge. The saw teeth of a quantile can dip under the limit
    // between two steps, so the last few steps are walked again more finely.
    private void Scan(double[] direction, int steps)
    {
        const int back = 3, finer = 16;
        var step = space.Reach(direction) / steps;
        if (step == 0)
            return;
        for (var i = 1; i <= steps; i++)
        {
            if (space.Size(direction, Math.Max(i - back, 0) * step) > space.Smallest?.Size)
                return;
            if (!space.Reaches(direction, i * step))
                continue;

            var fine = step / finer;
            var stepsBack = steps == FineSteps ? back : 1;
            var first = (Math.Max(i - stepsBack, 0) * finer) + 1;
            while (first < i * finer && !space.Reaches(direction, first * fine))
                first++;
            Bisect(direction, (first - 1) * fine, first * fine, 1e-11);
            return;
        }
    }

    private void Bisect(double[] direction, double failing, double reaching, double precision)
    {
        bool CanBeSmaller() => space.Size(direction, failing) < Math.Min(space.Size(direction, reaching), space.Smallest!.Size);
        while (reaching - failing > precision * reaching && CanBeSmaller())
        {
            var middle = (failing + reaching) / 2;
            if (space.Reaches(direction, middle))
                reaching = middle;
            else
                failing = middle;
        }
    }

    // Moves a share of the size from one candidate to another. If a slightly smaller hedge then reaches the limit, it shrinks further.
    private void Exchange()
    {
        foreach (var share in ExchangeShares)
        {
            for (var round = 0; round < 12; round++)
            {
                if (!ExchangeOnce(share))
                    break;
            }
        }

        Shrink(space.PointOf(space.Smallest!), 1e-11);
    }

    private bool ExchangeOnce(double share)
    {
        var improved = false;
        foreach (var (from, to, sign) in Moves())
        {
            var point = space.PointOf(space.Smallest!);
            var moved = Math.Min(share * space.Smallest!.Size, Math.Abs(point[from]));
            if (moved == 0 || point[to] * sign < 0)
                continue;
            point[from] -= Math.CopySign(moved, point[from]);
            point[to] += sign * moved;
            improved |= Shrink(point, 1e-4);
        }

        return improved;
    }

    private IEnumerable<(int From, int To, int Sign)> Moves() =>
        from source in Enumerable.Range(0, space.Count)
        where space.Smallest!.Amounts[source] != 0
        from target in Enumerable.Range(0, space.Count)
        from sign in new[] { -1, 1 }
        where source != target
        select (source, target, sign);

    private bool Shrink(double[] point, double precision)
    {
        var size = space.Smallest!.Size;
        var gap = 2 * precision;
        if (!space.Reaches(point, 1 - gap))
            return false;
        while (gap < 0.25 && space.Reaches(point, 1 - (4 * gap)))
            gap *= 4;
        Bisect(point, Math.Max(1 - (4 * gap), 0), 1 - gap, precision);
        return space.Smallest.Size < size;
    }

    // A pattern search from the lowest point, with steps that halve. It stops early once some point reaches the limit.
    private void Descend()
    {
        var reaches = Enumerable.Range(0, space.Count).Select(j => space.Reach(Axis(j, 1))).ToArray();
        var finest = space.Count > 2 ? 1e-3 : 1e-6;
        var step = 0.1;
        for (var round = 0; round < 60 && step > finest && space.Smallest is null; round++)
        {
            var before = space.Lowest.Risk;
            for (var j = 0; j < space.Count; j++)
            {
                var point = space.PointOf(space.Lowest);
                foreach (var amount in new[] { point[j] - (step * reaches[j]), point[j] + (step * reaches[j]) })
                {
                    point[j] = amount;
                    space.Reaches(point, 1);
                }
            }

            if (before - space.Lowest.Risk <= 1e-3 * Math.Abs(before))
                step /= 2;
        }
    }
}
