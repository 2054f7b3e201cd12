namespace RiskGrid.Analytics.Capital;

/// <summary>The default charge of one bucket of non-securitisations (MAR22.15 to 22.25).</summary>
internal static class DefaultRisk
{
    /// <summary>Returns the charge, and gives each jump to default its marginal.</summary>
    public static double Of(IEnumerable<NetSensitivity> jumps, FrtbRules rules)
    {
        List<(NetSensitivity Net, bool IsLong)> sides = [];
        foreach (var obligor in jumps.GroupBy(net => (net.Factor.Name.ToUpperInvariant(), net.Factor.Rating)))
        {
            // A short offsets only what is at least as senior. From the top down, whatever leaves the running sum negative stays short.
            List<NetSensitivity> open = [];
            foreach (var seniority in FrtbRules.Seniorities)
            {
                open.AddRange(obligor.Where(net => net.Factor.Kind == seniority));
                if (open.Sum(Scaled) >= 0)
                    continue;
                sides.AddRange(open.Select(net => (net, false)));
                open.Clear();
            }

            sides.AddRange(open.Select(net => (net, true)));
        }

        double Weight(NetSensitivity net) => rules.Parameters.DefaultWeights[net.Factor.Rating];
        double Total(bool isLong, Func<NetSensitivity, double> times) =>
            Math.Abs(sides.Where(side => side.IsLong == isLong).Sum(side => Scaled(side.Net) * times(side.Net)));
        var longs = Total(true, _ => 1);
        var shorts = Total(false, _ => 1);
        var weightedShorts = Total(false, Weight);
        var hedgeBenefit = longs > 0 ? longs / (longs + shorts) : 0;
        var charge = Total(true, Weight) - (hedgeBenefit * weightedShorts);
        if (charge <= 0)
            return 0;

        var shared = weightedShorts / Math.Pow(longs + shorts, 2);
        foreach (var (net, isLong) in sides)
            net.PerAmount = MaturityWeight(net) * (isLong ? Weight(net) - (shared * shorts) : (hedgeBenefit * Weight(net)) - (shared * longs));
        return charge;
    }

    private static double MaturityWeight(NetSensitivity net) => Math.Clamp(net.Factor.Tenor, 0.25, 1);

    private static double Scaled(NetSensitivity net) => net.Amount * MaturityWeight(net);
}
