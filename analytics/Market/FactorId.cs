using System.Text.Json;

namespace RiskGrid.Analytics.Market;

/// <summary>Names a risk factor: <c>MSFT</c>, <c>FX:USD</c>, <c>RATE:EUR:5Y</c> or <c>VOL:VIX</c>.</summary>
[JsonConverter(typeof(Converter))]
internal readonly struct FactorId : IEquatable<FactorId>
{
    // A run looks factors up millions of times, so the hash is worked out once.
    private readonly int hash;

    public FactorId(string name)
    {
        Name = name;
        hash = name.GetHashCode(StringComparison.Ordinal);
    }

    public string Name { get; }

    public SeriesKind Kind => Name switch
    {
        _ when Name.StartsWith("FX:", StringComparison.OrdinalIgnoreCase) => SeriesKind.Fx,
        _ when Name.StartsWith("RATE:", StringComparison.OrdinalIgnoreCase) => SeriesKind.Rate,
        _ when Name.StartsWith("VOL:", StringComparison.OrdinalIgnoreCase) => SeriesKind.Volatility,
        _ => SeriesKind.Price,
    };

    /// <summary>The name without its prefix.</summary>
    public string Subject => Kind == SeriesKind.Price ? Name : Name[(Name.IndexOf(':', StringComparison.Ordinal) + 1)..];

    public static FactorId Fx(Currency currency) => new($"FX:{currency.Major}");

    public static FactorId Of(Series series) => new(series.Kind switch
    {
        SeriesKind.Rate => $"RATE:{series.Id}",
        SeriesKind.Volatility => $"VOL:{series.Id}",
        _ => series.Id,
    });

    public static bool operator ==(FactorId left, FactorId right) => left.Equals(right);

    public static bool operator !=(FactorId left, FactorId right) => !left.Equals(right);

    public bool Equals(FactorId other) => hash == other.hash && Name == other.Name;

    public override bool Equals(object? obj) => obj is FactorId other && Equals(other);

    public override int GetHashCode() => hash;

    public override string ToString() => Name;

    private sealed class Converter : JsonConverter<FactorId>
    {
        public override FactorId Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => new(reader.GetString() ?? "");

        public override void Write(Utf8JsonWriter writer, FactorId value, JsonSerializerOptions options) => writer.WriteStringValue(value.Name);
    }
}
