namespace RiskGrid.Analytics.Capital;

/// <summary>The net sensitivity to one factor, and what one more unit of it would add to the capital.</summary>
internal sealed class NetSensitivity(FrtbFactor factor)
{
    public FrtbFactor Factor => factor;

    public double Amount { get; set; }

    public double Down { get; set; }

    public double PerAmount { get; set; }

    public double PerDown { get; set; }

    public double Allocated => (Amount * PerAmount) + (Down * PerDown);
}

/// <summary>One bucket in one correlation scenario (MAR21.4(4), 21.5(3)).</summary>
/// <param name="Charge">K.</param>
/// <param name="Sum">S, of the weighted sensitivities.</param>
/// <param name="Slopes">∂K by each weighted sensitivity.</param>
/// <param name="IsDown">For curvature, whether the downward shock was selected.</param>
internal sealed record BucketRisk(double Charge, double Sum, double[] Slopes, bool IsDown = false)
{
    /// <summary>The three scenarios of a bucket.</summary>
    /// <param name="weights">Of each net sensitivity.</param>
    public static BucketRisk[] Of(NetSensitivity[] nets, double[] weights, FrtbRules rules)
    {
        var bucket = rules.Bucket(nets[0].Factor);
        int[] scenarios = [0, 1, 2];
        double[] amounts = [.. nets.Select((net, k) => net.Amount * weights[k])];
        if (nets[0].Factor.Measure == SensitivityMeasure.Curvature)
        {
            var downs = Array.ConvertAll(nets, net => net.Down);
            var correlation = Math.Pow(bucket?.NameCorrelation ?? 1, 2);
            return Array.ConvertAll(scenarios, scenario => Selected(amounts, downs, bucket?.IsOther == true ? null : FrtbRules.InScenario(correlation, scenario)));
        }

        if (bucket?.IsOther != true)
            return Correlated(nets, amounts, rules);
        var gross = new BucketRisk(amounts.Sum(Math.Abs), amounts.Sum(), Array.ConvertAll(amounts, amount => (double)Math.Sign(amount)));
        return [gross, gross, gross];
    }

    // Factors differ by name and by a few other marks, which make a cell. Σ ρ WS is taken over the cells' totals as if all names differed,
    // and then corrected within each name, so the work grows with the factors and not with their pairs.
    private static BucketRisk[] Correlated(NetSensitivity[] nets, double[] amounts, FrtbRules rules)
    {
        var cells = new OrderedDictionary<(string, double, double), FrtbFactor>();
        var cellOf = Array.ConvertAll(nets, net =>
        {
            cells.TryAdd((net.Factor.Kind, net.Factor.Tenor, net.Factor.UnderlyingTenor), net.Factor, out var index);
            return index;
        });
        var totals = new double[cells.Count];
        for (var k = 0; k < nets.Length; k++)
            totals[cellOf[k]] += amounts[k];

        double[][] sums = [new double[nets.Length], new double[nets.Length], new double[nets.Length]];
        int[][] names = [.. Enumerable.Range(0, nets.Length).GroupBy(k => nets[k].Factor.Name, (_, same) => same.ToArray())];
        var nameOf = new int[nets.Length][];
        foreach (var same in names)
            Array.ForEach(same, k => nameOf[k] = same);
        foreach (var cell in Enumerable.Range(0, nets.Length).GroupBy(k => cellOf[k]))
        {
            var own = cells.GetAt(cell.Key).Value;
            var correlations = cells.Values.Select(other => (Apart: rules.Within(own, other, false), Same: rules.Within(own, other, true))).ToArray();
            for (var scenario = 0; scenario < 3; scenario++)
            {
                var apart = Array.ConvertAll(correlations, pair => FrtbRules.InScenario(pair.Apart, scenario));
                var extra = correlations.Select((pair, c) => FrtbRules.InScenario(pair.Same, scenario) - apart[c]).ToArray();
                var shared = TensorPrimitives.Dot<double>(apart, totals);
                foreach (var k in cell)
                {
                    sums[scenario][k] = shared;
                    foreach (var l in nameOf[k])
                        sums[scenario][k] += extra[cellOf[l]] * amounts[l];
                }
            }
        }

        return Array.ConvertAll(sums, sum => FromSums(amounts, sum));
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
