using System.Buffers;
using System.IO.Pipelines;
using System.Text.Json;

namespace RiskGrid.Grains.Serialization;

/// <summary>Some bytes of a value's JSON.</summary>
internal sealed record JsonPart(byte[] Bytes);

/// <summary>Cuts a value of any size into parts that each fit a message and a stored record.</summary>
internal static class JsonParts
{
    private const int PartBytes = 4 << 20;

    private static readonly PipeOptions Unbounded = new(pauseWriterThreshold: 0, minimumSegmentSize: 1 << 16);

    public static JsonPart[] Split<T>(T value)
    {
        var pipe = new Pipe(Unbounded);
        using (var writer = new Utf8JsonWriter(pipe.Writer, new() { Encoder = CompactJson.Options.Encoder }))
            JsonSerializer.Serialize(writer, value, CompactJson.Options);
        return ReadAll(pipe, json => Enumerable.Range(0, (int)((json.Length + PartBytes - 1) / PartBytes))
            .Select(part => json.Slice((long)part * PartBytes))
            .Select(rest => new JsonPart(rest.Slice(0, Math.Min(rest.Length, PartBytes)).ToArray()))
            .ToArray());
    }

    /// <param name="fetch">Gives the part of a number.</param>
    public static async Task<T> Join<T>(int parts, Func<int, Task<JsonPart>> fetch)
    {
        var pipe = new Pipe(Unbounded);
        for (var part = 0; part < parts; part++)
            pipe.Writer.Write((await fetch(part).ConfigureAwait(false)).Bytes);
        return ReadAll(pipe, json =>
        {
            var reader = new Utf8JsonReader(json);
            return JsonSerializer.Deserialize<T>(ref reader, CompactJson.Options)!;
        });
    }

    private static T ReadAll<T>(Pipe pipe, Func<ReadOnlySequence<byte>, T> read)
    {
        pipe.Writer.Complete();
        pipe.Reader.TryRead(out var written);
        var value = read(written.Buffer);
        pipe.Reader.Complete();
        return value;
    }
}
