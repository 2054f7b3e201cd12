using System.Text.Encodings.Web;
using System.Text.Json;

namespace RiskGrid.Analytics.Books;

/// <summary>The JSON that users see: camel-case fields, and choices as the words that they type.</summary>
internal static class RiskJson
{
    public static JsonSerializerOptions Options { get; } = Configure(new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });

    public static JsonSerializerOptions Indented { get; } = new(Options) { WriteIndented = true };

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
        return options;
    }
}
