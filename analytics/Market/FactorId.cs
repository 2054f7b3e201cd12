using System.Text.Json;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Market;

/// <summary>Names a risk factor: <c>MSFT</c>, <c>FX:USD</c>, <c>RATE:EUR:5Y</c>, <c>REAL:USD:10Y</c>, <c>SPREAD:HY</c> or <c>VOL:VIX</c>.</summary>
[JsonConverter(typeof(Converter))]
internal readonly struct FactorId : IEquatable<FactorId>
{
    private static readonly (SeriesKind Kind, string Text)[] Prefixes =
    [
        (SeriesKind.Fx, "FX:"), (SeriesKind.Rate, "RATE:"), (SeriesKind.Volatility, "VOL:"),
        (SeriesKind.Spread, "SPREAD:"), (SeriesKind.Real, "REAL:"), (SeriesKind.Fixing, "FIXING:"),
    ];

    // A run looks factors up millions of times, so the hash is worked out once.
    private readonly int hash;

    public FactorId(string name)
    {
        Name = name;
        hash = name.GetHashCode(StringComparison.Ordinal);
        Kind = name.Contains(':', StringComparison.Ordinal) ? KindOf(name) : SeriesKind.Price;
    }

    public string Name { get; }

    public SeriesKind Kind { get; }

    /// <summary>Whether its changes are in basis points.</summary>
    public bool IsYield => Kind.IsYield();

    /// <summary>The name without its prefix.</summary>
    public string Subject => Kind == SeriesKind.Price ? Name : Name[(Name.IndexOf(':', StringComparison.Ordinal) + 1)..];

    /// <summary>The name of the curve or surface that it is a point of, such as <c>RATE:EUR</c>, or else its own.</summary>
    public string Curve => Kind != SeriesKind.Price && CurvePoint.Of(Subject) is { } point ? Of(Kind, point.Curve).Name : Name;

    public static FactorId Fx(Currency currency) => new($"FX:{currency.Major}");

    /// <summary>The factor of a name that may have its prefix already.</summary>
    public static FactorId Of(SeriesKind kind, string name) =>
        new(KindOf(name) == kind ? name : Array.Find(Prefixes, prefix => prefix.Kind == kind).Text + name);

    // Names are compared without a leading caret, so one keeps a price that is named like a spread a price.
    public static FactorId Of(Series series) => series.Kind switch
    {
        SeriesKind.Price or SeriesKind.Fx => new(KindOf(series.Id) == SeriesKind.Price ? series.Id : $"^{series.Id}"),
        _ => new(Array.Find(Prefixes, prefix => prefix.Kind == series.Kind).Text + series.Id),
    };

    /// <summary>Stored books may have prices whose names start with any prefix but these three.</summary>
    public static bool MayBePrice(string name) => KindOf(name) is not (SeriesKind.Fx or SeriesKind.Rate or SeriesKind.Volatility);

    /// <summary>The first few, for a message.</summary>
    public static string List(IEnumerable<FactorId> factors) => Spelling.List([.. factors.Select(factor => factor.Name)], 5);

    /// <summary>The places of some factors by name. A P&amp;L adds them in this order, which is the same in any company and on any silo.</summary>
    public static int[] InOrder(FactorId[] factors)
    {
        int[] places = [.. Enumerable.Range(0, factors.Length)];
        Array.Sort(Array.ConvertAll(factors, factor => factor.Name), places, StringComparer.Ordinal);
        return places;
    }

    public static bool operator ==(FactorId left, FactorId right) => left.Equals(right);

    public static bool operator !=(FactorId left, FactorId right) => !left.Equals(right);

    public bool Equals(FactorId other) => hash == other.hash && Name == other.Name;

    public override bool Equals(object? obj) => obj is FactorId other && Equals(other);

    public override int GetHashCode() => hash;

    public override string ToString() => Name;

    private static SeriesKind KindOf(string name) => Array.Find(Prefixes, prefix => name.StartsWith(prefix.Text, StringComparison.OrdinalIgnoreCase)).Kind;

    private sealed class Converter : JsonConverter<FactorId>
    {
        public override FactorId Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => new(reader.GetString() ?? "");

        public override void Write(Utf8JsonWriter writer, FactorId value, JsonSerializerOptions options) => writer.WriteStringValue(value.Name);
    }
}
