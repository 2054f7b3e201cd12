using System.Buffers;
using System.Text.Json;
using Orleans.Storage;
using RiskGrid.Grains.Serialization;

namespace RiskGrid.Grains.Storage;

/// <summary>
/// The stored format: <c>{"format":2,"state":…}</c>, in <see cref="CompactJson"/>. It names no CLR type and keeps zeros and falses.
/// A change that an older version can't read needs a new format number. Formats 1 and 2 differ only in <c>RunPieces</c>, which reads both.
/// </summary>
internal sealed class StateSerializer : IGrainStorageSerializer
{
    public const int Format = 2;

    public BinaryData Serialize<T>(T? input) => new(JsonSerializer.SerializeToUtf8Bytes(new Envelope<T>(Format, input), CompactJson.Options));

    public static void Write<T>(T? input, IBufferWriter<byte> buffer)
    {
        using var writer = new Utf8JsonWriter(buffer, new() { Encoder = CompactJson.Options.Encoder, SkipValidation = true });
        JsonSerializer.Serialize(writer, new Envelope<T>(Format, input), CompactJson.Options);
    }

    public T? Deserialize<T>(BinaryData input)
    {
        var reader = new Utf8JsonReader(input);
        var format = reader.Read() && reader.Read() && reader.ValueTextEquals("format") && reader.Read() ? reader.GetInt32() : 0;
        return format is >= 1 and <= Format
            ? JsonSerializer.Deserialize<Envelope<T>>(input, CompactJson.Options)!.State
            : throw new UnavailableException($"The stored state has format {format}, and this version of RiskGrid reads up to {Format}. Upgrade RiskGrid.");
    }

    private sealed record Envelope<T>(int Format, T? State);
}
