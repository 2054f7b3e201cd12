using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace RiskGrid.Grains.Storage;

/// <summary>
/// The long arrays of one stored record, kept apart from its JSON, which gives each as [first, count]. They are laid out as planes: the first
/// byte of every number, then the second, and so on. Signs, exponents and the zeros of whole numbers then lie together, and compress well.
/// </summary>
/// <typeparam name="TWord">An integer as wide as the numbers.</typeparam>
internal sealed class NumberPlanes<TWord> where TWord : unmanaged
{
    // Enough for a share of a run, so that its numbers are not copied as they grow.
    private const int FirstRoom = 1 << 17;

    private static readonly int Width = Unsafe.SizeOf<TWord>();

    // A converter has no other way to the record that it is a part of. Serializing never leaves its thread.
    [ThreadStatic]
    private static NumberPlanes<TWord>? current;

    private TWord[] words = [];
    private int count;

    public int Bytes => count * Width;

    /// <summary>Begins a record on this thread, which then collects arrays until <see cref="End"/>.</summary>
    public static NumberPlanes<TWord> Begin() => current = new();

    /// <summary>Begins a record that is being read.</summary>
    public static NumberPlanes<TWord> Begin(ReadOnlySpan<byte> planes)
    {
        var record = Begin();
        var bytes = MemoryMarshal.AsBytes(record.Reserve(planes.Length / Width));
        for (var plane = 0; plane < Width; plane++)
        {
            var own = planes.Slice(plane * record.count, record.count);
            for (var i = 0; i < own.Length; i++)
                bytes[(i * Unsafe.SizeOf<TWord>()) + plane] = own[i];
        }

        return record;
    }

    public static JsonConverter<T[]> OfArrays<T>() where T : unmanaged => new Converter<T[], T>(array => array, array => array);

    public static JsonConverter<ReadOnlyMemory<T>> OfMemory<T>() where T : unmanaged => new Converter<ReadOnlyMemory<T>, T>(memory => memory, array => array);

    /// <summary>It uses up the numbers, so it is called once, last.</summary>
    public void MoveTo(Span<byte> planes)
    {
        // Parting even bytes from odd ones, once for each halving of the width, leaves the planes in order.
        Span<byte> from = MemoryMarshal.AsBytes(words.AsSpan(0, count)), to = planes[..Bytes];
        for (var parts = 1; parts < Width; parts *= 2)
        {
            PartEvenFromOdd(from, to);
            var spare = from;
            from = to;
            to = spare;
        }

        from.CopyTo(planes);
    }

    public void End()
    {
        ArrayPool<TWord>.Shared.Return(words);
        words = [];
        current = null;
    }

    private static void PartEvenFromOdd(ReadOnlySpan<byte> bytes, Span<byte> parted)
    {
        var half = bytes.Length / 2;
        var pairs = MemoryMarshal.Cast<byte, Vector<ushort>>(bytes);
        var evens = MemoryMarshal.Cast<byte, Vector<byte>>(parted[..half]);
        var odds = MemoryMarshal.Cast<byte, Vector<byte>>(parted[half..]);
        for (var i = 0; i < evens.Length; i++)
        {
            evens[i] = Vector.Narrow(pairs[2 * i], pairs[(2 * i) + 1]);
            odds[i] = Vector.Narrow(pairs[2 * i] >> 8, pairs[(2 * i) + 1] >> 8);
        }

        for (var i = evens.Length * Vector<byte>.Count; i < half; i++)
        {
            parted[i] = bytes[2 * i];
            parted[half + i] = bytes[(2 * i) + 1];
        }
    }

    private Span<TWord> Reserve(int more)
    {
        if (count + more > words.Length)
        {
            var larger = ArrayPool<TWord>.Shared.Rent(Math.Max(Math.Max(2 * words.Length, FirstRoom), count + more));
            words.AsSpan(0, count).CopyTo(larger);
            ArrayPool<TWord>.Shared.Return(words);
            words = larger;
        }

        count += more;
        return words.AsSpan(count - more, more);
    }

    private sealed class Converter<TList, T>(Func<TList, ReadOnlyMemory<T>> items, Func<T[], TList> list) : JsonConverter<TList> where T : unmanaged
    {
        public override TList Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            reader.Read();
            var first = reader.GetInt32();
            reader.Read();
            var length = reader.GetInt32();
            reader.Read();
            return list(MemoryMarshal.Cast<TWord, T>(current!.words.AsSpan(0, current.count).Slice(first, length)).ToArray());
        }

        public override void Write(Utf8JsonWriter writer, TList value, JsonSerializerOptions options)
        {
            var numbers = MemoryMarshal.Cast<T, TWord>(items(value).Span);
            writer.WriteStartArray();
            writer.WriteNumberValue(current!.count);
            writer.WriteNumberValue(numbers.Length);
            writer.WriteEndArray();
            numbers.CopyTo(current.Reserve(numbers.Length));
        }
    }
}
