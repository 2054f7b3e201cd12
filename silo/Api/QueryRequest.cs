using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using RiskGrid.Analytics.Books;

namespace RiskGrid.Silo.Api;

/// <summary>Reads a request from a query, for callers that can only send a GET.</summary>
internal static class QueryRequest
{
    private static readonly JsonSerializerOptions Options = new(RiskJson.Options)
    {
        NumberHandling = JsonNumberHandling.AllowReadingFromString,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
    };

    public static T Read<T>(IQueryCollection query)
    {
        var types = Options.GetTypeInfo(typeof(T)).Properties.ToDictionary(field => field.Name, field => field.PropertyType);
        JsonObject request = [];
        foreach (var (key, values) in query)
        {
            var text = values.ToString();
            var type = types.GetValueOrDefault(key);
            if (key.Split('.', 2) is [var field, var entry])
                Entries(request, field)[entry] = text;
            else if (type == typeof(IReadOnlyList<string>) || type == typeof(IReadOnlyList<double>))
                request[key] = new JsonArray([.. values.Select(value => JsonValue.Create(value))]);
            else
                request[key] = type == typeof(bool) && bool.TryParse(text, out var flag) ? flag : text;
        }

        return request.Deserialize<T>(Options)!;
    }

    private static JsonObject Entries(JsonObject request, string field)
    {
        request[field] ??= new JsonObject();
        return request[field] as JsonObject ?? throw new JsonException();
    }
}
