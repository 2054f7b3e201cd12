using System.Buffers;
using System.Text.Json;
using Orleans.Storage;
using RiskGrid.Grains.Serialization;
using ZstdSharp;

namespace RiskGrid.Grains.Storage;

/// <summary>A record's bytes as they are stored, for copying it without knowing its type.</summary>
internal sealed record StoredBytes(ReadOnlyMemory<byte> Bytes);

/// <summary>A record's bytes in pooled memory, which must not be read once it is disposed.</summary>
internal readonly struct PackedRecord(ReadOnlyMemory<byte> bytes, byte[]? rented) : IDisposable
{
    public ReadOnlyMemory<byte> Bytes => bytes;

    public void Dispose() => ArrayPool<byte>.Shared.Return(rented ?? []);
}

/// <summary>
/// The stored format, which names no CLR type and keeps zeros and falses. Format 1 is <c>{"format":1,"state":…}</c>, in <see cref="CompactJson"/>.
/// Format 2 is <c>{"format":2,"sizes":[…]}</c>, and then one Zstandard frame with three parts of those sizes: the state's JSON, and the
/// <see cref="NumberPlanes{TWord}"/> of its 8-byte and its 4-byte numbers. A change that an older version can't read needs a new number.
/// </summary>
internal sealed class StateSerializer : IGrainStorageSerializer
{
    public const int Format = 2;

    // One that a larger record has stretched is let go.
    private const int LargestKeptBuffer = 2 << 20;

    // Most of a number's bytes are noise, so a quick level packs them nearly as well, in half the time. Text would come out much larger.
    private const int TextLevel = 1, NumbersLevel = -5, MostlyNumbers = 4;

    private static readonly JsonSerializerOptions Options = WithPlanes();

    [ThreadStatic]
    private static ArrayBufferWriter<byte>? text;

    [ThreadStatic]
    private static Compressor? compressor;

    public BinaryData Serialize<T>(T? input)
    {
        using var record = Pack(input);
        return new(record.Bytes.ToArray());
    }

    /// <summary>The same bytes, for storage that has done with them when its write ends.</summary>
    public static PackedRecord Pack<T>(T? input)
    {
        if (input is StoredBytes stored)
            return new(stored.Bytes, null);
        var json = text is { Capacity: <= LargestKeptBuffer } ? text : text = new();
        json.ResetWrittenCount();
        var wide = NumberPlanes<long>.Begin();
        var narrow = NumberPlanes<int>.Begin();
        try
        {
            using (var writer = new Utf8JsonWriter(json, new() { Encoder = Options.Encoder, SkipValidation = true }))
                JsonSerializer.Serialize(writer, input, Options);
            return Compress(json.WrittenSpan, wide, narrow);
        }
        finally
        {
            wide.End();
            narrow.End();
        }
    }

    public T? Deserialize<T>(BinaryData input)
    {
        if (typeof(T) == typeof(StoredBytes))
            return (T)(object)new StoredBytes(input.ToArray());
        var reader = new Utf8JsonReader(input);
        var format = reader.Read() && reader.Read() && reader.ValueTextEquals("format") && reader.Read() ? reader.GetInt32() : 0;
        if (format is < 1 or > Format)
            throw new UnavailableException($"The stored state has format {format}, and this version of RiskGrid reads up to {Format}. Upgrade RiskGrid.");
        if (typeof(T) == typeof(Store.Unread))
            return (T)(object)new Store.Unread();
        if (reader.Read() && reader.ValueTextEquals("state"))
            return JsonSerializer.Deserialize<T>(ref reader, CompactJson.Options);

        var sizes = JsonSerializer.Deserialize<int[]>(ref reader)!;
        reader.Read();
        return Unpack<T>(input.ToMemory().Span[(int)reader.BytesConsumed..], sizes);
    }

    private static PackedRecord Compress(ReadOnlySpan<byte> json, NumberPlanes<long> wide, NumberPlanes<int> narrow)
    {
        var length = json.Length + wide.Bytes + narrow.Bytes;
        var parts = ArrayPool<byte>.Shared.Rent(length);
        json.CopyTo(parts);
        wide.MoveTo(parts.AsSpan(json.Length));
        narrow.MoveTo(parts.AsSpan(json.Length + wide.Bytes));

        var header = System.Text.Encoding.ASCII.GetBytes($$"""{"format":{{Format}},"sizes":[{{json.Length}},{{wide.Bytes}},{{narrow.Bytes}}]}""");
        var record = ArrayPool<byte>.Shared.Rent(header.Length + Compressor.GetCompressBound(length));
        header.CopyTo(record, 0);
        compressor ??= NewCompressor();
        compressor.Level = wide.Bytes + narrow.Bytes > MostlyNumbers * json.Length ? NumbersLevel : TextLevel;
        var packed = compressor.Wrap(parts.AsSpan(0, length), record.AsSpan(header.Length));
        ArrayPool<byte>.Shared.Return(parts);
        return new(record.AsMemory(0, header.Length + packed), record);
    }

    private static T? Unpack<T>(ReadOnlySpan<byte> frame, int[] sizes)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(sizes.Sum());
        using var decompressor = new Decompressor();
        if (decompressor.Unwrap(frame, buffer) != sizes.Sum())
            throw new InvalidDataException("A stored record is shorter than it says.");
        var wide = NumberPlanes<long>.Begin(buffer.AsSpan(sizes[0], sizes[1]));
        var narrow = NumberPlanes<int>.Begin(buffer.AsSpan(sizes[0] + sizes[1], sizes[2]));
        try
        {
            return JsonSerializer.Deserialize<T>(buffer.AsSpan(0, sizes[0]), Options);
        }
        finally
        {
            wide.End();
            narrow.End();
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    // With a checksum, since a damaged byte would otherwise pass for another number.
    private static Compressor NewCompressor()
    {
        var made = new Compressor();
        made.SetParameter(ZstdSharp.Unsafe.ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
        return made;
    }

    private static JsonSerializerOptions WithPlanes()
    {
        var options = new JsonSerializerOptions(CompactJson.Options);
        options.Converters.Insert(0, NumberPlanes<long>.OfArrays<double>());
        options.Converters.Insert(0, NumberPlanes<long>.OfMemory<double>());
        options.Converters.Insert(0, NumberPlanes<int>.OfArrays<int>());
        options.Converters.Insert(0, NumberPlanes<int>.OfMemory<DateOnly>());
        return options;
    }
}
