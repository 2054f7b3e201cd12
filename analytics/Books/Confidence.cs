using System.Text.Json;

namespace RiskGrid.Analytics;

/// <summary>The probability that a loss stays within VaR: above 50%, and at most 99.9999%.</summary>
[JsonConverter(typeof(Converter))]
public readonly record struct Confidence
{
    /// <exception cref="InputException">The level is out of range.</exception>
    public Confidence(double level)
    {
        if (!IsValid(level))
            throw OutOfRange(level.ToString(CultureInfo.InvariantCulture), new Place("confidence"));
        Level = level;
    }

    /// <summary>99%.</summary>
    public static Confidence Default => new(0.99);

    public double Level { get; }

    /// <summary>1 − level, worked out in decimal so that 99% leaves exactly the double nearest to 0.01.</summary>
    public double Alpha => (double)(1 - (decimal)Level);

    /// <summary>Reads <c>0.99</c> or <c>99%</c>.</summary>
    /// <exception cref="InputException">The text is neither.</exception>
    public static Confidence Parse(string text, Place? place = null)
    {
        var number = text.Trim();
        if (!decimal.TryParse(number.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
            throw OutOfRange(text, place);
        var level = (double)(number.EndsWith('%') ? value / 100 : value);
        return IsValid(level) ? new(level) : throw OutOfRange(text, place);
    }

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{(decimal)Level * 100:0.########}%");

    private static bool IsValid(double level) => level is > 0.5 and <= 0.999999;

    private static InputException OutOfRange(string text, Place? place) =>
        new(place, $"\"{text}\" is not a confidence level. Write one above 50% and at most 99.9999%, as 0.99 or 99%.");

    private sealed class Converter : JsonConverter<Confidence>
    {
        public override Confidence Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String ? Parse(reader.GetString()!, new Place("confidence")) : new(reader.GetDouble());

        public override void Write(Utf8JsonWriter writer, Confidence value, JsonSerializerOptions options) => writer.WriteNumberValue(value.Level);
    }
}
