namespace RiskGrid.Analytics.Capital;

/// <summary>One risk class and measure across its buckets (MAR21.4(5), 21.5(4)).</summary>
internal sealed class ClassRisk
{
    private readonly FrtbRules rules;
    private readonly NetSensitivity[][] buckets;
    private readonly double[][] weights;
    private readonly BucketRisk[][] risks;
    private readonly bool isCurvature;

    public ClassRisk(IEnumerable<NetSensitivity> nets, FrtbRules rules)
    {
        this.rules = rules;
        buckets = [.. nets.GroupBy(net => net.Factor.Bucket).OrderBy(bucket => bucket.Key.PadLeft(6), StringComparer.Ordinal).Select(bucket => bucket.ToArray())];
        isCurvature = First(0).Measure == SensitivityMeasure.Curvature;
        weights = Array.ConvertAll(buckets, bucket => Array.ConvertAll(bucket, net => isCurvature ? 1 : rules.Weight(net.Factor)));
        risks = [.. buckets.Zip(weights, (bucket, own) => BucketRisk.Of(bucket, own, rules))];
        Charges = [Across(0).Charge, Across(1).Charge, Across(2).Charge];
    }

    /// <summary>In each scenario.</summary>
    public double[] Charges { get; }

    /// <summary>Gives each net sensitivity its marginal charge in a scenario.</summary>
    public ClassCharge Allocate(int scenario)
    {
        var (charge, perCharge, perSum) = Across(scenario);
        for (var b = 0; b < buckets.Length; b++)
        {
            var risk = risks[b][scenario];
            foreach (var (k, net) in buckets[b].Index())
            {
                var marginal = weights[b][k] * ((perCharge[b] * risk.Slopes[k]) + perSum[b]);
                net.PerAmount = risk.IsDown ? 0 : marginal;
                net.PerDown = risk.IsDown ? marginal : 0;
            }
        }

        BucketCharge[] parts = [.. buckets.Select((nets, b) => new BucketCharge(First(b).Bucket, risks[b][scenario].Charge, nets.Sum(net => net.Allocated)))];
        return new(First(0).Class, First(0).Measure, new(Charges[0], Charges[1], Charges[2]), charge, parts);
    }

    private FrtbFactor First(int bucket) => buckets[bucket][0].Factor;

    // With its derivatives by each bucket's K and S.
    private (double Charge, double[] PerCharge, double[] PerSum) Across(int scenario)
    {
        int[] all = [.. Enumerable.Range(0, buckets.Length)];
        var isAdded = Array.ConvertAll(all, b => rules.Bucket(First(b))?.IsAdded == true);
        var charges = Array.ConvertAll(all, b => isAdded[b] ? 0 : risks[b][scenario].Charge);
        var sums = Array.ConvertAll(all, b => isAdded[b] ? 0 : risks[b][scenario].Sum);
        double Correlation(int b, int c) => b == c || (isCurvature && sums[b] < 0 && sums[c] < 0)
            ? 0
            : FrtbRules.InScenario(Math.Pow(rules.Across(First(b), First(c)), isCurvature ? 2 : 1), scenario);
        double[] Others(double[] used) => Array.ConvertAll(all, b => all.Sum(c => Correlation(b, c) * used[c]));
        double Square(double[] used) => all.Sum(b => charges[b] * charges[b]) + TensorPrimitives.Dot<double>(used, Others(used));

        // Where the sum under the root would be negative, each S is kept within ±K.
        var used = isCurvature || Square(sums) >= 0 ? sums : Array.ConvertAll(all, b => Math.Clamp(sums[b], -charges[b], charges[b]));
        var root = Math.Sqrt(Math.Max(Square(used), 0));
        var others = Others(used);
        double Slope(double part) => root > 0 ? part / root : 0;
        return (
            root + all.Where(b => isAdded[b]).Sum(b => risks[b][scenario].Charge),
            Array.ConvertAll(all, b => isAdded[b] ? 1 : Slope(charges[b] + (used[b] == sums[b] ? 0 : Math.Sign(sums[b]) * others[b]))),
            Array.ConvertAll(all, b => isAdded[b] || used[b] != sums[b] ? 0 : Slope(others[b])));
    }
}
