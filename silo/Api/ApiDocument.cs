using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace RiskGrid.Silo.Api;

/// <summary>What the OpenAPI document says beyond the routes and the types' own comments.</summary>
internal static partial class ApiDocument
{
    public static void Configure(OpenApiOptions document)
    {
        document.AddDocumentTransformer((api, _, _) => Describe(api));
        document.AddSchemaTransformer((schema, context, _) => Describe(schema, context.JsonTypeInfo.Type));
    }

    private static Task Describe(OpenApiDocument api)
    {
        api.Info = new()
        {
            Title = "RiskGrid",
            Version = "1",
            Description = "Amounts are unrounded and in base currency. Every failure is RFC 9457 problem details.",
        };
        api.Servers = [];
        api.AddComponent<IOpenApiSecurityScheme>(
            "token", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer", Description = "An API key or a JWT" });
        api.Security = [new() { [new("token", api)] = [] }];
        foreach (var schema in api.Components?.Schemas?.Values ?? [])
            NameFieldsAsInJson(schema);
        return Task.CompletedTask;
    }

    private static Task Describe(OpenApiSchema schema, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(Currency))
        {
            schema.Type = JsonSchemaType.String;
            schema.Description = "A three-letter code, or GBp for pence";
        }
        else if (type == typeof(Confidence))
        {
            schema.Type = JsonSchemaType.Number | JsonSchemaType.String;
            schema.Description = "0.99, or in a request also \"99%\"";
        }

        return Task.CompletedTask;
    }

    private static void NameFieldsAsInJson(IOpenApiSchema schema)
    {
        foreach (var part in (schema.Properties?.Values ?? []).Prepend(schema).Where(part => CSharpProperty().IsMatch(part.Description ?? "")))
            part.Description = CSharpProperty().Replace(part.Description!, named => $"`{JsonNamingPolicy.CamelCase.ConvertName(named.Groups["name"].Value)}`");
    }

    // A comment's link to a property comes out with its type and its class, as in "double? Portfolio.Limit".
    [GeneratedRegex(@"\w+(&lt;.*?&gt;)?\?? [A-Z]\w+\.(?<name>[A-Z]\w+)")]
    private static partial Regex CSharpProperty();
}
