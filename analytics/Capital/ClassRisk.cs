namespace RiskGrid.Analytics.Capital;

/// <summary>One risk class and measure across its buckets (MAR21.4(5), 21.5(4)).</summary>
internal sealed class ClassRisk
{
    private readonly FrtbRules rules;
    private readonly List<NetBucket> buckets = [];
    private readonly List<double[]> weights = [];
    private readonly List<BucketRisk[]> risks = [];
    private readonly bool isCurvature;

    public ClassRisk(IEnumerable<NetBucket> netted, FrtbRules rules)
    {
        this.rules = rules;
        foreach (var bucket in netted)
        {
            isCurvature = bucket.First.Measure == SensitivityMeasure.Curvature;
            buckets.Add(bucket);
            weights.Add(isCurvature ? [.. bucket.Nets.Select(_ => 1.0)] : Weights(bucket));
            risks.Add(BucketRisk.Of(bucket, weights[^1], rules));
        }

        Charges = [Across(0).Charge, Across(1).Charge, Across(2).Charge];
    }

    /// <summary>In each scenario.</summary>
    public double[] Charges { get; }

    /// <summary>Gives each net sensitivity its marginal charge in a scenario.</summary>
    public ClassCharge Allocate(int scenario)
    {
        var (charge, perCharge, perSum) = Across(scenario);
        for (var b = 0; b < buckets.Count; b++)
        {
            var risk = risks[b][scenario];
            foreach (var net in buckets[b].Nets)
            {
                var marginal = weights[b][net.Place] * ((perCharge[b] * risk.Slopes[net.Place]) + perSum[b]);
                net.PerAmount = risk.IsDown ? 0 : marginal;
                net.PerDown = risk.IsDown ? marginal : 0;
            }
        }

        BucketCharge Part(NetBucket bucket, int b) => new(bucket.First.Bucket, risks[b][scenario].Charge, bucket.Nets.Sum(net => net.Allocated));
        BucketCharge[] parts = [.. buckets.Select(Part)];
        return new(First(0).Class, First(0).Measure, new(Charges[0], Charges[1], Charges[2]), charge, parts);
    }

    // Within a cell, only a rating changes the weight.
    private double[] Weights(NetBucket bucket)
    {
        var unrated = bucket.Cells.ConvertAll(cell => rules.Weight(cell[0].Factor with { Rating = "" }));
        return [.. bucket.Nets.Select(net => net.Factor.Rating == "" ? unrated[net.Cell] : rules.Weight(net.Factor))];
    }

    private FrtbFactor First(int bucket) => buckets[bucket].First;

    // With its derivatives by each bucket's K and S.
    private (double Charge, double[] PerCharge, double[] PerSum) Across(int scenario)
    {
        int[] all = [.. Enumerable.Range(0, buckets.Count)];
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
