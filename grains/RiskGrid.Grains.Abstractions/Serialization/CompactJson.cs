using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Grains.Serialization;

/// <summary>
/// The JSON of messages between silos and of stored state. Fields go by name, so it tolerates new ones.
/// Long arrays of numbers are their little-endian bytes in base 64, which is exact and quick; a date in them is its day number.
/// </summary>
internal static class CompactJson
{
    public static JsonSerializerOptions Options { get; } = RiskJson.Configure(new()
    {
        IgnoreReadOnlyProperties = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver().WithAddedModifier(AddRepricers),
        Converters = { new PackedArray<double>(), new PackedArray<int>(), new PackedMemory<double>(), new PackedMemory<DateOnly>() },
    });

    /// <summary>A short hash, which tells a request that is sent again from a different one.</summary>
    public static string Fingerprint<T>(IEnumerable<T> values)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var value in values)
            hash.AppendData(JsonSerializer.SerializeToUtf8Bytes(value, Options));
        return Convert.ToHexStringLower(hash.GetHashAndReset()[..8]);
    }

    // They are found by reflection, so that a new one needs no entry anywhere. They travel between silos, and are never stored.
    private static void AddRepricers(JsonTypeInfo type)
    {
        if (type.Type != typeof(Repricer))
            return;
        type.PolymorphismOptions = new();
        foreach (var derived in type.Type.Assembly.GetTypes().Where(other => other.IsSubclassOf(type.Type) && !other.IsAbstract))
            type.PolymorphismOptions.DerivedTypes.Add(new(derived, derived.Name));
    }

    private static T[] Unpack<T>(ref Utf8JsonReader reader) where T : unmanaged => MemoryMarshal.Cast<byte, T>(reader.GetBytesFromBase64().AsSpan()).ToArray();

    private sealed class PackedArray<T> : JsonConverter<T[]> where T : unmanaged
    {
        public override T[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => Unpack<T>(ref reader);

        public override void Write(Utf8JsonWriter writer, T[] value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.AsSpan()));
    }

    private sealed class PackedMemory<T> : JsonConverter<ReadOnlyMemory<T>> where T : unmanaged
    {
        public override ReadOnlyMemory<T> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => Unpack<T>(ref reader);

        public override void Write(Utf8JsonWriter writer, ReadOnlyMemory<T> value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.Span));
    }
}
