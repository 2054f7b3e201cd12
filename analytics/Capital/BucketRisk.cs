namespace RiskGrid.Analytics.Capital;

/// <summary>One bucket in one correlation scenario (MAR21.4(4), 21.5(3)).</summary>
/// <param name="Charge">K.</param>
/// <param name="Sum">S, of the weighted sensitivities.</param>
/// <param name="Slopes">∂K by each weighted sensitivity.</param>
/// <param name="IsDown">For curvature, whether the downward shock was selected.</param>
internal sealed record BucketRisk(double Charge, double Sum, double[] Slopes, bool IsDown = false)
{
    /// <summary>The three scenarios of a bucket.</summary>
    /// <param name="weights">Of each net sensitivity.</param>
    public static BucketRisk[] Of(NetBucket nets, double[] weights, FrtbRules rules)
    {
        var bucket = rules.Bucket(nets.First);
        double[] amounts = [.. nets.Nets.Select(net => net.Amount * weights[net.Place])];
        if (nets.First.Measure == SensitivityMeasure.Curvature)
        {
            double[] downs = [.. nets.Nets.Select(net => net.Down)];
            var correlation = Math.Pow(bucket?.NameCorrelation ?? 1, 2);
            double? CorrelationIn(int scenario) => bucket?.IsOther == true ? null : FrtbRules.InScenario(correlation, scenario);
            return [.. Enumerable.Range(0, 3).Select(scenario => Selected(amounts, downs, CorrelationIn(scenario)))];
        }

        if (bucket?.IsOther != true)
            return Correlated(nets, amounts, rules);
        var gross = new BucketRisk(amounts.Sum(Math.Abs), amounts.Sum(), Array.ConvertAll(amounts, amount => (double)Math.Sign(amount)));
        return [gross, gross, gross];
    }

    // Σ ρ WS is taken over the cells' totals as if all names differed, and then corrected within each name,
    // so the work grows with the factors and not with their pairs.
    private static BucketRisk[] Correlated(NetBucket bucket, double[] amounts, FrtbRules rules)
    {
        var totals = new double[bucket.Cells.Count];
        foreach (var net in bucket.Nets)
            totals[net.Cell] += amounts[net.Place];

        double[][] sums = [new double[amounts.Length], new double[amounts.Length], new double[amounts.Length]];
        foreach (var cell in bucket.Cells)
        {
            double[][] InScenarios(bool isSameName)
            {
                var correlations = bucket.Cells.ConvertAll(other => rules.Within(cell[0].Factor, other[0].Factor, isSameName));
                return [.. Enumerable.Range(0, 3).Select(scenario => correlations.Select(rho => FrtbRules.InScenario(rho, scenario)).ToArray())];
            }

            var apart = InScenarios(isSameName: false);
            var same = InScenarios(isSameName: true);
            var shared = Array.ConvertAll(apart, correlations => TensorPrimitives.Dot<double>(correlations, totals));
            foreach (var net in cell)
            {
                for (var scenario = 0; scenario < 3; scenario++)
                    sums[scenario][net.Place] = shared[scenario] + WithinName(net, amounts, same[scenario], apart[scenario]);
            }
        }

        return Array.ConvertAll(sums, sum => FromSums(amounts, sum));
    }

    private static double WithinName(NetSensitivity net, double[] amounts, double[] same, double[] apart)
    {
        var sum = 0.0;
        var other = net;
        do
        {
            sum += (same[other.Cell] - apart[other.Cell]) * amounts[other.Place];
            other = other.Namesake;
        }
        while (other != net);
        return sum;
    }

    private static BucketRisk Selected(double[] ups, double[] downs, double? correlation)
    {
        var up = Curvature(ups, correlation);
        var down = Curvature(downs, correlation);
        return up.Charge > down.Charge || (up.Charge == down.Charge && up.Sum > down.Sum) ? up : down with { IsDown = true };
    }

    // Two gains are not paired, and a gain is not squared. Without a correlation, the losses are added up.
    private static BucketRisk Curvature(double[] figures, double? correlation)
    {
        var all = figures.Sum();
        var losses = figures.Sum(figure => Math.Max(figure, 0));
        return correlation is { } rho
            ? FromSums(figures, Array.ConvertAll(figures, figure => figure > 0 ? figure + (rho * (all - figure)) : rho * losses))
            : new(losses, all, Array.ConvertAll(figures, figure => figure > 0 ? 1.0 : 0));
    }

    private static BucketRisk FromSums(double[] amounts, double[] sums)
    {
        var charge = Math.Sqrt(Math.Max(TensorPrimitives.Dot<double>(amounts, sums), 0));
        return new(charge, amounts.Sum(), Array.ConvertAll(sums, sum => charge > 0 ? sum / charge : 0));
    }
}
