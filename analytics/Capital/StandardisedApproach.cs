using System.Runtime.InteropServices;

namespace RiskGrid.Analytics.Capital;

/// <summary>FRTB's standardised approach (MAR20.4): the sensitivities-based method, the default charge and the residual add-on.</summary>
internal static class StandardisedApproach
{
    /// <summary>Each portfolio of a file, and all together if there are several.</summary>
    public static FrtbResult Of(Sensitivity[] rows, FrtbRules rules)
    {
        var portfolios = Enumerable.Range(0, rows.Length).GroupBy(row => rows[row].Portfolio, StringComparer.OrdinalIgnoreCase).ToList();
        var combined = portfolios.Count > 1 ? Task.Run(() => Of("(combined)", null, rows, rules)) : null;
        StandardisedCapital Alone(IGrouping<string, int> own) => Of(own.Key, null, [.. own.Select(row => rows[row])], rules);
        return new([.. portfolios.AsParallel().AsOrdered().Select(Alone)])
        {
            Combined = combined?.GetAwaiter().GetResult(),
            BaseCurrency = rules.Reporting,
        };
    }

    public static StandardisedCapital Of(string id, string? parent, Sensitivity[] rows, FrtbRules rules)
    {
        var netOf = new NetSensitivity[rows.Length];
        NetBucket Netted(IEnumerable<int> ofBucket)
        {
            var bucket = new NetBucket();
            foreach (var i in ofBucket)
            {
                netOf[i] = bucket.Of(rows[i].Factor);
                netOf[i].Amount += Counted(rows[i]);
                netOf[i].Down += rows[i].Down;
            }

            return bucket;
        }

        // Each bucket is netted just before it is charged, while its factors are in the processor's cache.
        var groups = Enumerable.Range(0, rows.Length)
            .GroupBy(i => (rows[i].Factor.Class, rows[i].Factor.Measure, rows[i].Factor.Bucket))
            .OrderBy(bucket => bucket.Key.Bucket.PadLeft(6), StringComparer.Ordinal)
            .GroupBy(bucket => (bucket.Key.Class, bucket.Key.Measure))
            .OrderBy(group => group.Key)
            .ToList();
        ClassRisk[] classes = [.. groups.Where(group => group.Key.Class < RiskClass.Default).Select(group => new ClassRisk(group.Select(Netted), rules))];
        double Total(int scenario) => classes.Sum(risk => risk.Charges[scenario]);
        var worst = Enumerable.Range(0, 3).MaxBy(Total);
        ClassCharge[] charges =
        [
            .. classes.Select(risk => risk.Allocate(worst)),
            .. groups.Where(group => group.Key.Class >= RiskClass.Default).Select(group => AddedUp(group.Key.Class, group.Select(Netted), rules)),
        ];

        double ChargeOf(RiskClass riskClass) => charges.Where(charge => charge.Class == riskClass).Sum(charge => charge.Charge);
        return new(id, parent, new(Total(0), Total(1), Total(2)), ChargeOf(RiskClass.Default), ChargeOf(RiskClass.Residual))
        {
            Classes = charges,
            Positions = Allocated(rows, netOf),
        };
    }

    private static AllocatedCapital[] Allocated(Sensitivity[] rows, NetSensitivity[] netOf)
    {
        Dictionary<string, double> byInstrument = [];
        for (var i = 0; i < rows.Length; i++)
        {
            var part = (Counted(rows[i]) * netOf[i].PerAmount) + (rows[i].Down * netOf[i].PerDown);
            CollectionsMarshal.GetValueRefOrAddDefault(byInstrument, rows[i].Instrument, out _) += part;
        }

        return [.. byInstrument.Select(position => new AllocatedCapital(position.Key, position.Value)).OrderByDescending(position => position.Capital)];
    }

    // The add-on is on gross notionals (MAR23.8).
    private static double Counted(Sensitivity row) => row.Factor.Class == RiskClass.Residual ? Math.Abs(row.Amount) : row.Amount;

    private static ClassCharge AddedUp(RiskClass riskClass, IEnumerable<NetBucket> nets, FrtbRules rules)
    {
        double Residual(IEnumerable<NetSensitivity> notionals)
        {
            foreach (var net in notionals)
                net.PerAmount = rules.Parameters.ResidualWeights[net.Factor.Bucket];
            return notionals.Sum(net => net.Allocated);
        }

        BucketCharge Charged(NetBucket bucket)
        {
            var charge = riskClass == RiskClass.Default ? DefaultRisk.Of(bucket.Nets, rules) : Residual(bucket.Nets);
            return new(bucket.First.Bucket, charge, charge);
        }

        BucketCharge[] buckets = [.. nets.Select(Charged)];
        var total = buckets.Sum(bucket => bucket.Charge);
        return new(riskClass, SensitivityMeasure.Delta, new(total, total, total), total, buckets);
    }
}
