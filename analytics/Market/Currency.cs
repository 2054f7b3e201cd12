using System.Text.Json;

namespace RiskGrid.Analytics;

/// <summary>A three-letter currency code. <c>GBp</c> is pence, and <c>ZAc</c>, <c>ILA</c>, <c>USc</c> and <c>KWf</c> are such minor units too.</summary>
[JsonConverter(typeof(Converter))]
public readonly record struct Currency
{
    private static readonly MinorUnit[] MinorUnits =
    [
        new("GBp", "GBP", 100, ["GBX"]),
        new("ZAc", "ZAR", 100, ["ZAC", "ZAX"]),
        new("ILA", "ILS", 100, ["ILA", "ILX"]),
        new("USc", "USD", 100, ["USC", "USX"]),
        new("KWf", "KWD", 1000, ["KWF"]),
    ];

    private Currency(string code) => Code = code;

    public string Code { get; }

    /// <summary>The currency that rates are quoted for: pounds, for pence.</summary>
    internal Currency Major => AsMinor is { } minor ? new(minor.Major) : this;

    /// <summary>One unit's value in <see cref="Major"/>.</summary>
    internal double MajorUnits => 1.0 / (AsMinor?.PerMajor ?? 1);

    /// <summary>The smaller unit that its shares may be quoted in: pence, for pounds.</summary>
    internal Currency? Minor
    {
        get
        {
            var code = Code;
            return Array.Find(MinorUnits, unit => unit.Major == code) is { } minor ? new(minor.Code) : null;
        }
    }

    private MinorUnit? AsMinor
    {
        get
        {
            foreach (var unit in MinorUnits)
            {
                if (unit.Code == Code)
                    return unit;
            }

            return null;
        }
    }

    /// <exception cref="InputException">The text is not a currency code.</exception>
    public static Currency Parse(string text, Place? place = null) =>
        TryParse(text) ?? throw new InputException(place, $"\"{text}\" is not a currency. Write a three-letter code such as EUR, or GBp for pence.");

    public override string ToString() => Code;

    internal static Currency? TryParse(string text)
    {
        var code = text.Trim();
        if (code.Length != 3 || !code.All(char.IsAsciiLetter))
            return null;
        var capitals = code.ToUpperInvariant();
        return new(Array.Find(MinorUnits, unit => unit.Code == code || unit.OtherCodes.Contains(capitals))?.Code ?? capitals);
    }

    private sealed record MinorUnit(string Code, string Major, int PerMajor, string[] OtherCodes);

    private sealed class Converter : JsonConverter<Currency>
    {
        public override Currency Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => Parse(reader.GetString() ?? "");

        public override void Write(Utf8JsonWriter writer, Currency value, JsonSerializerOptions options) => writer.WriteStringValue(value.Code);
    }
}
