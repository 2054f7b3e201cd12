using System.Runtime.InteropServices;

namespace RiskGrid.Analytics.Capital;

/// <summary>FRTB's standardised approach (MAR20.4): the sensitivities-based method, the default charge and the residual add-on.</summary>
internal static class StandardisedApproach
{
    /// <summary>Each portfolio of a file, and all together if there are several.</summary>
    public static FrtbResult Of(IReadOnlyList<Sensitivity> rows, FrtbRules rules)
    {
        var portfolios = rows.GroupBy(row => row.Portfolio, StringComparer.OrdinalIgnoreCase).ToList();
        var combined = portfolios.Count > 1 ? Task.Run(() => Of("(combined)", null, rows, rules)) : null;
        return new([.. portfolios.AsParallel().AsOrdered().Select(own => Of(own.Key, null, [.. own], rules))])
        {
            Combined = combined?.GetAwaiter().GetResult(),
            BaseCurrency = rules.Reporting,
        };
    }

    public static StandardisedCapital Of(string id, string? parent, IReadOnlyList<Sensitivity> rows, FrtbRules rules)
    {
        var nets = new Dictionary<FrtbFactor, NetSensitivity>(rows.Count);
        var netOf = new NetSensitivity[rows.Count];
        foreach (var (i, row) in rows.Index())
        {
            var net = netOf[i] = CollectionsMarshal.GetValueRefOrAddDefault(nets, row.Factor, out _) ??= new(row.Factor);
            net.Amount += Counted(row);
            net.Down += row.Down;
        }

        var groups = nets.Values.GroupBy(net => (net.Factor.Class, net.Factor.Measure)).OrderBy(group => group.Key).ToList();
        ClassRisk[] classes = [.. groups.Where(group => group.Key.Class < RiskClass.Default).Select(group => new ClassRisk(group, rules))];
        double Total(int scenario) => classes.Sum(risk => risk.Charges[scenario]);
        var worst = Enumerable.Range(0, 3).MaxBy(Total);
        ClassCharge[] charges =
        [
            .. classes.Select(risk => risk.Allocate(worst)),
            .. groups.Where(group => group.Key.Class >= RiskClass.Default).Select(group => AddedUp(group.Key.Class, group, rules)),
        ];

        double ChargeOf(RiskClass riskClass) => charges.Where(charge => charge.Class == riskClass).Sum(charge => charge.Charge);
        var allocated = rows.Index().AggregateBy(
            row => row.Item.Instrument, 0.0, (sum, row) => sum + (Counted(row.Item) * netOf[row.Index].PerAmount) + (row.Item.Down * netOf[row.Index].PerDown));
        return new(id, parent, new(Total(0), Total(1), Total(2)), ChargeOf(RiskClass.Default), ChargeOf(RiskClass.Residual))
        {
            Classes = charges,
            Positions = [.. allocated.Select(position => new AllocatedCapital(position.Key, position.Value)).OrderByDescending(position => position.Capital)],
        };
    }

    // The add-on is on gross notionals (MAR23.8).
    private static double Counted(Sensitivity row) => row.Factor.Class == RiskClass.Residual ? Math.Abs(row.Amount) : row.Amount;

    private static ClassCharge AddedUp(RiskClass riskClass, IEnumerable<NetSensitivity> nets, FrtbRules rules)
    {
        double Residual(IEnumerable<NetSensitivity> notionals)
        {
            foreach (var net in notionals)
                net.PerAmount = rules.Parameters.ResidualWeights[net.Factor.Bucket];
            return notionals.Sum(net => net.Allocated);
        }

        BucketCharge[] buckets = [.. nets.GroupBy(net => net.Factor.Bucket)
            .Select(bucket => (bucket.Key, Charge: riskClass == RiskClass.Default ? DefaultRisk.Of(bucket, rules) : Residual(bucket)))
            .Select(bucket => new BucketCharge(bucket.Key, bucket.Charge, bucket.Charge))];
        var total = buckets.Sum(bucket => bucket.Charge);
        return new(riskClass, SensitivityMeasure.Delta, new(total, total, total), total, buckets);
    }
}
