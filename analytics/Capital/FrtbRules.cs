using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Capital;

/// <summary>The weight of each factor, and the correlation of any two, for one reporting currency.</summary>
internal sealed class FrtbRules(FrtbParameters parameters, Currency reporting)
{
    public const string Yield = "yield", Inflation = "inflation", Basis = "basis", Repo = "repo";

    /// <summary>Most senior first.</summary>
    public static string[] Seniorities { get; } = ["covered", "senior", "non-senior", "equity"];

    public FrtbParameters Parameters => parameters;

    public Currency Reporting => reporting;

    /// <summary>MAR21.6: scenario 0 is low, 1 medium and 2 high.</summary>
    public static double InScenario(double correlation, int scenario) => scenario switch
    {
        0 => Math.Max((2 * correlation) - 1, 0.75 * correlation),
        1 => correlation,
        _ => Math.Min(1.25 * correlation, 1),
    };

    /// <summary>The same for a pair and its inverse.</summary>
    public static string PairBucket(Currency one, Currency other) => string.Concat(new[] { one.Major.Code, other.Major.Code }.Order(StringComparer.Ordinal));

    public string NoSuchBucket(RiskClass riskClass, string bucket) =>
        $"{Keyword.Of(riskClass)} has no bucket \"{bucket}\". Write one from 1 to {parameters.Of(riskClass)!.Buckets.Count}.";

    /// <summary>The grade of an agency's rating, such as BBB for Baa2. Null if it is none.</summary>
    public string? Grade(string rating)
    {
        var letters = rating.ToUpperInvariant().TrimEnd('+', '-', '−', '1', '2', '3');
        var grade = letters switch
        {
            "BAA" => "BBB",
            "BA" => "BB",
            "CAA" or "CA" or "CC" or "C" => "CCC",
            "D" or "SD" or "RD" => "defaulted",
            "NR" or "WR" => "unrated",
            _ => letters,
        };
        return parameters.DefaultWeights.Keys.FirstOrDefault(known => known.Equals(grade, StringComparison.OrdinalIgnoreCase));
    }

    public FrtbParameters.OfBucket? Bucket(FrtbFactor factor) => parameters.Of(factor.Class)?.Buckets[factor.Bucket];

    /// <summary>That of a curvature factor is the size of its shock (MAR21.98, 21.99).</summary>
    public double Weight(FrtbFactor factor)
    {
        var rates = parameters.Rates;
        var bucket = Bucket(factor);
        if (factor.Measure == SensitivityMeasure.Vega)
        {
            var horizon = bucket?.VegaHorizon ?? (factor.Class == RiskClass.Fx ? parameters.Fx.VegaHorizon : rates.VegaHorizon);
            return Math.Min(parameters.VegaWeight * Math.Sqrt(horizon / 10.0), 1);
        }

        if (bucket is not null)
        {
            var weight = (parameters.Reduces && factor.Rating is "AAA" or "AA" ? bucket.HighGradeWeight : null) ?? bucket.Weight;
            return factor is { Class: RiskClass.Equity, Kind: Repo } ? weight * parameters.RepoShare : weight;
        }

        double Reduced(double weight, bool isSpecified) => parameters.Reduces && isSpecified ? weight / Math.Sqrt(2) : weight;
        if (factor.Class == RiskClass.Fx)
            return Reduced(parameters.Fx.Weight, parameters.Fx.Reduced.Contains(factor.Bucket) && parameters.Fx.Reduced.Contains(reporting.Code));
        var full = factor switch
        {
            { Measure: SensitivityMeasure.Curvature } => rates.Weights.Max(),
            { Kind: Yield } => rates.Weights[Array.IndexOf(rates.Tenors, factor.Tenor)],
            _ => rates.FlatWeight,
        };
        return Reduced(full, rates.Reduced.Contains(factor.Bucket) || factor.Bucket == reporting.Code);
    }

    /// <summary>Of two delta or vega factors of one bucket, apart from their names.</summary>
    public double Within(FrtbFactor one, FrtbFactor other, bool isSameName)
    {
        var isVega = one.Measure == SensitivityMeasure.Vega;
        var maturities = isVega
            ? Decay(parameters.VegaDecay, one.Tenor, other.Tenor) * Decay(parameters.VegaDecay, one.UnderlyingTenor, other.UnderlyingTenor)
            : 1;
        if (one.Class == RiskClass.Rates)
            return maturities * OfRates(one, other, isSameName);
        if (parameters.Of(one.Class) is not { } rules)
            return maturities;
        var names = isSameName ? 1 : rules.Buckets[one.Bucket].NameCorrelation;
        return isVega
            ? names * maturities
            : names * (one.Tenor == other.Tenor ? 1 : rules.TenorCorrelation) * (one.Kind == other.Kind ? 1 : rules.KindCorrelation);
    }

    /// <summary>Of two buckets of one class, for delta and vega.</summary>
    public double Across(FrtbFactor one, FrtbFactor other)
    {
        if (parameters.Of(one.Class) is not { } rules)
            return one.Class == RiskClass.Fx ? parameters.Fx.Across : parameters.Rates.Across;
        if (rules.Buckets[one.Bucket].IsUncorrelated || rules.Buckets[other.Bucket].IsUncorrelated)
            return 0;
        return rules.AcrossByBucket?[rules.Buckets.IndexOf(one.Bucket)][rules.Buckets.IndexOf(other.Bucket)] ?? rules.Across;
    }

    private static double Decay(double rate, double one, double other) =>
        one == other || one * other == 0 ? 1 : Math.Exp(-rate * Math.Abs(one - other) / Math.Min(one, other));

    private double OfRates(FrtbFactor one, FrtbFactor other, bool isSameName)
    {
        var rates = parameters.Rates;
        if (one.Kind == Basis || other.Kind == Basis)
            return one.Kind == other.Kind && isSameName ? 1 : 0;
        if (one.Kind != other.Kind)
            return rates.InflationCorrelation;
        var tenors = one.Measure == SensitivityMeasure.Vega ? 1 : Math.Max(Decay(rates.Decay, one.Tenor, other.Tenor), rates.Floor);
        return tenors * (isSameName ? 1 : rates.CurveCorrelation);
    }
}
