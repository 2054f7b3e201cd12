using System.Text.Json;
using System.Text.Json.Nodes;

namespace RiskGrid.Analytics.Capital;

/// <summary>The weights and correlations of the standardised approach. Basel's are in basel.json, and a jurisdiction's are changes to those.</summary>
/// <param name="Reduces">Whether the specified currencies' weights are divided by √2 (MAR21.44, 21.88), and top covered bonds get theirs (21.53).</param>
/// <param name="VegaWeight">For a horizon of ten days. It grows with the root of the horizon, up to 100% (MAR21.92).</param>
/// <param name="VegaDecay">α, in the correlation e^(−α |T − U|/min(T, U)) of two maturities (MAR21.93).</param>
/// <param name="RepoShare">An equity repo rate's weight, as a share of the spot's (MAR21.77).</param>
internal sealed record FrtbParameters(
    bool Reduces, double VegaWeight, double[] VegaTenors, double VegaDecay, double RepoShare, FrtbParameters.OfRates Rates, FrtbParameters.OfFx Fx,
    FrtbParameters.OfClass Credit, FrtbParameters.OfClass Securitisation, FrtbParameters.OfClass Correlation, FrtbParameters.OfClass Equity,
    FrtbParameters.OfClass Commodity, Dictionary<string, double> DefaultWeights, Dictionary<string, double> LossGivenDefault,
    Dictionary<string, double> ResidualWeights)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
    };

    public static FrtbParameters Basel => field ??= With("{}");

    /// <param name="changes">JSON with the parts of basel.json that differ. Lists are replaced whole.</param>
    public static FrtbParameters With(string? changes)
    {
        if (changes is null)
            return Basel;
        using var basel = typeof(FrtbParameters).Assembly.GetManifestResourceStream("basel.json")!;
        var place = new Place("--parameters");
        try
        {
            // Names are read in any case, so they must be merged in any case too.
            var known = JsonNode.Parse(basel, new JsonNodeOptions { PropertyNameCaseInsensitive = true });
            var parameters = Merged(known, JsonNode.Parse(changes)).Deserialize<FrtbParameters>(Json) ?? throw new JsonException();
            if (parameters.Classes().Any(HasNull))
                throw new InputException(place, "a bucket or a row of correlations is null. Give its values, or leave it out to keep Basel's.");
            if (parameters.VegaHorizons().Any(days => days < 0))
                throw new InputException(place, "a vegaHorizon is negative. Write a number of days, such as 60.");
            return parameters.IsSound() ? parameters : throw new InputException(
                place, "weights and correlations go from 0 to 1, tenors rise, and each list needs one entry for each tenor or bucket. Correct them.");
        }
        catch (Exception failure) when (failure is JsonException or ArgumentException)
        {
            var path = (failure as JsonException)?.Path ?? "its start";
            throw new InputException(place, $"it is not JSON in the form of Basel's parameters, at {path}. Correct it.");
        }
    }

    /// <summary>Null for a class without numbered buckets.</summary>
    public OfClass? Of(RiskClass riskClass) => riskClass switch
    {
        RiskClass.Credit => Credit,
        RiskClass.Securitisation => Securitisation,
        RiskClass.Correlation => Correlation,
        RiskClass.Equity => Equity,
        RiskClass.Commodity => Commodity,
        _ => null,
    };

    private static JsonNode? Merged(JsonNode? known, JsonNode? changes)
    {
        if (known is not JsonObject fields || changes is not JsonObject changed)
            return changes?.DeepClone();
        foreach (var (name, value) in changed)
            fields[name] = Merged(fields[name]?.DeepClone(), value);
        return fields;
    }

    // The serialiser refuses a null field, but not a null in a list or a map.
    private static bool HasNull(OfClass one) =>
        one.Buckets.Values.Any(bucket => bucket is null) || (one.AcrossByBucket is { } rows && rows.Any(row => row is null));

    private OfClass[] Classes() => [Credit, Securitisation, Correlation, Equity, Commodity];

    private int[] VegaHorizons() =>
        [Rates.VegaHorizon, Fx.VegaHorizon, .. Classes().SelectMany(one => one.Buckets.Values).Select(bucket => bucket.VegaHorizon)];

    private bool IsSound()
    {
        var classes = Classes();
        static IEnumerable<double> Correlations(OfClass one) =>
            [one.TenorCorrelation, one.KindCorrelation, one.Across, .. one.AcrossByBucket?.SelectMany(row => row) ?? []];
        double[] shares =
        [
            VegaWeight, VegaDecay, RepoShare, .. Rates.Weights, Rates.FlatWeight, Rates.Decay, Rates.Floor, Rates.CurveCorrelation, Rates.InflationCorrelation,
            Rates.Across, Fx.Weight, Fx.Across, .. DefaultWeights.Values, .. LossGivenDefault.Values, .. ResidualWeights.Values,
            .. classes.SelectMany(Correlations),
            .. classes.SelectMany(one => one.Buckets.Values).SelectMany(bucket => new[] { bucket.Weight, bucket.NameCorrelation, bucket.HighGradeWeight ?? 0 }),
        ];
        static bool Rises(double[] tenors) => tenors.Length > 0 && tenors.Zip(tenors.Skip(1)).All(pair => pair.First < pair.Second);
        static bool IsSquare(OfClass one) =>
            one.AcrossByBucket is not { } rows || (rows.Length == one.Buckets.Count && rows.All(row => row.Length == rows.Length));
        return shares.All(share => share is >= 0 and <= 1) && Rates.Weights.Length == Rates.Tenors.Length && classes.All(IsSquare)
            && classes.Select(one => one.Tenors).Concat([VegaTenors, Rates.Tenors]).All(Rises) && VegaTenors[0] > 0 && Rates.Tenors[0] > 0;
    }

    /// <summary>MAR21.42 to 21.50. Two tenors have the correlation max(e^(−decay |T − U|/min(T, U)), floor).</summary>
    /// <param name="FlatWeight">Of inflation and of a cross-currency basis.</param>
    internal sealed record OfRates(
        double[] Tenors, double[] Weights, double FlatWeight, string[] Reduced, double Decay, double Floor, double CurveCorrelation,
        double InflationCorrelation, double Across, int VegaHorizon);

    /// <summary>MAR21.86 to 21.89.</summary>
    internal sealed record OfFx(double Weight, string[] Reduced, double Across, int VegaHorizon);

    /// <summary>Within a bucket, a correlation is the product of those for another name, tenor and kind.</summary>
    /// <param name="AcrossByBucket">In the order of the buckets, and in place of <paramref name="Across"/>.</param>
    internal sealed record OfClass(
        double[] Tenors, double TenorCorrelation, double KindCorrelation, OrderedDictionary<string, OfBucket> Buckets, double Across = 0,
        double[][]? AcrossByBucket = null);

    /// <param name="IsOther">Whether nothing in it offsets or diversifies anything else in it.</param>
    /// <param name="IsAdded">Whether it is added to the other buckets' charge, outside the root (MAR21.71).</param>
    /// <param name="HighGradeWeight">For a rating of AA− or better.</param>
    internal sealed record OfBucket(
        double Weight, double NameCorrelation = 0, int VegaHorizon = 120, bool IsOther = false, bool IsAdded = false, bool IsUncorrelated = false,
        double? HighGradeWeight = null);
}
